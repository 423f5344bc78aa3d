namespace Wick.Numeric.Factors;

/// <summary>The formulas of a generated factor, for the numerical routes. GeneratedFactor documents each.</summary>
internal interface IFormulas
{
    double Lower { get; }

    double Upper { get; }

    double? LogDensity(double x);

    RealVector LogDensity(RealVector x);

    (double Slope, double Curvature) Slopes(double x);

    double[] Landmarks();

    double[] Features(double x);

    RealVector Sharpness(RealVector x);

    double LogCeiling();

    bool IsKnownLogConcave();

    void AddScores(ReadOnlySpan<double> points, ReadOnlySpan<double> weights, Span<double> gradient);

    void Expand<T>(T mean, T variance, Span<T> results)
        where T : struct, IReal<T>;

    bool DifferentiateNormalizer<T>(T mean, T variance, Span<T> gradient)
        where T : struct, IReal<T>;

    void TwoPoints(double half, double spinMean, double spinVariance, Span<double> cumulants);
}
