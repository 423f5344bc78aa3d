using Wick.Numeric.Ising.Estimates;

namespace Wick.Numeric.Ising.Refinement;

/// <summary>Holds the series against a random estimate, and keeps the better of the two.</summary>
/// <remarks>
/// The series' error estimate is often ten times its error, and a random one about four times. So where the two agree
/// the series keeps the answer, and the check bounds its error: by their distance plus the check's own error.
/// </remarks>
internal static class Comparison
{
    /// <summary>Standard errors beyond the series' estimate that refute it. Noise does so once in 100,000.</summary>
    private const double Refutation = 4.5;

    /// <summary>A series whose estimate is this many times the check's can agree with it only by chance.</summary>
    private const double FarLessPrecise = 4;

    /// <param name="series">The sum over branches.</param>
    /// <param name="check">The random estimate.</param>
    /// <param name="source">What a note calls its method.</param>
    /// <param name="goal">An error that the answer should have if either can.</param>
    public static Estimate Of(Estimate series, RandomEstimate check, string source, double goal)
    {
        double own = series.Error, gap = Math.Abs(check.LogZ - series.LogZ);
        double noise = check.Error / RandomEstimate.StandardErrorsInEstimate;
        Estimate Replaced(string reason) =>
            series.ReplacedBy(check, $"{reason}, so log Z and the means come from {source}.");
        if (gap > own + Refutation * noise)
        {
            return Replaced("EP is further off than its series shows");
        }

        // Within its own noise, the check can neither confirm an estimate nor fault it.
        if (own < noise)
        {
            return series;
        }

        double bound = gap + check.Error, error = gap > own ? bound : Math.Min(own, bound);
        return gap > check.Error || own > FarLessPrecise * check.Error || (error > goal && check.Error < error)
            ? Replaced(series.Converged ? "EP is less precise here" : "EP did not converge")
            : series with { Error = error };
    }
}
