using Wick.Numeric.Dense;

namespace Wick.Numeric.Fitting;

/// <summary>Limits that hold for all the differences between some quantities at once, as Tukey's do.</summary>
internal static class Differences
{
    /// <summary>With these the limits of 95% are good to about 0.01 sds.</summary>
    private const int Draws = 40_000;

    /// <summary>Each pair of so many things, in emmeans' order.</summary>
    public static (int First, int Second)[] Pairs(int count) => [.. Enumerable.Range(0, count)
        .SelectMany(a => Enumerable.Range(a + 1, count - a - 1).Select(b => (a, b)))];

    /// <summary>The probability to leave on each side of each difference, so that all hold with this level.</summary>
    public static double Tail(LatentFit fit, Quantities asked, double level, int seed, CancellationToken token)
    {
        var parts = Joint.OfEach(fit, asked, token);
        int size = parts[0].Margins.Length;
        (int First, int Second)[] pairs = Pairs(size);
        Prediction[] differences = fit.Mix(Array.ConvertAll(parts, part => Array.ConvertAll(pairs, pair =>
            new Prediction
            {
                Mean = part.Margins[pair.First].Mean - part.Margins[pair.Second].Mean,
                Variance = Math.Max(0, part.Covariance[pair.First, pair.First]
                    + part.Covariance[pair.Second, pair.Second] - 2 * part.Covariance[pair.First, pair.Second]),
            })));

        // Two means that the model makes equal differ by rounding alone.
        double least = 1e-10 * differences.Max(own => own.Variance), single = (1 - level) / 2;
        int[] varying = [.. Enumerable.Range(0, pairs.Length).Where(k => differences[k].Variance > least)];
        if (varying.Length <= 1)
        {
            return single;
        }

        double[] means = Array.ConvertAll(differences, own => own.Mean);
        double[] sds = Array.ConvertAll(differences, own => Math.Sqrt(own.Variance));
        var (random, largest) = (new Random(seed), new List<double>());
        foreach (var (m, (margins, covariance)) in parts.Index())
        {
            token.ThrowIfCancellationRequested();
            int count = (int)Math.Round(Draws * fit.Weights[m]);
            Block<double> root = PivotedCholesky.Factor(covariance, size, cancellationToken: token)
                ?? throw new WickException("The means' covariance is lost in rounding. Rescale the columns.");
            Block<double> draws = count == 0 ? default : Normals.Times(root, count, random);
            double[] centres = Array.ConvertAll(margins, own => own.Mean);
            for (int k = 0; k < count; k++)
            {
                double most = 0;
                foreach (int pair in varying)
                {
                    var (a, b) = pairs[pair];
                    double gap = centres[a] + draws[a, k] - centres[b] - draws[b, k] - means[pair];
                    most = Math.Max(most, Math.Abs(gap) / sds[pair]);
                }

                largest.Add(most);
            }
        }

        largest.Sort();
        double reach = largest[(int)(level * (largest.Count - 1))];
        double tail = varying.Average(k => (differences[k].Below(means[k] - reach * sds[k])
            + 1 - differences[k].Below(means[k] + reach * sds[k])) / 2);

        // Bonferroni's is always enough.
        return Math.Clamp(tail, single / varying.Length, single);
    }
}
