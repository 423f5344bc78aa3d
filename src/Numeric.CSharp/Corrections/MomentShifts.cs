using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;

namespace Wick.Numeric.Corrections;

/// <summary>
/// Second-order shifts of moments: X w for means and X W Xᵀ for covariances, for any <see cref="Points"/> X. The
/// variables themselves have X = C, and their shifts come out standardized.
/// </summary>
internal sealed class MomentShifts
{
    /// <summary>Finds the weights, and with them the variables' own shifts.</summary>
    /// <param name="series">The series.</param>
    /// <param name="orders">The orders of the correction.</param>
    /// <param name="whole">Zeros that are to receive C W C, if that is wanted.</param>
    /// <param name="fitted">The saturation.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public MomentShifts(
        Series series, int[] orders, Block<double>? whole, Calibration fitted, CancellationToken cancellationToken)
    {
        MeanWeights = new double[series.Size];
        Pairs = new PairWeights(new double[series.Size], new PairTerm[orders.Length]);
        for (int k = 0; k < orders.Length; k++)
        {
            int order = orders[k];
            double share = 1 / Series.Factorial(order);
            Vectors.AddProduct(MeanWeights, series.Kappa[order + 1], series.Message(order), share);
            Vectors.AddProduct(Pairs.Diagonal, series.Kappa[order + 2], series.Message(order), share);
            Pairs.Terms[k] =
                new PairTerm(order - 1, series.Kappa[order], 1 / Series.Factorial(order - 1), series.Message(order));
        }

        Points variables = series.Posterior.Variables;
        double[] variance = variables.Quadratic(Pairs, whole, cancellationToken);
        FromOthers = [.. variance];
        Vectors.AddScaled(FromOthers, -1, Pairs.Diagonal);
        foreach (int order in orders)
        {
            Vectors.AddProduct(
                FromOthers, series.Kappa[order], series.Message(order), -2 / Series.Factorial(order - 1));
        }

        SkewedWeights = [.. MeanWeights];
        for (int j = 0; j < series.Size && orders.Length > 0; j++)
        {
            double saturation = fitted.Saturation + fitted.SaturationOfTwins * series.Closest[j] * series.Closest[j];
            SkewedWeights[j] += series.Kappa[3][j] / 2 * FromOthers[j] / (1 + saturation * Math.Abs(FromOthers[j]));
        }

        OfVariables = new Shifts(variables.Apply(MeanWeights), variables.Apply(SkewedWeights), variance);
    }

    /// <summary>wⱼ = Σₗ κₗ₊₁,ⱼ Σₙ κₗₙ ρⱼₙˡ / l!.</summary>
    public double[] MeanWeights { get; }

    /// <summary>
    /// w with its next term. A skewed site answers a change δ of its cavity's variance by moving its mean κ₃ δ / 2,
    /// which is as large as the second-order shift and opposes it. δ is saturated, since it overshoots when large, and
    /// most of all for a site that nearly equals another.
    /// </summary>
    public double[] SkewedWeights { get; }

    /// <summary>Wⱼₙ = Σₗ κₗⱼ κₗₙ ρⱼₙˡ⁻¹ / (l − 1)!, plus Σₗ κₗ₊₂,ⱼ Σₙ κₗₙ ρⱼₙˡ / l! on the diagonal.</summary>
    public PairWeights Pairs { get; }

    /// <summary>diag(ρ W ρ), the shift of each site's variance that the other sites cause.</summary>
    public double[] FromOthers { get; }

    public Shifts OfVariables { get; }

    public Shifts Of(Points points, CancellationToken cancellationToken) =>
        new(points.Apply(MeanWeights), points.Apply(SkewedWeights), points.Quadratic(Pairs, null, cancellationToken));

    /// <summary>The shifts of some points' means, of their means with the next term, and of their variances.</summary>
    public sealed record Shifts(double[] Mean, double[] MeanWithSkew, double[] Variance);
}
