using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians;

/// <summary>
/// A posterior that can give a column of C without forming the rest. A small one forms C all the same. A large one sums
/// over as many columns as it can afford, which are a seeded sample if they are not all.
/// </summary>
internal abstract class ColumnPosterior(Combination state) : Posterior(state)
{
    /// <summary>Up to this size, C takes at most 130 MB and its triangles a few seconds.</summary>
    public const int LargestDense = 4000;

    /// <summary>The tiles are shared among this many parts, on any number of threads, so that sums repeat.</summary>
    protected const int Parts = 4;

    /// <summary>The operations that one sum over columns may take: a few seconds.</summary>
    private const double MostOperations = 2e11;

    /// <summary>Fewer columns than this would leave the standard error itself in doubt.</summary>
    private const int FewestColumns = 200;

    /// <summary>The sites among which triangles are summed.</summary>
    private const int TriangleSites = 2400;

    /// <summary>The entries of the columns that are held at once.</summary>
    private const int PanelEntries = 1 << 22;

    /// <summary>
    /// The cost of raising an entry to its powers, as operations of a matrix product that take as long.
    /// </summary>
    private const double PowerOperations = 150;

    /// <summary>The error of a sampled sum, in standard errors.</summary>
    private const double StandardErrors = 3;

    /// <summary>Sees a tile, with its first row and the place in the sample of its first column.</summary>
    protected delegate void TileVisitor(int part, int top, int first, Block<double> tile);

    /// <summary>The operations that one entry of a column takes.</summary>
    protected abstract double EntryOperations { get; }

    public abstract override void Columns(ReadOnlySpan<int> variables, Block<double> target);

    public override PowerSums SumPowers(double[]?[] weights, CancellationToken cancellationToken)
    {
        if (Size <= LargestDense)
        {
            return base.SumPowers(weights, cancellationToken);
        }

        SiteSample sample = Draw(weights);
        var sums = PowerSums.For(weights);
        double[][][] own = [.. Enumerable.Range(0, Parts)
            .Select(_ => Array.ConvertAll(weights, _ => new double[sample.Sites.Length]))];
        var powers = new double[Parts][];
        ForTiles(sample, (part, top, first, tile) =>
        {
            // A part's first tile is its highest.
            Span<double> power = (powers[part] ??= new double[tile.Rows]).AsSpan(0, tile.Rows);
            for (int k = first; k < first + tile.Columns; k++)
            {
                int j = sample.Sites[k];
                Span<double> column = tile.Column(k - first);
                column.CopyTo(power);
                if (j >= top && j < top + tile.Rows)
                {
                    (column[j - top], power[j - top]) = (1, SelfCorrelation(j));
                }

                AddPowers(sample, k, column, power, weights, sums, own[part], top);
            }
        }, cancellationToken);
        for (int part = 1; part < Parts; part++)
        {
            for (int exponent = 0; exponent < weights.Length; exponent++)
            {
                Vectors.AddScaled(own[0][exponent], 1, own[part][exponent]);
            }
        }

        return sums with { Errors = ErrorsOf(sample, own[0]) };
    }

    /// <summary>In a large problem, the largest ρ² with one of a sample, which errs on the low side.</summary>
    public override double[] Closest(CancellationToken cancellationToken)
    {
        if (Size <= LargestDense)
        {
            return base.Closest(cancellationToken);
        }

        double[] closest = [.. Enumerable.Range(0, Size).Select(j => Math.Abs(SelfCorrelation(j)))];
        var sample = new SiteSample([.. Enumerable.Repeat(1.0, Size)], FewestColumns, State.Seed);
        ForTiles(sample, (_, top, first, tile) =>
        {
            for (int k = 0; k < tile.Columns; k++)
            {
                Span<double> column = tile.Column(k);
                for (int i = 0, own = sample.Sites[first + k] - top; i < column.Length; i++)
                {
                    closest[top + i] = double.MaxNative(closest[top + i], i == own ? 0 : column[i] * column[i]);
                }
            }
        }, cancellationToken);
        return closest;
    }

    public override double[][] SumTriangles(
        Triangle[] triangles, double[][] kappa, Action<int> finished, CancellationToken cancellationToken)
    {
        if (Size <= LargestDense)
        {
            return base.SumTriangles(triangles, kappa, finished, cancellationToken);
        }

        double[] importance = SiteSample.Importance(kappa, Size);
        var sample = new SiteSample(importance, TriangleSites, State.Seed);
        double whole = Math.Max(Vectors.Sum(importance), double.Epsilon);
        return Array.ConvertAll(
            SumAmong(sample, Among(sample, cancellationToken), triangles, kappa, finished, cancellationToken),
            total => Array.ConvertAll(importance, share => share / whole * total));
    }

    /// <summary>
    /// Adds a drawn column's share of every site's sums, and its own site's whole term, for the rows from
    /// <paramref name="top"/> on. The power starts as the column of ρ, and is multiplied by that of C.
    /// </summary>
    protected static void AddPowers(
        SiteSample sample, int k, ReadOnlySpan<double> column, Span<double> power, double[]?[] weights,
        PowerSums sums, double[][] own, int top = 0)
    {
        for (int exponent = 1, j = sample.Sites[k]; exponent < weights.Length; exponent++)
        {
            if (weights[exponent] is { } vector)
            {
                Vectors.AddScaled(sums.ByExponent[exponent].AsSpan(top), sample.Weights[k] * vector[j], power);
                own[exponent][k] += vector[j] * Vectors.Dot(power, vector.AsSpan(top));
            }

            Vectors.Multiply(power, power, column, 1);
        }
    }

    protected static double[] ErrorsOf(SiteSample sample, double[][] own) =>
        Array.ConvertAll(own, values => StandardErrors * sample.StandardError(values));

    /// <summary>An estimate of each triangle's sum, from C among the sites of a sample.</summary>
    protected double[] SumAmong(
        SiteSample sample, Block<double> among, Triangle[] triangles, double[][] kappa, Action<int> finished,
        CancellationToken cancellationToken)
    {
        // A drawn site stands for as many copies as its weight, of which only its factor's own are alike.
        int[] sites = sample.Sites;
        double[]? powers = State.Powers is null ? null
            : [.. sites.Select((j, k) => 1 / (1 - SelfCorrelation(j) / sample.Weights[k]))];
        double[][] weighted = Array.ConvertAll(
            kappa, vector => vector.Length == 0 ? vector : [.. sites.Select((j, k) => sample.Weights[k] * vector[j])]);
        double[][] sums = new DenseTriangles(new DenseCorrelations(among, powers), weighted, cancellationToken)
            .Sum(triangles, finished);
        return Array.ConvertAll(sums, bySite => Vectors.Sum(bySite));
    }

    /// <summary>C among the sites of a sample.</summary>
    protected virtual Block<double> Among(SiteSample sample, CancellationToken cancellationToken)
    {
        var among = Block<double>.Create(sample.Sites.Length, sample.Sites.Length);
        ForPanels(sample, (first, panel) =>
        {
            for (int k = 0; k < panel.Columns; k++)
            {
                for (int i = 0; i < among.Rows; i++)
                {
                    among[i, first + k] = panel[sample.Sites[i], k];
                }
            }
        }, cancellationToken);
        return among;
    }

    /// <summary>As many columns as one sum can afford, chosen for these weights.</summary>
    protected SiteSample Draw(IEnumerable<double[]?> weights) => new(
        SiteSample.Importance(weights, Size),
        (int)Math.Clamp(MostOperations / (EntryOperations + PowerOperations) / Size, FewestColumns, int.MaxValue),
        State.Seed);

    /// <summary>Visits a sample's columns of C in tiles. Only the tiles of one part share any rows.</summary>
    protected virtual void ForTiles(SiteSample sample, TileVisitor visit, CancellationToken cancellationToken) =>
        ForPanels(sample, (first, panel) => visit(0, 0, first, panel), cancellationToken);

    /// <summary>Visits a sample's columns of C, a panel at a time, with the place in the sample of its first.</summary>
    private void ForPanels(SiteSample sample, Action<int, Block<double>> visit, CancellationToken cancellationToken)
    {
        var panels = Block<double>.Create(Size, Math.Clamp(PanelEntries / Size, 1, 240));
        for (int first = 0; first < sample.Sites.Length; first += panels.Columns)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Block<double> panel = panels.Slice(0, 0, Size, Math.Min(panels.Columns, sample.Sites.Length - first));
            Columns(sample.Sites.AsSpan(first, panel.Columns), panel);
            visit(first, panel);
        }
    }
}
