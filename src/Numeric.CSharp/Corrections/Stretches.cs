using Wick.Numeric.Dense;

namespace Wick.Numeric.Corrections;

/// <summary>
/// Tightens the estimate where the error is a sum over many nearly independent stretches of the data. In one stretch
/// any of the next terms may dominate, so each counts at its full size. Over many, what is left to chance cancels, and
/// the error follows the signed sum of those terms.
/// </summary>
internal static class Stretches
{
    /// <summary>An estimate this small is reliable as it is, and none is tightened below it.</summary>
    private const double Small = 0.05;

    /// <summary>
    /// One of this few stretches can decide the sum. With k of them, the share (this / k)² of the unsigned
    /// estimate stays.
    /// </summary>
    private const double Few = 8;

    /// <summary>
    /// The largest mean κ₃² among the problems on which the constants were fitted. The series of more skewed sites
    /// converges too slowly for its next terms to stand for the rest, so towards this the tightening ends.
    /// </summary>
    private const double MostSkew = 0.4;

    /// <summary>The estimate of a series that was taken to the fourth order.</summary>
    /// <param name="unsigned">The estimate that adds up the sizes of the terms.</param>
    /// <param name="bySite">Where that comes from.</param>
    /// <param name="signed">What <see cref="SignedError"/> takes.</param>
    /// <param name="series">The series.</param>
    /// <param name="fitted">The constants.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static double Tighten(
        double unsigned, double[] bySite, (double Next, double Damping, double[] Shifts) signed, Series series,
        Calibration fitted, CancellationToken cancellationToken)
    {
        if (unsigned <= Small || series.Size <= Few || !series.IsLogConcave)
        {
            return unsigned;
        }

        double few = Few / Count(bySite, series, cancellationToken);
        double share = fitted.UnsignedShare + few * few + Math.Pow(MeanSkew(bySite, series) / MostSkew, 4);
        double tight =
            Math.Abs(SignedError(series, signed.Next, signed.Damping, signed.Shifts, fitted)) + share * unsigned;

        // The fitted parts of the signed error may cancel the next terms by chance, so those are its floor.
        return Math.Clamp(Math.Max(tight, signed.Damping * Math.Abs(signed.Next)), Small, unsigned);
    }

    /// <summary>
    /// What the series lacks: its next terms, and two shares of each site's leading ones. Those stand for the slow tail
    /// between skewed sites that are nearly equal, and for the diagrams that act through the variance.
    /// </summary>
    private static double SignedError(
        Series series, double next, double damping, double[] varianceShiftFromOthers, Calibration fitted)
    {
        double[] third = series.TermBySite(3), fourth = series.TermBySite(4), skew = series.Kappa[3];
        double beyond = 0;
        for (int i = 0; i < series.Size; i++)
        {
            double tail = skew[i] * skew[i] * Math.Pow(Math.Min(series.Closest[i], 1), fitted.NeighbourPower);
            double shift = Math.Sqrt(Math.Min(1, Math.Abs(varianceShiftFromOthers[i])));
            beyond += (third[i] + fourth[i]) * (fitted.SignedTail * tail + fitted.SignedShift * shift);
        }

        return damping * (fitted.SignedNext * next + beyond) + fitted.SignedOrders * (series.Term(5) + series.Term(6));
    }

    private static double MeanSkew(double[] bySite, Series series)
    {
        double sum = 0;
        for (int i = 0; i < bySite.Length; i++)
        {
            double skew = series.Kappa[3][i] / series.PowerOf(i);
            sum += bySite[i] * skew * skew;
        }

        return sum / Vectors.Sum(bySite);
    }

    /// <summary>(Σ e)² / Σ eₘ eₙ Cₘₙ², which is k for k independent groups with equal parts e of the error.</summary>
    private static double Count(double[] bySite, Series series, CancellationToken cancellationToken)
    {
        double[] near = series.Posterior.SumPowersRoughly([null, null, bySite], cancellationToken).ByExponent[2];
        double total = Vectors.Sum(bySite), shared = 0;
        for (int i = 0; i < bySite.Length; i++)
        {
            shared += bySite[i] * (near[i] + bySite[i] / series.PowerOf(i));
        }

        return shared > 0 ? total * total / shared : 1;
    }
}
