using Wick.Numeric.Dense;

namespace Wick.Numeric.Terms;

/// <summary>The scales of a regression's columns, and how far the others explain each.</summary>
internal sealed class ColumnSurvey
{
    /// <summary>A column is collinear if those before it leave less than this share of its variance.</summary>
    private const double LeastShare = 1e-8;

    /// <summary>A column that varies by less than this share of its mean is constant, to within rounding.</summary>
    private const double Rounding = 1e-13;

    /// <summary>A column with a smaller part in a collinear one, in deviations, is not named.</summary>
    private const double NamedPart = 1e-3;

    private const int PanelRows = 1024;

    /// <param name="columns">The columns.</param>
    /// <param name="counts">How many times each row counts.</param>
    public ColumnSurvey(Block<double> columns, double[] counts)
    {
        int p = columns.Columns;
        double total = Vectors.Sum(counts);
        HasIntercept = StartsWithOnes(columns);
        Means = [.. Enumerable.Range(0, p)
            .Select(j => HasIntercept && j > 0 ? Vectors.Dot(columns.Column(j), counts) / total : 0)];
        Block<double> products = Products(columns, Array.ConvertAll(counts, count => Math.Sqrt(count / total)));
        Spreads = Array.ConvertAll(products.Diagonal(), Math.Sqrt);
        for (int j = 0; j < p; j++)
        {
            Spreads[j] = !double.IsFinite(Spreads[j])
                ? throw new WickException($"Column {j} is too large to square in double precision. Rescale it.")
                : Spreads[j] > Rounding * Math.Abs(Means[j]) ? Spreads[j] : 0;
        }

        double[] inverse = Array.ConvertAll(Spreads, spread => spread > 0 ? 1 / spread : 0);
        for (int j = 0; j < p; j++)
        {
            Vectors.Multiply(products.Column(j), products.Column(j), inverse, inverse[j]);
        }

        Inflation = Sweep(products);
    }

    public bool HasIntercept { get; }

    /// <summary>
    /// The columns' means if there is an intercept, and otherwise zeros. The intercept's own is zero.
    /// </summary>
    public double[] Means { get; }

    /// <summary>The root mean square of each column about <see cref="Means"/>.</summary>
    public double[] Spreads { get; }

    /// <summary>Each column's variance over the part that the others leave; 1 for a collinear column.</summary>
    public double[] Inflation { get; }

    /// <summary>Each column that is a combination of earlier ones, and those.</summary>
    public List<(int Column, int[] Of)> Collinear { get; } = [];

    public static bool StartsWithOnes(Block<double> columns) =>
        columns.Columns > 0 && !columns.Column(0).ContainsAnyExcept(1);

    private Block<double> Products(Block<double> columns, double[] roots)
    {
        Block<double> products = Block<double>.Create(Means.Length, Means.Length);
        Block<double> panels = Block<double>.Create(Math.Min(PanelRows, columns.Rows), Means.Length);
        for (int first = 0; first < columns.Rows; first += PanelRows)
        {
            Block<double> panel = panels.Slice(0, 0, Math.Min(PanelRows, columns.Rows - first), Means.Length);
            for (int j = 0; j < panel.Columns; j++)
            {
                for (int i = 0; i < panel.Rows; i++)
                {
                    panel[i, j] = (columns[first + i, j] - Means[j]) * roots[first + i];
                }
            }

            Product.Multiply(products, panel.Transposed, panel, accumulate: true);
        }

        return products;
    }

    /// <summary>
    /// Gauss–Jordan steps on a correlation matrix. Before its own step, a column holds its regression on the earlier
    /// ones and the variance that they leave. In the end the diagonal is that of the inverse.
    /// </summary>
    private double[] Sweep(Block<double> matrix)
    {
        List<int> swept = [];
        for (int k = 0; k < matrix.Columns; k++)
        {
            double pivot = matrix[k, k];
            if (!(pivot > LeastShare))
            {
                Collinear.Add((k, [.. swept.Where(j => Math.Abs(matrix[j, k]) > NamedPart)]));
                continue;
            }

            Span<double> own = matrix.Column(k);
            for (int j = 0; j < matrix.Columns; j++)
            {
                if (j != k)
                {
                    double ratio = matrix[k, j] / pivot;
                    Vectors.AddScaled(matrix.Column(j), -ratio, own);
                    matrix[k, j] = ratio;
                }
            }

            for (int i = 0; i < own.Length; i++)
            {
                own[i] = (i == k ? 1 : -own[i]) / pivot;
            }

            swept.Add(k);
        }

        double[] inflation = [.. Enumerable.Repeat(1.0, matrix.Columns)];
        swept.ForEach(k => inflation[k] = Math.Clamp(matrix[k, k], 1, 1 / LeastShare));
        return inflation;
    }
}
