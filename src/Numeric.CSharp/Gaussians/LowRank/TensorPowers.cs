using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians.LowRank;

/// <summary>
/// The matrices Φₗ whose rows are the symmetric tensor powers of the rows of U, so that Φₗ Φₗᵀ is U Uᵀ to the
/// element-wise power l. Φₗ has a column √(l!/α!) u^α for each multi-index α of degree l, and is formed in panels.
/// </summary>
/// <param name="rows">U before scaling.</param>
/// <param name="scale">What each row is multiplied by.</param>
internal sealed class TensorPowers(Block<double> rows, double[] scale)
{
    /// <summary>The entries of a panel, which should stay in the cache.</summary>
    private const int PanelEntries = 1 << 17;

    /// <summary>The rows are cut into this many parts, however many threads there are, so that sums repeat.</summary>
    private const int Parts = 4;

    /// <summary>The number of columns of Φₗ: C(r + l − 1, l).</summary>
    public double Width(int exponent) =>
        exponent == 0 ? 1 : Width(exponent - 1) * (rows.Columns + exponent - 1) / exponent;

    /// <summary>Φ_leftᵀ diag(weights) Φ_right.</summary>
    public Block<double> Gram(int left, double[] weights, int right, CancellationToken cancellationToken)
    {
        var sums = new Block<double>[Parts];
        ForPanels(left, right, (part, first, a, b) =>
        {
            Block<double> sum =
                sums[part].Data is null ? sums[part] = Block<double>.Create(a.Columns, b.Columns) : sums[part];
            for (int j = 0; j < b.Columns; j++)
            {
                Vectors.Multiply(b.Column(j), b.Column(j), weights.AsSpan(first), 1);
            }

            for (int i = 0; i < a.Columns && right == 0; i++)
            {
                sum[i, 0] += Vectors.Dot(a.Column(i), b.Column(0));
            }

            if (right > 0)
            {
                Product.Multiply(sum, a.Transposed, b, accumulate: true);
            }
        }, cancellationToken);
        var total = Block<double>.Create((int)Width(left), (int)Width(right));
        foreach (Block<double> sum in sums.Where(sum => sum.Data is not null))
        {
            Vectors.AddScaled(total.Data, 1, sum.Data);
        }

        return total;
    }

    /// <summary>The diagonal of Φ_left M Φ_rightᵀ.</summary>
    public double[] Bilinear(int left, Block<double> matrix, int right, CancellationToken cancellationToken)
    {
        var diagonal = new double[rows.Rows];
        var products = new Block<double>[Parts];
        ForPanels(left, right, (part, first, a, b) =>
        {
            if (right == 0)
            {
                Product.Apply(a, matrix.Column(0), diagonal.AsSpan(first, a.Rows));
                return;
            }

            // A part's first panel is its highest.
            products[part] = products[part].Data is null ? Block<double>.Create(a.Rows, b.Columns) : products[part];
            Block<double> product = products[part].Slice(0, 0, a.Rows, b.Columns);
            Product.Multiply(product, a, matrix);
            for (int j = 0; j < b.Columns; j++)
            {
                Vectors.AddProduct(diagonal.AsSpan(first), product.Column(j), b.Column(j), 1);
            }
        }, cancellationToken);
        return diagonal;
    }

    /// <summary>Visits panels of Φ_left and Φ_right, each with its part and its first row.</summary>
    private void ForPanels(
        int left, int right, Action<int, int, Block<double>, Block<double>> visit, CancellationToken cancellationToken)
    {
        int height = Math.Clamp(PanelEntries / (int)(1 + Width(left) + Width(right)) / 16 * 16, 32, 480);
        Workers.For(Parts, 20.0 * rows.Rows * Width(left) * Width(right), part =>
        {
            Block<double> lefts = Block<double>.Create(height, (int)Width(left));
            Block<double> rights = Block<double>.Create(height, (int)Width(right));
            for (int first = part * height; first < rows.Rows; first += Parts * height)
            {
                cancellationToken.ThrowIfCancellationRequested();
                int count = Math.Min(height, rows.Rows - first);
                visit(part, first, Fill(lefts, left, first, count), Fill(rights, right, first, count));
            }
        });
    }

    /// <summary>Builds the monomials depth first, with their indices in rising order.</summary>
    private Block<double> Fill(Block<double> target, int exponent, int first, int count)
    {
        Block<double> panel = target.Slice(0, 0, count, target.Columns);
        Block<double> partial = Block<double>.Create(count, exponent + 1);
        Span<double> start = exponent == 0 ? panel.Column(0) : partial.Column(0);
        start.Fill(1);
        for (int k = 0; k < exponent; k++)
        {
            Vectors.Multiply(start, start, scale.AsSpan(first), 1);
        }

        int next = 0;
        void Extend(int degree, int last, int repeats)
        {
            for (int k = last; k < rows.Columns && degree <= exponent; k++)
            {
                int times = k == last ? repeats + 1 : 1;
                Vectors.Multiply(
                    degree == exponent ? panel.Column(next++) : partial.Column(degree), partial.Column(degree - 1),
                    rows.Column(k)[first..], Math.Sqrt((double)degree / times));
                Extend(degree + 1, k, times);
            }
        }

        Extend(1, 0, 0);
        return panel;
    }
}
