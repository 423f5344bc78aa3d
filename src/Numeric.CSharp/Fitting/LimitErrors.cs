using Wick.Numeric.Generated;
using Wick.Numeric.Sampling;

namespace Wick.Numeric.Fitting;

/// <summary>
/// How far a limit from the series may be from the exact one, in sds. What a correction leaves is as a rule less than
/// what it mends, so each is a share of a term that was taken, or the first term that was not.
/// </summary>
internal static class LimitErrors
{
    /// <summary>Beyond this skewness the first Cornish–Fisher term turns back inside the 99% interval.</summary>
    public const double MostSkew = 1.15;

    private const double Limit = 1.96;

    /// <summary>What no term shows, when they all happen to be small.</summary>
    private const double Unseen = 0.01;

    /// <summary>Beyond the 95% limits the errors grow as the first Cornish–Fisher term does.</summary>
    public static double Further(double tail) =>
        Math.Max(1, CornishFisher.First(NormalDraws.Quantile(tail), 1) / CornishFisher.First(Limit, 1));

    /// <summary>Half of what the second-order shifts move a limit by.</summary>
    public static double OfShifts(double mean, double variance, double varianceEP) =>
        (Math.Abs(mean) / Math.Sqrt(varianceEP) + Limit / 2 * Math.Abs(variance) / varianceEP) / 2;

    /// <summary>The second Cornish–Fisher term, and the square of the first for the skew's own next order.</summary>
    public static double OfShape(double skew, double kurtosis) =>
        Unseen + Math.Abs(CornishFisher.Second(Limit, skew, kurtosis)) + Math.Pow(CornishFisher.First(Limit, skew), 2);
}
