namespace Wick.Data.Formulas.Values;

/// <summary>The different values of the training rows, with how often each comes. Functions learn from it.</summary>
internal sealed class Sample
{
    /// <param name="cells">Each row's value; NaN if it is missing.</param>
    /// <param name="counts">The whole number of times that each row counts.</param>
    public Sample(double[] cells, double[] counts)
    {
        Dictionary<double, double> totals = [];
        for (int row = 0; row < cells.Length; row++)
        {
            if (counts[row] > 0 && !double.IsNaN(cells[row]))
            {
                totals[cells[row]] = totals.GetValueOrDefault(cells[row]) + counts[row];
            }
        }

        Values = [.. totals.Keys.Order()];
        Counts = Array.ConvertAll(Values, value => totals[value]);
        Total = Counts.Sum();
    }

    /// <summary>In rising order.</summary>
    public double[] Values { get; }

    public double[] Counts { get; }

    public double Total { get; }

    public double Mean => Values.Zip(Counts, (value, count) => count / Total * value).Sum();

    /// <summary>√(Σ (x − centre)² / (n − 1)), which about the mean is the sd.</summary>
    public double Spread(double centre)
    {
        // Dividing by the largest deviation keeps the squares in range.
        double largest = Math.Max(Values[^1] - centre, centre - Values[0]);
        return Values.Length == 1 && Values[0] == centre ? 0 : largest * Math.Sqrt(
            Values.Zip(Counts, (value, count) => count * Math.Pow((value - centre) / largest, 2)).Sum() / (Total - 1));
    }

    /// <summary>R's default, which interpolates between the ordered values.</summary>
    public double Quantile(double probability)
    {
        double rank = (Total - 1) * probability, below = Ranked(Math.Floor(rank));
        return below + (rank - Math.Floor(rank)) * (Ranked(Math.Ceiling(rank)) - below);
    }

    private double Ranked(double rank)
    {
        int place = 0;
        for (double passed = Counts[0]; passed <= rank && place < Values.Length - 1; passed += Counts[place])
        {
            place++;
        }

        return Values[place];
    }
}
