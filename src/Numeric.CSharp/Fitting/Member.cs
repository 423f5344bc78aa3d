namespace Wick.Numeric.Fitting;

/// <summary>One solution of a mixture, as plain data.</summary>
/// <param name="Values">The values of the unknowns.</param>
/// <param name="Weight">Its share of the mixture.</param>
/// <param name="Draws">The draws that stand in for the series; 0 for none.</param>
/// <param name="Copy">Its number among nodes of the same values, which share out more draws than one can keep.</param>
internal sealed record Node(double[] Values, double Weight, int Draws = 0, int Copy = 0);

/// <summary>What the integration found, as plain data from which its solutions can be made again.</summary>
internal sealed record Mixture(Node[] Nodes, PosteriorSummary Summary, string[] Notes);

/// <summary>A node, solved. A large solution is let go, and is solved again when it is asked for.</summary>
internal sealed class Member
{
    private readonly Func<CancellationToken, Solved> solve;
    private readonly Lazy<Prediction[][]> effects;

    public Member(Solved solved, int terms, Func<CancellationToken, Solved>? again, CancellationToken cancellationToken)
    {
        solve = again ?? (_ => solved);
        (Values, Solution) = (solved.Values, solved.Solution.Result);
        effects = new(() => solve(CancellationToken.None).Effects(terms, CancellationToken.None));
        if (again is not null)
        {
            effects = new(solved.Effects(terms, cancellationToken));
        }
    }

    public double[] Values { get; }

    public InferenceResult Solution { get; }

    /// <summary>The sample that stands in for the series, without its draws.</summary>
    public (double LogZ, double StandardError, double Effective)? Sample { get; init; }

    public Prediction[][] Effects => effects.Value;

    public Solved Solved(CancellationToken cancellationToken) => solve(cancellationToken);
}
