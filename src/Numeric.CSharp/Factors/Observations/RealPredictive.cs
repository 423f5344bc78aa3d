namespace Wick.Numeric.Factors.Observations;

/// <summary>A real y: a density, and at each limit of censoring the probability of being recorded there.</summary>
internal sealed class RealPredictive : Predictive
{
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

        (double low, double high) = (axis.ToS(lowest), axis.ToS(highest));
        table = new DensityTable(LogDensity, axis, Peak.Find(LogDensity, mean, low, high), guess: 1, (low, high));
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
}
