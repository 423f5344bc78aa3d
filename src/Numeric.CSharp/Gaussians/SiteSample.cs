namespace Wick.Numeric.Gaussians;

/// <summary>
/// Some of the sites, drawn in proportion to their importance. A sum over all sites is estimated without bias by that
/// over these, each times its weight, which is one over its chance of being drawn.
/// </summary>
internal sealed class SiteSample
{
    /// <summary>Draws about <paramref name="count"/> sites, or takes all that matter if they are no more.</summary>
    public SiteSample(double[] importance, int count, int seed)
    {
        // The most important sites are certain, and the others share the places that are left.
        double unit = count < importance.Length ? double.PositiveInfinity : 0;
        for (int certain = -1; unit > 0;)
        {
            var (above, below) = (0, 0.0);
            foreach (double own in importance)
            {
                (above, below) = own >= unit ? (above + 1, below) : (above, below + own);
            }

            if (above <= certain || above >= count)
            {
                break;
            }

            (certain, unit) = (above, below / (count - above));
        }

        // Evenly spaced marks along the chances fix the number drawn. The order is shuffled, since a regular pattern in
        // the rows could keep step with the marks.
        var random = new Random(seed);
        int[] order = [.. Enumerable.Range(0, importance.Length)];
        random.Shuffle(order);
        double position = random.NextDouble();
        List<int> drawn = [];
        foreach (int i in order)
        {
            if (importance[i] > 0 && (position += Math.Min(1, importance[i] / unit)) >= 1)
            {
                drawn.Add(i);
                position--;
            }
        }

        Sites = [.. drawn.Order()];
        Weights = Array.ConvertAll(Sites, i => Math.Max(1, unit / importance[i]));
    }

    public int[] Sites { get; }

    public double[] Weights { get; }

    /// <summary>Σ |w| over some vectors of weights, each scaled to count alike.</summary>
    public static double[] Importance(IEnumerable<double[]?> vectors, int size)
    {
        var importance = new double[size];
        foreach (double[] vector in vectors.OfType<double[]>())
        {
            double total = vector.Sum(Math.Abs);
            for (int i = 0; i < size && total > 0; i++)
            {
                importance[i] += Math.Abs(vector[i]) / total;
            }
        }

        return importance;
    }

    /// <summary>The standard error of Σ weight × value, given each drawn site's value.</summary>
    public double StandardError(double[] values)
    {
        int[] uncertain = [.. Enumerable.Range(0, Sites.Length).Where(k => Weights[k] > 1)];
        double mean = uncertain.Length > 1 ? uncertain.Average(k => Weights[k] * values[k]) : 0;
        return Math.Sqrt(uncertain.Sum(k => (1 - 1 / Weights[k]) * Math.Pow(Weights[k] * values[k] - mean, 2)));
    }
}
