using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians;

/// <summary>Points whose X is held in full. The quadratic form takes N² operations a point.</summary>
/// <param name="posterior">q.</param>
/// <param name="x">X.</param>
/// <param name="covariance">Gives the points' covariance, if they are to be drawn.</param>
internal sealed class DensePoints(Posterior posterior, Block<double> x, Func<Block<double>>? covariance = null)
    : Points(posterior, x.Rows)
{
    private const int PanelWidth = 480;

    private readonly Posterior posterior = posterior;

    public override void Row(int point, Span<double> row) => x.RowToArray(point).CopyTo(row);

    public override Block<double> Draw(int count, Random random) =>
        Normals.Times(PivotedCholesky.Factor(covariance!(), Count)!.Value, count, random);

    public override Block<double> Covariance() => covariance!();

    public override double[] Apply(double[] weights)
    {
        var result = new double[x.Rows];
        Product.Apply(x, weights, result);
        return result;
    }

    public override double[] Quadratic(PairWeights weights, Block<double>? whole, CancellationToken cancellationToken)
    {
        // W = U + Uᵀ for an upper triangle U, which is built a panel at a time.
        DenseCorrelations correlations = posterior.Dense;
        int n = x.Columns, widest = Math.Min(n, PanelWidth);
        Block<double> upper = Block<double>.Create(n, widest), products = Block<double>.Create(x.Rows, widest);
        var diagonal = new double[x.Rows];
        for (int first = 0; first < n; first += PanelWidth)
        {
            cancellationToken.ThrowIfCancellationRequested();
            int width = Math.Min(PanelWidth, n - first), start = first;
            Block<double> panel = upper.Slice(0, 0, first + width, width);
            Block<double> product = products.Slice(0, 0, x.Rows, width), own = x.Slice(0, first, x.Rows, width);
            Workers.ForRanges(
                width, 32, 40.0 * panel.Rows * width,
                (from, to) => FillPanel(correlations, weights, panel, start, from, to));
            Product.Multiply(product, own, panel.Slice(first, 0, width, width), shape: Shape.UpperB);
            Product.Multiply(product, x.Slice(0, 0, x.Rows, first), panel.Slice(0, 0, first, width), accumulate: true);
            for (int j = 0; j < width; j++)
            {
                Vectors.AddProduct(diagonal, product.Column(j), own.Column(j), 2);
            }

            if (whole is { } matrix)
            {
                Product.Multiply(matrix, product, own.Transposed, 1, true, Shape.LowerC);
                Product.Multiply(matrix, own, product.Transposed, 1, true, Shape.LowerC);
                Product.Mirror(matrix);
            }
        }

        return diagonal;
    }

    /// <summary>Writes some columns of a panel of U that starts at column <paramref name="first"/>.</summary>
    private static void FillPanel(
        DenseCorrelations correlations, PairWeights weights, Block<double> panel, int first, int from, int to)
    {
        var power = new double[panel.Rows];
        for (int j = first + from; j < first + to; j++)
        {
            Span<double> column = panel.Column(j - first)[..(j + 1)], entries = power.AsSpan(0, j + 1);
            column.Clear();
            foreach (PairTerm term in weights.Terms)
            {
                correlations.Power(term.Exponent, j, 0, entries);
                Vectors.AddProduct(column, entries, term.Weights, term.Weights[j] * term.Scale);
            }

            column[j] = (column[j] + weights.Diagonal[j]) / 2;
        }
    }
}
