namespace Wick.Numeric;

/// <summary>The answer for an <see cref="IsingModel"/>. Its means are the magnetizations.</summary>
public sealed record IsingResult : InferenceResult
{
    internal IsingResult()
    {
    }

    internal IsingResult(InferenceResult result)
        : base(result)
    {
    }

    /// <summary>The approximation that was used.</summary>
    public IsingStructure Structure { get; internal init; }

    /// <summary>
    /// log R by the ε-expansion, with <see cref="IsingOptions.Epsilon"/>. It corrects factorized EP, whatever the
    /// structure. Null if that has no fixed point, or if the expansion gives R ≤ 0.
    /// </summary>
    public double? Epsilon { get; internal init; }

    /// <summary>The answer by variable elimination, with <see cref="IsingOptions.Exact"/>.</summary>
    public ExactSolution? Exact { get; internal init; }

    /// <summary>
    /// The largest eigenvalue of q's correlation matrix; for <see cref="IsingStructure.Auto"/>, that of the heaviest
    /// branch. The series of corrections to factorized EP converges if it is below 2. Null without a fixed point.
    /// </summary>
    public double? LargestEigenvalue { get; internal init; }

    /// <summary>
    /// The correlations on the pairs or the tree's edges: EP's, unless the answer is exact or annealed.
    /// <see cref="IsingStructure.Auto"/> reports the edges that <see cref="IsingStructure.Tree"/> would.
    /// </summary>
    public IReadOnlyList<EdgeCorrelation> Edges { get; internal init; } = [];
}
