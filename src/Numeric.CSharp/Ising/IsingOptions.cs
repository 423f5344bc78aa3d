using Wick.Numeric.Ising.Systems;

namespace Wick.Numeric;

/// <summary>How to approximate an <see cref="IsingModel"/>, and what to compute beside the answer.</summary>
public sealed record IsingOptions
{
    private readonly IsingStructure? structure;

    /// <summary>
    /// Which groups of spins EP treats exactly. If it is not set, it is <see cref="IsingStructure.Auto"/>, and the best
    /// estimates are exact wherever elimination takes a moment. Setting it, even to that, rules elimination out.
    /// </summary>
    public IsingStructure Structure
    {
        get => structure ?? IsingStructure.Auto;
        init => structure = value;
    }

    /// <summary>
    /// The pairs, or the edges of the tree or forest, as indices from 0. By default the strongest couplings are taken.
    /// <see cref="IsingStructure.Auto"/> chooses its own trees, and only reports the correlations of these edges.
    /// </summary>
    public IReadOnlyList<(int, int)>? Edges { get; init; }

    /// <summary>
    /// The most EP solves that <see cref="IsingStructure.Auto"/> spends on each connected part of the model.
    /// </summary>
    public int Effort { get; init; } = 32;

    /// <summary>Whether to compute <see cref="IsingResult.Epsilon"/>.</summary>
    public bool Epsilon { get; init; }

    /// <summary>Whether to compute <see cref="IsingResult.Exact"/>. It has no effect on the other values.</summary>
    public bool Exact { get; init; }

    internal bool MayEliminate => structure is null;

    internal void Validate(int spins)
    {
        if (!Enum.IsDefined(Structure) || Effort < 1)
        {
            throw new WickException(
                Effort < 1
                    ? $"The effort must be at least 1, but is {Effort}."
                    : $"There is no structure {Structure}.");
        }

        if (Structure == IsingStructure.Factorized && Edges is { Count: > 0 })
        {
            throw new WickException("The factorized structure has no edges. Choose pairs or tree.");
        }

        var joined = new DisjointSets(spins);
        HashSet<int> paired = [];
        foreach ((int first, int second) in Edges ?? [])
        {
            string edge = $"The edge ({first}, {second})";
            bool joins =
                joined.TryJoin(IsingModel.CheckIndex(first, spins, edge), IsingModel.CheckIndex(second, spins, edge));
            if (!joins && (first == second || Structure != IsingStructure.Auto))
            {
                throw new WickException(
                    first == second ? $"{edge} joins a spin to itself." : $"{edge} repeats another or closes a loop.");
            }

            if (Structure == IsingStructure.Pairs && !(paired.Add(first) && paired.Add(second)))
            {
                throw new WickException(
                    $"{edge} shares a spin with another pair. Pairs must be disjoint; a tree's edges need not be.");
            }
        }
    }
}
