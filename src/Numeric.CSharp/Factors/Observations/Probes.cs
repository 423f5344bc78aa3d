namespace Wick.Numeric.Factors.Observations;

/// <summary>Finds out from a factor's values what its file does not declare. Nothing else probes a factor.</summary>
internal static class Probes
{
    /// <summary>Above the error of any route to log Z.</summary>
    private const double Tolerance = 1e-7;

    /// <summary>Means of x with nothing special about them.</summary>
    private static readonly double[] Means = [-0.7, 0.4, 1.3];

    /// <summary>A mean at which counts are small, so that a density of y cannot pass for their probabilities.</summary>
    private const double LowMean = -12;

    /// <summary>The label whose probability and that of y = 1 add up to 1: −1, 0, or null for neither.</summary>
    public static double? NegativeLabel(FactorOfY factor)
    {
        bool AddsUp(double other) => Holds(mean =>
            Math.Abs(Math.Exp(LogZ(factor, 1, mean)) + Math.Exp(LogZ(factor, other, mean)) - 1) < Tolerance);
        return AddsUp(-1) ? -1 : AddsUp(0) ? 0 : null;
    }

    /// <summary>Whether moving y and x together changes nothing.</summary>
    public static bool IsNoise(FactorOfY factor) =>
        Holds(mean => Math.Abs(LogZ(factor, 1, mean) - LogZ(factor, 2, mean + 1)) < Tolerance);

    /// <summary>Whether predictions succeed, which they do only if the probabilities of y add up to 1.</summary>
    public static bool Predicts(Func<double, Response> predict, bool alsoLow = false) => Holds(mean =>
        predict(alsoLow && mean == Means[0] ? LowMean : mean) is not null);

    /// <summary>The noise's scale, by the names that files which declare no roles use for it.</summary>
    public static string? ScaleByName(FactorKind kind) =>
        kind.Parameters.FirstOrDefault(parameter => parameter.Name is "scale" or "b")?.Name;

    private static double LogZ(FactorOfY factor, double y, double mean) =>
        factor.At(y)?.Tilt(mean, 1, []) ?? double.NaN;

    private static bool Holds(Predicate<double> test)
    {
        try
        {
            return Array.TrueForAll(Means, test);
        }
        catch (WickException)
        {
            return false;
        }
    }
}
