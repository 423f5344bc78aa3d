using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians.Classes;
using Wick.Numeric.Inference;
using Wick.Numeric.Sampling;
using Wick.Numeric.Special;

namespace Wick.Numeric.Processes;

/// <summary>
/// Class probabilities from draws of the margins. A draw tells every class's noisy value at each training point, up to
/// a shift that they share. Given it, the classes are independent regressions with unit noise and one variance.
/// </summary>
internal sealed class ClassDraws
{
    // The winning value is integrated over these deviations about the highest mean, by a trapezoid rule. Its step is
    // coarse, and its error averages out as its start moves from draw to draw.
    private const double Below = 5;
    private const double Above = 6;
    private const double Step = 1;

    private readonly MarginPrior prior;
    private readonly Draws draws;
    private readonly Block<double> lower;

    private ClassDraws(MarginPrior prior, Draws draws, Block<double> lower) =>
        (this.prior, this.draws, this.lower) = (prior, draws, lower);

    /// <summary>Null unless draws gave the solution's result.</summary>
    public static ClassDraws? TryCreate(Solution solution, CancellationToken cancellationToken)
    {
        if (solution.Draw?.Invoke(cancellationToken) is not { } draws)
        {
            return null;
        }

        var prior = (MarginPrior)solution.Problem.Part;
        Block<double> lower = prior.Latent.Clone();
        for (int i = 0; i < lower.Rows; i++)
        {
            lower[i, i] += 1;
        }

        return Cholesky.TryFactor(lower, cancellationToken) ? new ClassDraws(prior, draws, lower) : null;
    }

    /// <summary>Moves the series' prediction towards the draws, as far as they are known to differ from it.</summary>
    /// <param name="series">The series' prediction.</param>
    /// <param name="cross">The kernel between the point and the training points.</param>
    /// <param name="priorVariance">The kernel at the point.</param>
    public ClassPrediction Refine(ClassPrediction series, double[] cross, double priorVariance)
    {
        double[] gain = [.. cross];
        Cholesky.Solve(lower, gain);
        double deviation = Math.Sqrt(1 + Math.Max(0, priorVariance - Vectors.Dot(gain, cross)));
        int classes = prior.Classes;
        double[] values = new double[classes], own = new double[classes];
        double[] mean = new double[classes], chance = new double[classes], squares = new double[classes];
        for (int k = 0; k < draws.Weights.Length; k++)
        {
            Array.Clear(values);
            ReadOnlySpan<double> margins = draws.Points.Column(k);
            for (int i = 0; i < margins.Length; i++)
            {
                var (point, rival) = prior.Margin(i);
                values[rival] -= gain[point] * margins[i] / deviation;
            }

            FindWinner(values, k * Lattice.GoldenStep % 1, own);
            Vectors.AddScaled(mean, draws.Weights[k] * deviation, values);
            Vectors.AddScaled(chance, draws.Weights[k], own);
            Vectors.AddProduct(squares, own, own, draws.Weights[k]);
        }

        // The series keeps the weight of one draw, for the classes that no draw favours.
        double share = Math.Min(1 - 1 / (1 + draws.Effective), chance.Select((p, c) => BestMoments.ShareOfSample(
            p - series.Probabilities[c], Math.Sqrt(Math.Max(0, squares[c] - p * p) / draws.Effective))).Max());
        double centre = mean.Average();
        return series.Blended([.. mean.Select(value => value - centre)], chance, share);
    }

    /// <summary>P(c) = ∫ φ(t − m_c) ∏ Φ(t − m_d) dt over the other classes d, for unit variances.</summary>
    private static void FindWinner(double[] means, double shift, double[] chances)
    {
        Array.Clear(chances);
        double highest = means.Max();
        Span<double> hazards = stackalloc double[means.Length];
        for (double t = highest - Below + shift * Step; t < highest + Above; t += Step)
        {
            double allBelow = 1;
            for (int c = 0; c < means.Length; c++)
            {
                double z = t - means[c], below = Normal.Cdf(z);
                (allBelow, hazards[c]) = (allBelow * below, Normal.Pdf(z) / below);
            }

            Vectors.AddScaled(chances, allBelow, hazards);
        }

        double total = Vectors.Sum(chances);
        for (int c = 0; c < chances.Length; c++)
        {
            chances[c] /= total;
        }
    }
}
