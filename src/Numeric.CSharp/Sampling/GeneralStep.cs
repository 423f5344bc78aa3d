using Wick.Numeric.Dense;

namespace Wick.Numeric.Sampling;

/// <summary>
/// A step whose factors are not plain limits. It weighs a few candidates and picks one in proportion: every value of a
/// discrete variable, or else stratified points, whose total weight is an unbiased estimate of the step's normalizer.
/// </summary>
internal sealed class GeneralStep(Guide guide, int step, double precision, Block<double> deviations, Random random)
{
    /// <summary>Candidates from q's conditional.</summary>
    private const int Near = 12;

    /// <summary>
    /// Candidates from the cavity, which keep the weights bounded where a factor's tails are heavier than its site's.
    /// </summary>
    private const int Far = 4;

    // A cavity with less than this share of q's precision gives way to a Gaussian that is so much wider than q.
    private const double FlatCavity = 1e-6;
    private const double Wider = 3;

    private readonly int first = guide.StepStart[step];
    private readonly int end = guide.StepStart[step + 1];
    private readonly List<(double Z, double Log)> candidates = [];

    /// <summary>Replaces a uniform number by the draw's z, and returns the log of the normalizer.</summary>
    public double Draw(int draw, double linear, ref double point)
    {
        candidates.Clear();
        if (guide.Sites[first].Factor.Values is { } values)
        {
            ListValues(values, draw, linear);
        }
        else
        {
            Stratify(draw, linear);
        }

        double highest = double.NegativeInfinity, total = 0;
        foreach (var (_, log) in candidates)
        {
            highest = Math.Max(highest, log);
        }

        Span<double> cumulative =
            candidates.Count <= 64 ? stackalloc double[candidates.Count] : new double[candidates.Count];
        for (int c = 0; c < cumulative.Length; c++)
        {
            cumulative[c] = total += double.IsFinite(highest) ? Math.Exp(candidates[c].Log - highest) : 1;
        }

        int chosen = 0;
        while (chosen < cumulative.Length - 1 && cumulative[chosen] < point * total)
        {
            chosen++;
        }

        point = candidates[chosen].Z;
        return highest + Math.Log(total);
    }

    private void ListValues(IReadOnlyList<double> values, int draw, double linear)
    {
        Guide.Site site = guide.Sites[first];
        double loading = guide.Loading[first, step];
        foreach (double value in values)
        {
            double z = (value - site.Mean - deviations[draw, first]) / loading;
            double own = site.Power * site.Factor.LogMass(value, 0) - Math.Log(Math.Abs(loading) * Math.Sqrt(Math.Tau));
            candidates.Add((z, own + z * (linear - precision * z / 2) + LogFactors(first + 1, draw, z)));
        }
    }

    private void Stratify(int draw, double linear)
    {
        // Beside negative sites a weak cavity is a poor extrapolation, and would lead the draws far from any mass.
        double leastPrecision = guide.HasNegativeSites ? 1 / (Wider * Wider) : FlatCavity;
        var (farMean, farScale) =
            precision > leastPrecision ? (linear / precision, 1 / Math.Sqrt(precision)) : (0, Wider);
        double offset = 1e-15 + (1 - 2e-15) * random.NextDouble();
        for (int c = 0; c < Near + Far; c++)
        {
            double z = c < Near ? NormalDraws.Quantile((c + offset) / Near)
                : farMean + farScale * NormalDraws.Quantile((c - Near + offset) / Far);
            double far = (z - farMean) / farScale, least = Math.Min(z * z, far * far) / 2;
            double proposal =
                Math.Log(Near * Math.Exp(least - z * z / 2) + Far / farScale * Math.Exp(least - far * far / 2)) - least;
            candidates.Add((z, z * (linear - precision * z / 2) - proposal + LogFactors(first, draw, z)));
        }

        // In order, so that evenly spread uniform numbers give evenly spread draws.
        candidates.Sort(static (a, b) => a.Z.CompareTo(b.Z));
    }

    private double LogFactors(int from, int draw, double z)
    {
        double sum = 0;
        for (int p = from; p < end; p++)
        {
            Guide.Site site = guide.Sites[p];
            sum += site.Power * site.Factor.LogMass(site.Mean + deviations[draw, p] + guide.Loading[p, step] * z, 0);
        }

        return sum;
    }
}
