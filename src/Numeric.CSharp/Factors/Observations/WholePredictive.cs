namespace Wick.Numeric.Factors.Observations;

/// <summary>
/// A y that is a whole number. Values near the ends of its range are summed one by one. Between them the probabilities
/// change slowly, and by Euler and Maclaurin their sum from a to b is ∫ p − p′ / 24, taken from a − ½ to b + ½.
/// </summary>
internal sealed class WholePredictive : Predictive
{
    /// <summary>From this count on even a Poisson's deviation is above 5, and the next term is below 1e-6.</summary>
    private const int Summed = 32;

    /// <summary>Above this count p′ / 24 is too small to move a quantile.</summary>
    private const double Smooth = 1e4;

    /// <summary>
    /// Beyond this count doubles cannot resolve x, so a mean that depends on such counts is not given.
    /// </summary>
    private const double Largest = 1e20;

    /// <summary>Below this, adding 1 to a double is exact.</summary>
    private const double Countable = 1e15;

    private const double Negligible = 1e-10;

    /// <summary>A shortfall in the mass above the table's error, which sends the search to the ends.</summary>
    private const double Missing = 1e-5;

    /// <summary>The most values that are summed when y has no lowest one.</summary>
    private const int MostLevels = 100_000;

    private readonly FactorOfY factor;
    private readonly double mean, variance;

    /// <summary>The values that are summed, in rising order.</summary>
    private readonly List<(double Y, double Probability)> terms = [];

    private readonly DensityTable? table;

    /// <summary>The first and last values of the table; p′ / 24 at its start; and its sum.</summary>
    private readonly double from, to, atStart, between;

    private double total, moment;

    public WholePredictive(FactorOfY factor, double lowest, double mean, double variance)
    {
        (this.factor, this.mean, this.variance) = (factor, mean, variance);
        double highest = factor.Highest < Countable ? Math.Floor(factor.Highest) : double.PositiveInfinity;
        (from, to) = (lowest + Summed, Math.Min(highest - Summed, Largest));
        if (double.IsInfinity(lowest))
        {
            double peak = Math.Round(Peak.Find(y => LogLikelihood(Math.Round(y)), mean, lowest, highest));
            SumFrom(peak, -1, double.NegativeInfinity);
            SumFrom(peak + 1, 1, highest);
        }
        else if (to - from < Summed)
        {
            Sum(lowest, highest);
        }
        else
        {
            var axis = new Axis(lowest, highest);
            (double low, double high) = (axis.ToS(from - 0.5), axis.ToS(to + 0.5));
            double OnAxis(double s, double logProbability) => logProbability + axis.LogStretch(axis.ToY(s));
            double peak = Peak.Find(s => OnAxis(s, LogLikelihood(axis.ToY(s))), mean, low, high);
            bool startsLow = peak - low < 1;
            if (startsLow)
            {
                Sum(lowest, from - 1);
            }

            if (total < 1 - Negligible)
            {
                double LogDensity(double s) => OnAxis(s, factor.LogProbability(axis.ToY(s), mean, variance));
                table = new DensityTable(LogDensity, axis, peak, guess: 1, (low, high));
                (double Mass, double Moment) start = Correction(from - 1), end = Correction(to);
                (atStart, between) = (start.Mass, table.Mass + start.Mass - end.Mass);
                (total, moment) = (total + between, moment + table.Moment + start.Moment - end.Moment);
            }

            if (!startsLow && (total < 1 - Missing || Probability(from) > Negligible))
            {
                Sum(lowest, from - 1);
            }

            if (double.IsFinite(highest) && (total < 1 - Missing || Probability(to) > Negligible))
            {
                Sum(to + 1, highest);
            }
        }

        terms.Sort();
        Latent.RequireWhole(total);

        // Dividing by the total evens out the table's error, but not where the shortfall lies beyond its end.
        total = IsCutShort ? 1 : total;
    }

    public override double? Mean => table is { HasMean: false }
        || (IsCutShort && Largest * Largest * Probability(Largest) > Missing * moment)
        ? null
        : moment / total;

    private bool IsCutShort => table?.End > Largest / 2;

    public override double AtMost(double y)
    {
        double sum = table is null || y < from ? 0
            : y >= to ? between : table.MassBelow(y + 0.5) + atStart - Correction(y).Mass;
        foreach ((double value, double probability) in terms)
        {
            sum += value <= y ? probability : 0;
        }

        return sum / total;
    }

    public override double Quantile(double probability)
    {
        double left = probability * total;
        int next = 0;
        bool IsReachedBefore(double end)
        {
            for (; next < terms.Count && terms[next].Y < end; next++)
            {
                if ((left -= terms[next].Probability) <= 0)
                {
                    return true;
                }
            }

            return false;
        }

        if (IsReachedBefore(from))
        {
            return terms[next].Y;
        }

        if (table is { Mass: > 0 } && left <= between)
        {
            double rough = Math.Round(table.Locate(left - atStart) - 0.5);
            return Math.Clamp(Math.Ceiling(table.Locate(left - atStart + Correction(rough).Mass) - 0.5), from, to);
        }

        left -= between;
        return IsReachedBefore(double.PositiveInfinity) ? terms[next].Y : terms[^1].Y;
    }

    private double Probability(double y) => Math.Exp(factor.LogProbability(y, mean, variance));

    /// <summary>With x at its mean, which is enough to find the peak, and needs no integral.</summary>
    private double LogLikelihood(double y) => factor.LogProbability(y, mean, 0);

    /// <summary>p′ / 24 and (y p)′ / 24, between y and y + 1.</summary>
    private (double Mass, double Moment) Correction(double y)
    {
        if (y > Smooth && !(factor.Highest - y < Smooth))
        {
            return (0, 0);
        }

        double here = Probability(y), above = Probability(y + 1);
        return ((above - here) / 24, ((y + 1) * above - y * here) / 24);
    }

    private void Sum(double first, double last)
    {
        for (double y = first; y <= Math.Min(last, Countable) && total < 1 + Missing; y++)
        {
            if (Add(y) < Negligible && total > 1 - Negligible && table is null)
            {
                return;
            }
        }
    }

    /// <summary>Sums away from the peak until nothing is left.</summary>
    private void SumFrom(double first, int direction, double last)
    {
        for (int step = 0; step < MostLevels && direction * (last - first) >= step; step++)
        {
            if (Add(first + direction * step) < Negligible)
            {
                return;
            }
        }
    }

    private double Add(double y)
    {
        double probability = Probability(y);
        terms.Add((y, probability));
        (total, moment) = (total + probability, moment + y * probability);
        return probability;
    }
}
