using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;

namespace Wick.Numeric.Sampling;

/// <summary>
/// Further points of a prior, given draws from its posterior. A draw is an observation of every variable, so each point
/// is a mixture of Gaussians that differ only in their means.
/// </summary>
internal sealed class DrawPredictor
{
    /// <summary>
    /// A draw without noise is given this much of the posterior's variance, so that it can be a site.
    /// </summary>
    private const double LeastNoise = 1e-5;

    /// <summary>
    /// The draws of a point are pooled into this many Gaussians, finer in the tails than in the middle.
    /// </summary>
    private const int Pools = 32;

    private readonly Posterior observed;
    private readonly Draws draws;
    private readonly double[] origin;

    private DrawPredictor(Posterior observed, Draws draws, double[] origin) =>
        (this.observed, this.draws, this.origin) = (observed, draws, origin);

    /// <summary>One point's distribution, and the number of independent draws that it is worth.</summary>
    public sealed record Drawn(GaussianComponent[] Mixture, double Effective);

    /// <summary>Null if the prior cannot be conditioned on the draws in double precision.</summary>
    public static DrawPredictor? TryCreate(GaussianPart part, Draws draws, CancellationToken cancellationToken)
    {
        var sites = new Sites(part.Size);
        for (int i = 0; i < sites.Count; i++)
        {
            double[] values = draws.Points.RowToArray(i);
            double mean = Vectors.Dot(values, draws.Weights);
            double variance = values.Zip(draws.Weights, (x, weight) => weight * (x - mean) * (x - mean)).Sum();
            double noise =
                Math.Max(draws.Noise[i], LeastNoise * Math.Max(variance, LeastNoise * part.PriorVariance![i]));
            sites.Precision[i] = noise > 0 ? 1 / noise : 0;
        }

        Workspace workspace = part.NewWorkspace();
        var marginals = new Marginals(part.Size);
        return workspace.TryCombine(sites, marginals, cancellationToken)
            && double.IsFinite(Vectors.Sum(marginals.Variance))
            ? new DrawPredictor(workspace.Freeze(new Combination(sites, marginals)), draws, part.Origin)
            : null;
    }

    public Drawn[] Predict(NewPoints points, double[] priorMean, CancellationToken cancellationToken)
    {
        // A draw's sites have the shifts τ (draw − origin), and move a point's mean by its covariances times those.
        var (_, variance, ties) = observed.Extend(points);
        double[] strength = [.. observed.State.Marginals.Variance.Select(
            (own, i) => Math.Sqrt(own) * observed.State.Sites.Precision[i])];
        var means = Block<double>.Create(variance.Length, draws.Weights.Length);
        Workers.ForRanges(means.Columns, 64, 10.0 * means.Rows * means.Columns * origin.Length, (from, to) =>
        {
            cancellationToken.ThrowIfCancellationRequested();
            var shifts = new double[origin.Length];
            for (int k = from; k < to; k++)
            {
                draws.Points.Column(k).CopyTo(shifts);
                Vectors.AddScaled(shifts, -1, origin);
                Vectors.Multiply(shifts, shifts, strength, 1);
                ties.Apply(shifts).CopyTo(means.Column(k));
                Vectors.AddScaled(means.Column(k), 1, priorMean);
            }
        });
        return [.. variance.Select((own, i) => new Drawn(Pool(means.RowToArray(i), own), draws.Effective))];
    }

    private GaussianComponent[] Pool(double[] means, double variance)
    {
        double[] weights = [.. draws.Weights];
        Array.Sort(means, weights);
        List<GaussianComponent> pools = [];
        double below = 0;
        for (int pool = 1, k = 0; k < means.Length; pool++)
        {
            // Equal steps of an angle make pools that narrow towards both ends.
            double end = pool >= Pools ? 2 : (1 - Math.Cos(Math.PI * pool / Pools)) / 2;
            double weight = 0;
            double sum = 0;
            double squares = 0;
            for (double first = means[k]; ; k++)
            {
                if (k == means.Length || (below >= end && weight > 0))
                {
                    double gap = sum / weight;
                    pools.Add(new(Math.Log(weight), first + gap, variance + Math.Max(squares / weight - gap * gap, 0)));
                    break;
                }

                (below, weight) = (below + weights[k], weight + weights[k]);
                (sum, squares) =
                    (sum + weights[k] * (means[k] - first), squares + weights[k] * Math.Pow(means[k] - first, 2));
            }
        }

        return [.. pools.Where(pool => double.IsFinite(pool.LogWeight))];
    }
}
