namespace Wick.Numeric.Learning;

/// <summary>Where the observations put their latent values, taken as independent: the scale to search on.</summary>
/// <param name="Centre">The typical distance of a latent value from its prior mean, with its sign.</param>
/// <param name="Spread">Their standard deviation about that.</param>
internal sealed record LatentScale(double Centre, double Spread)
{
    /// <summary>The observations that the spread about the prior mean is judged by.</summary>
    private const int ScoredSites = 32;

    /// <summary>Long data can afford one in this many, up to a limit. A few counts may show no spread.</summary>
    private const int OneIn = 32;
    private const int MostScoredSites = 1000;

    /// <summary>The observations that the centre is judged by.</summary>
    private const int MatchedSites = 200;

    /// <summary>
    /// Noise settles in two or three rounds. More would only shrink the spread of labels or small counts.
    /// </summary>
    private const int MatchingRounds = 5;

    /// <summary>The spread under which some of the observations are most likely. Class labels get 1.</summary>
    public static LatentScale AboutPriorMean(Factor[] factors, double[] mean)
    {
        int[] sample = Sample(factors.Length, Math.Clamp(factors.Length / OneIn, ScoredSites, MostScoredSites));
        double Score(double scale) => new LatentScale(0, scale).Score(factors, mean, sample);

        // Far below the observations' size a heavy-tailed score is flat, so every decade is tried, not climbed to.
        double best = 1, bestScore = Score(best);
        foreach (var (ratio, steps) in new[] { (10, 15), (1.25, 8) })
        {
            double centre = best;
            for (int k = 1; k <= 2 * steps; k++)
            {
                double scale = centre * Math.Pow(ratio, k % 2 == 0 ? -k / 2 : (k + 1) / 2), score = Score(scale);
                (best, bestScore) = score > bestScore + Learner.Flat ? (scale, score) : (best, bestScore);
            }
        }

        return new LatentScale(0, best);
    }

    /// <summary>Evenly spaced indices, at most about so many.</summary>
    public static int[] Sample(int size, int most) =>
        [.. Enumerable.Range(0, size).Where(i => i % (size / most + 1) == 0)];

    /// <summary>
    /// The centre and the spread together, by a few rounds of expectation maximization. Rare counts may show no spread
    /// about the prior mean, and a narrow prior cannot move, so the rounds also start from a spread of 1.
    /// </summary>
    public LatentScale Centred(Factor[] factors, double[] mean)
    {
        int[] sample = Sample(factors.Length, MatchedSites);
        LatentScale[] starts = Spread < 1 ? [this, this with { Spread = 1 }] : [this];
        return starts.Select(start => start.Matched(factors, mean, sample))
            .MaxBy(scale => scale.Score(factors, mean, sample))!;
    }

    /// <summary>A latent value given its own observation alone: its mean less the prior's, and its variance.</summary>
    public (double Offset, double Variance) Tilt(Factor factor, double mean)
    {
        Span<double> moments = stackalloc double[2];
        try
        {
            if (double.IsFinite(factor.Tilt(mean + Centre, Spread * Spread, moments) + moments[0] + moments[1]))
            {
                return (moments[0] - mean, moments[1]);
            }
        }
        catch (WickException)
        {
            // An observation that cannot be weighed here says nothing of the scale.
        }

        return (Centre, Spread * Spread);
    }

    private LatentScale Matched(Factor[] factors, double[] mean, int[] sample)
    {
        LatentScale scale = this;
        for (int round = 0; round < MatchingRounds; round++)
        {
            (double Offset, double Variance)[] tilted = [.. sample.Select(i => scale.Tilt(factors[i], mean[i]))];
            double centre = tilted.Average(site => site.Offset);
            double variance = tilted.Average(site => site.Variance + Math.Pow(site.Offset - centre, 2));
            scale = variance > 0 ? new LatentScale(centre, Math.Sqrt(variance)) : scale;
        }

        return scale;
    }

    /// <summary>The log likelihood of some of the observations.</summary>
    private double Score(Factor[] factors, double[] mean, int[] sample)
    {
        try
        {
            return sample.Sum(i => factors[i].LogMass(mean[i] + Centre, Spread * Spread));
        }
        catch (WickException)
        {
            return double.NegativeInfinity;
        }
    }
}
