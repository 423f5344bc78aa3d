using Wick.Numeric.Learning;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Regression;

/// <summary>
/// Cut points of which the first is zero. The intercept takes its place, and being a weight, passes its uncertainty on
/// to the coefficients.
/// </summary>
internal sealed class CutsFromZero(CutPoints cuts) : Likelihood(cuts.Factors)
{
    public override Unknown[] Unknowns { get; } = cuts.Unknowns[1..];

    public override Factor[] At(double[] values) => cuts.At([0, .. values]);

    public override double[] Gradient(SiteProblem problem, FixedPoint point) => cuts.Gradient(problem, point)[1..];

    public override IReadOnlyDictionary<string, double> Describe(double[] values) => cuts.Describe([0, .. values]);

    public override string? Explain(double[] values) => cuts.Explain([0, .. values]);
}
