namespace Wick.Numeric.Propagation;

/// <summary>
/// Each site's last tilt, from which those at nearby cavities follow. In long data a few sites take many more sweeps
/// than the rest, whose cavities have by then all but stopped.
/// </summary>
/// <remarks>
/// A change of the cavity multiplies the tilted density by exp(a u − b u² / 2), where u is x less the tilted mean. The
/// moments follow to first order from four cumulants, and the mass to second order.
/// </remarks>
internal sealed class RecentTilts(int size, double tolerance)
{
    public const int Order = 4;

    /// <summary>The neglected terms may take this share of EP's tolerance.</summary>
    private const double ShareOfTolerance = 0.02;

    /// <summary>With fewer sites the tilts take no time to speak of.</summary>
    private const int FewestSites = 2000;

    /// <summary>Most solves end sooner, and the cavities of the rest still move too far.</summary>
    private const int FewestSweeps = 8;

    private Entry[]? entries;
    private int sweeps;

    public bool IsInUse => entries is not null;

    /// <summary>Counts a sweep, and starts to keep tilts once there have been many.</summary>
    public void Count() => entries ??= ++sweeps > FewestSweeps && size >= FewestSites ? new Entry[size] : null;

    public void Release() => entries = null;

    /// <summary>Keeps a tilt, whose cavity is 1 and has this slope at the point.</summary>
    public void Keep(int i, double point, double slope, double precision, double logZ, ReadOnlySpan<double> cumulants)
    {
        double gap = cumulants[0] - point, variance = cumulants[1], third = cumulants[2];
        double ofSquare = cumulants[3] + 2 * variance * variance;

        // The next terms have two more orders of cumulants, which grow about as the square of these.
        double growth = (ofSquare + third * third / variance) / (2 * variance * variance);
        double reach = Math.Sqrt(ShareOfTolerance * tolerance) / Math.Max(1, growth), deviation = Math.Sqrt(variance);
        entries![i] = new Entry(
            cumulants[0], variance, third, ofSquare, slope - precision * gap, precision,
            logZ - gap * (slope - precision * gap / 2), deviation, double.IsFinite(logZ) ? reach : 0);
    }

    /// <summary>The log mass, with the mean and variance written; null if the cavity has moved too far.</summary>
    public double? TryTilt(int i, double point, double slope, double precision, Span<double> moments)
    {
        ref readonly Entry last = ref entries![i];
        double gap = last.Mean - point, a = slope - precision * gap - last.Slope, b = precision - last.Precision;
        if (!(Math.Abs(a) * last.Deviation + Math.Abs(b) * last.Variance < last.Reach))
        {
            return null;
        }

        double move = a * last.Variance - b * last.Third / 2, widening = a * last.Third - b * last.OfSquare / 2;
        (moments[0], moments[1]) = (last.Mean + move, last.Variance + widening);
        return last.LogMass + gap * (slope - precision * gap / 2) + (a * move - b * (last.Variance + widening / 2)) / 2;
    }

    /// <summary>
    /// Moments of u, with the variance of u²; the cavity, taken as 1 at u = 0; and how far that may move.
    /// </summary>
    private readonly record struct Entry(
        double Mean, double Variance, double Third, double OfSquare, double Slope, double Precision, double LogMass,
        double Deviation, double Reach);
}
