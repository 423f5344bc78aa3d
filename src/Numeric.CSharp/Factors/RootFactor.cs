namespace Wick.Numeric.Factors;

/// <summary>A root of a factor that has a density. Raised to the matching power it is the factor again.</summary>
internal sealed class RootFactor(GeneratedFactor whole, int root) : GeneratedFactor
{
    private readonly IFormulas formulas = whole;

    public override int MaxOrder => whole.MaxOrder;

    public override double Lower => whole.Lower;

    public override double Upper => whole.Upper;

    public override double Tilt(double mean, double variance, Span<double> cumulants) =>
        TiltDensity(mean, variance, cumulants);

    public override double? LogDensity(double x) => whole.LogDensity(x) / root;

    public override string ToString() => $"{whole}^(1/{root})";

    protected override (double Slope, double Curvature) Slopes(double x)
    {
        (double slope, double curvature) = formulas.Slopes(x);
        return (slope / root, curvature / root);
    }

    protected override double[] Landmarks() => formulas.Landmarks();

    protected override double[] Features(double x) => formulas.Features(x);

    protected override RealVector VectorLogDensity(RealVector x) => formulas.LogDensity(x) / root;

    protected override RealVector VectorSharpness(RealVector x) => formulas.Sharpness(x);

    protected override double LogCeiling() => formulas.LogCeiling() / root;

    protected override bool IsKnownLogConcave() => formulas.IsKnownLogConcave();
}
