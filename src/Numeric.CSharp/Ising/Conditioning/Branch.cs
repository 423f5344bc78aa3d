using Wick.Numeric.Ising.Annealing;
using Wick.Numeric.Ising.Estimates;
using Wick.Numeric.Ising.Systems;
using Wick.Numeric.Ising.Trees;

namespace Wick.Numeric.Ising.Conditioning;

/// <summary>The states in which some spins have given values, solved by EP on a tree of the others.</summary>
internal sealed class Branch
{
    /// <summary>A correction has diverged if it moves log Z this much further from the annealed value.</summary>
    private const double Divergent = 1;

    /// <summary>A population's standard error is at most 1, and this is three of them.</summary>
    private const double MostErrorOfPopulation = 3;

    /// <summary>
    /// EP at a useful fixed point is never further above the annealed log Z than this, plus this for each spin.
    /// </summary>
    private const double FarAbove = 10;
    private const double FarAbovePerSpin = 0.01;

    /// <summary>
    /// Anneals a population, starts EP from its moments, corrects the result, and checks it against them.
    /// </summary>
    /// <remarks>If not patient, it gives EP up once that crawls, or is far above the annealed log Z.</remarks>
    public Branch(
        SpinSystem whole,
        (int, int, int)[] fixedSpins,
        int seed,
        bool patient,
        InferenceOptions options,
        CancellationToken cancellationToken)
    {
        FixedSpins = fixedSpins;
        Reduction = Reduction.Of(whole, fixedSpins)!;
        var model = new TreeModel(Reduction.Free, Forest.Spanning(Reduction.Free));
        Population? population =
            model.IsExact ? null : new Population(Reduction.Free, seed, options.Progress, cancellationToken);
        TreeDistribution start = population is null ? model.Start() : model.Fit(population.Mean, population.Product);
        double ceiling = patient || population is null
            ? double.PositiveInfinity
            : population.LogZ + FarAbove + FarAbovePerSpin * model.Count;
        double[] HeavyState() => population?.Best() ?? new double[model.Count];
        TreeFixedPoint point = TreeSolver.Solve(start, options, HeavyState, cancellationToken, ceiling);
        Estimate estimate =
            TreeEstimate.Of(point, guarded: true, options with { EstimateError = true }, cancellationToken);
        if (population is not null && estimate.Converged)
        {
            estimate = WithoutDivergentCorrection(estimate, population);
            estimate = ModeCheck.Apply(estimate, point.Tree, population, options.Calibration);
        }

        (Tree, Sites, Population) = (point.Tree, point.Sites, population);
        Estimate = estimate.Expand(Reduction);
        int[] free = model.IsExact ? [] : Reduction.Originals();
        Candidates = new(
            free.OrderByDescending(spin => Estimate.ErrorBySpin[spin]).ThenBy(spin => Math.Abs(Estimate.Mean[spin])));
    }

    /// <summary>Ties to <see cref="Reduction.Up"/>.</summary>
    public (int, int, int)[] FixedSpins { get; }

    public Reduction Reduction { get; }

    /// <summary>The answer, for all the spins.</summary>
    public Estimate Estimate { get; }

    /// <summary>The spins to split on, the most promising first.</summary>
    public Queue<int> Candidates { get; }

    public TreeDistribution Tree { get; }

    /// <summary>What <see cref="TreeGaussian"/> needs to form q again; null if EP did not converge.</summary>
    public double[]? Sites { get; }

    /// <summary>Null if the tree has all the couplings, and so is exact.</summary>
    public Population? Population { get; }

    /// <summary>
    /// Drops a correction that has clearly run away, which would otherwise swamp the sum over branches.
    /// </summary>
    private static Estimate WithoutDivergentCorrection(Estimate estimate, Population population) =>
        Math.Abs(estimate.LogZ - population.LogZ) - Math.Abs(estimate.LogZEP - population.LogZ)
        < Divergent + ModeCheck.GapMargin * population.StandardError
            ? estimate
            : estimate with
            {
                LogZ = estimate.LogZEP,
                Terms = estimate.Terms.ToDictionary(term => term.Key, _ => 0.0),
                Mean = estimate.MeanEP,
                MeanShift = new double[estimate.Mean.Length],
                Error = Math.Min(estimate.Error, Math.Abs(estimate.LogZEP - population.LogZ) + MostErrorOfPopulation),
            };
}
