using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians.Classes;

/// <summary>q under a <see cref="MarginPrior"/>, which also describes the classes' latent functions.</summary>
/// <param name="state">The sites and the marginals.</param>
/// <param name="prior">The prior.</param>
/// <param name="factor">The matrices of q.</param>
/// <param name="weights">α by class and point: class c has the latent mean −K α_c.</param>
internal sealed class MarginPosterior(Combination state, MarginPrior prior, MarginFactor factor, double[][] weights)
    : Posterior(state)
{
    public double[][] Slopes => weights;

    /// <summary>a, the precision with which a point's sites hold each class's latent value.</summary>
    public double[] TiesAt(int point) => [.. factor.Ties.Select(ties => ties[point])];

    /// <summary>The weights whose latent means are q's, moved by a share of the shift X w.</summary>
    public double[][] ShiftedWeights(double[] siteWeights, double share)
    {
        double[] scale = Scale();
        double[][] pushes = [.. weights.Select(_ => new double[prior.Points])];
        for (int i = 0; i < Size; i++)
        {
            var (point, rival) = prior.Margin(i);
            pushes[rival][point] = share * siteWeights[i] * scale[i];
        }

        double[][] shifted = factor.Apply(pushes);
        for (int c = 0; c < shifted.Length; c++)
        {
            Vectors.AddScaled(shifted[c], 1, weights[c]);
        }

        return shifted;
    }

    /// <summary>
    /// The C × C covariance of the classes' latent values at each of some points, in O(C N²) a point.
    /// </summary>
    /// <param name="cross">The kernel between the points and the training points, with a row for each point.</param>
    /// <param name="priorVariance">The kernel at each point.</param>
    public double[][,] Covariances(Block<double> cross, double[] priorVariance)
    {
        double[][,] result = [.. priorVariance.Select(_ => new double[prior.Classes, prior.Classes])];
        var shared = new Block<double>[prior.Classes];
        var own = Block<double>.Create(cross.Rows, cross.Columns);
        for (int c = 0; c < shared.Length; c++)
        {
            Product.Multiply(shared[c] = Block<double>.Create(cross.Rows, cross.Columns), cross, factor.Across[c]);
            Product.Multiply(own, cross, factor.Within[c]);
            double[] explained = RowProducts(own, cross);
            for (int d = 0; d <= c; d++)
            {
                double[] products = RowProducts(shared[c], shared[d]);
                for (int i = 0; i < result.Length; i++)
                {
                    result[i][c, d] = result[i][d, c] = products[i] + (c == d ? priorVariance[i] - explained[i] : 0);
                }
            }
        }

        return result;
    }

    /// <summary>The lower triangle of Σ_c (α_c α_cᵀ − Q_cc), which is twice ∂ log Z_EP / ∂K.</summary>
    public Block<double> Sensitivity()
    {
        var sum = Block<double>.Create(prior.Points, prior.Points);
        for (int c = 0; c < weights.Length; c++)
        {
            Product.Multiply(sum, factor.Across[c], factor.Across[c].Transposed, 1, true, Shape.LowerC);
            for (int j = 0; j < prior.Points; j++)
            {
                Vectors.AddScaled(sum.Column(j)[j..], -1, factor.Within[c].Column(j)[j..]);
                Vectors.AddScaled(sum.Column(j)[j..], weights[c][j], weights[c].AsSpan(j));
            }
        }

        return sum;
    }

    /// <summary>Off its diagonal, Σ = −T⁻¹ R T⁻¹.</summary>
    protected override Block<double> FormCorrelation()
    {
        (int Point, int Rival)[] margins = [.. Enumerable.Range(0, Size).Select(prior.Margin)];
        Block<double> rows = Block<double>.Create(Size, prior.Points), result = Block<double>.Create(Size, Size);
        for (int k = 0; k < prior.Points; k++)
        {
            for (int i = 0; i < Size; i++)
            {
                rows[i, k] = factor.Across[margins[i].Rival][margins[i].Point, k];
            }
        }

        Product.Multiply(result, rows, rows.Transposed, shape: Shape.LowerC);
        for (int j = 0; j < Size; j++)
        {
            var (point, rival) = margins[j];
            Span<double> within = factor.Within[rival].Column(point);
            for (int i = j; i < Size; i++)
            {
                result[i, j] -= margins[i].Rival == rival ? within[margins[i].Point] : 0;
            }
        }

        return Normalize(result, Scale(), 1);
    }

    private static double[] RowProducts(Block<double> first, Block<double> second)
    {
        var sums = new double[first.Rows];
        for (int j = 0; j < first.Columns; j++)
        {
            Vectors.AddProduct(sums, first.Column(j), second.Column(j), 1);
        }

        return sums;
    }

    /// <summary>1 / τσ of each site.</summary>
    private double[] Scale() =>
    [
        .. State.InverseDeviations().Select(
            (inverse, i) => inverse / Math.Max(State.Sites.Precision[i], MarginFactor.Faintest)),
    ];
}
