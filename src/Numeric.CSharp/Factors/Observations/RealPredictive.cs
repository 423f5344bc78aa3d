using Wick.Numeric.Special;

namespace Wick.Numeric.Factors.Observations;

/// <summary>A real y: a density, and at each limit of censoring the probability of being recorded there.</summary>
internal sealed class RealPredictive : Predictive
{
    /// <summary>
    /// The table stops this near an end of y's range, relative to that end, or to zero: doubles resolve little more.
    /// </summary>
    private const double RelativeGap = 1.0 / (1L << 40), LeastGap = 1e-290;

    /// <summary>A shortfall in the mass above the table's error, which sends the search beyond the table.</summary>
    private const double Missing = 2e-5;

    /// <summary>The points on each side of the mean of x, over this many deviations, that average a tail.</summary>
    private const int TailPoints = 100, TailReach = 7;

    private readonly double lowest, highest, atLowest, atHighest, total;
    private readonly DensityTable table;

    public RealPredictive(FactorOfY factor, double mean, double variance)
    {
        (lowest, highest) = (factor.Lowest, factor.Highest);
        atLowest = lowest > factor.Range.Lower ? Math.Exp(factor.LogProbability(lowest, mean, variance)) : 0;
        atHighest = highest < factor.Range.Upper ? Math.Exp(factor.LogProbability(highest, mean, variance)) : 0;
        var axis = new Axis(factor.Range.Lower, factor.Range.Upper);
        double LogDensity(double s)
        {
            double y = Math.Clamp(axis.ToY(s), Math.BitIncrement(lowest), Math.BitDecrement(highest));
            return factor.LogProbability(y, mean, variance) + axis.LogStretch(y);
        }

        (double first, double last) = (Inside(axis.Lower, 1), Inside(axis.Upper, -1));
        (double low, double high) = (axis.ToS(Math.Max(lowest, first)), axis.ToS(Math.Min(highest, last)));
        table = new DensityTable(LogDensity, axis, Peak.Find(LogDensity, mean, low, high), guess: 1, (low, high));
        if (atLowest + table.Mass + atHighest < 1 - Missing)
        {
            atLowest += lowest < first ? Tail(factor, axis, axis.Lower, first, mean, variance) : 0;
            atHighest += highest > last ? Tail(factor, axis, axis.Upper, last, mean, variance) : 0;
        }

        total = atLowest + table.Mass + atHighest;
        Latent.RequireWhole(total);
    }

    public override double? Mean => table.HasMean
        ? (table.Moment + (atLowest > 0 ? atLowest * lowest : 0) + (atHighest > 0 ? atHighest * highest : 0)) / total
        : null;

    public override double AtMost(double y) =>
        y < lowest ? 0 : y >= highest ? 1 : (atLowest + table.MassBelow(y)) / total;

    public override double Quantile(double probability) => (probability * total - atLowest) switch
    {
        <= 0 => lowest,
        var inside => inside < table.Mass ? table.Locate(inside) : highest,
    };

    private static double Inside(double end, int direction) =>
        double.IsFinite(end) ? end + direction * Math.Max(RelativeGap * Math.Abs(end), LeastGap) : end;

    /// <summary>
    /// The mass between an end of the range and the table. For each x the density there is a power of the distance,
    /// which in a beta or a gamma distribution may be nearly −1.
    /// </summary>
    private static double Tail(FactorOfY factor, Axis axis, double end, double edge, double mean, double variance)
    {
        double[] ys = [edge, end + (edge - end) / 16, end + (edge - end) / 256];
        Factor?[] factors = Array.ConvertAll(ys, factor.At);
        double mass = 0, total = 0, length = Math.Abs(axis.ToS(ys[1]) - axis.ToS(ys[2]));
        for (int k = -TailPoints; k <= TailPoints; k++)
        {
            double z = (double)k * TailReach / TailPoints, x = mean + z * Math.Sqrt(variance);
            double LogDensity(int i) => (factors[i]?.LogMass(x, 0) ?? double.NaN) + axis.LogStretch(ys[i]);
            double decay = (LogDensity(1) - LogDensity(2)) / length;
            mass += decay > 0 ? Normal.Pdf(z) * Math.Exp(LogDensity(0)) / decay : 0;
            total += Normal.Pdf(z);
        }

        return mass / total;
    }
}
