using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians.LowRank;

/// <summary>
/// q with Σ = G Gᵀ but for its diagonal, so that C = U Uᵀ + Δ for the rows uₙ = gₙ / σₙ. Then ρˡ = Φₗ Φₗᵀ + diag(δₗ),
/// with the tensor powers Φₗ of U, and at a small rank every sum is exact in time linear in N.
/// </summary>
/// <param name="state">The sites and the marginals.</param>
/// <param name="whitened">G.</param>
/// <param name="lower">L, the Cholesky factor of the precision of the r variables behind the prior.</param>
/// <param name="weights">Their mean.</param>
/// <param name="independent">Δ, the share of each variance that is the variable's own; null for none.</param>
internal sealed partial class LowRankPosterior(
    Combination state, Block<double> whitened, Block<double> lower, double[] weights, double[]? independent)
    : ColumnPosterior(state)
{
    /// <summary>Up to this size C itself is the quicker, whatever the rank.</summary>
    private const int SmallSize = 300;

    /// <summary>Tensor powers up to this wide keep a panel within a few megabytes.</summary>
    private const double WidestPower = 40_000;

    /// <summary>Tensor powers beat columns of C while they are at most this many times as wide as N.</summary>
    private const double WidthOverSize = 2;

    /// <summary>The sums of triangles go through powers up to the third, and cost as much as a sixth power.</summary>
    private const int TriangleCost = 6;

    /// <summary>A tile of C is this high and wide, which keeps it and its rows of G in the cache.</summary>
    private const int TileSize = Routines<double>.Depth;

    private readonly double[] scale = state.InverseDeviations();

    /// <summary>L⁻¹.</summary>
    private readonly Lazy<Block<double>> inverse = new(() =>
    {
        Block<double> inverse = lower.Clone();
        Triangular.Invert(inverse);
        return inverse;
    });

    public override int RankBound => independent is null ? Rank : Size;

    public override Points Variables => Size <= SmallSize ? base.Variables
        : independent is null ? new RowPoints(this, whitened, scale, null)
        : new NoisyPoints(this, independent);

    protected override double EntryOperations => 2.0 * Rank;

    private Block<double> Whitened => whitened;

    private int Rank => whitened.Columns;

    private TensorPowers Powers => new(whitened, scale);

    public override void Columns(ReadOnlySpan<int> variables, Block<double> target)
    {
        Block<double> chosen = ScaledRows(variables);
        if (variables.Length == 1)
        {
            Product.Apply(whitened, chosen.RowToArray(0), target.Column(0));
        }
        else
        {
            Product.Multiply(target, whitened, chosen.Transposed);
        }

        for (int k = 0; k < variables.Length; k++)
        {
            Vectors.Multiply(target.Column(k), target.Column(k), scale, 1);
            target[variables[k], k] = 1;
        }
    }

    public override PowerSums SumPowers(double[]?[] weights, CancellationToken cancellationToken)
    {
        // A square is an r × r matrix, which products form at any rank.
        if (!Affords(weights.Length == 3 ? 1 : weights.Length - 1))
        {
            return base.SumPowers(weights, cancellationToken);
        }

        var sums = new double[weights.Length][];
        for (int exponent = 0; exponent < sums.Length; exponent++)
        {
            sums[exponent] = [];
            if (weights[exponent] is { } vector)
            {
                int right = exponent == 2 ? 1 : 0;
                Block<double> tensor = Powers.Gram(exponent - right, vector, right, cancellationToken);
                sums[exponent] = Powers.Bilinear(exponent - right, tensor, right, cancellationToken);
                Vectors.AddProduct(sums[exponent], vector, DiagonalGap(exponent), 1);
            }
        }

        return new PowerSums(sums);
    }

    public override double[][] SumTriangles(
        Triangle[] triangles, double[][] kappa, Action<int> finished, CancellationToken cancellationToken)
    {
        if (!Affords(TriangleCost))
        {
            return base.SumTriangles(triangles, kappa, finished, cancellationToken);
        }

        var sums = new double[triangles.Length][];
        for (int k = 0; k < sums.Length; finished(++k))
        {
            sums[k] = SumTriangle(triangles[k], kappa, cancellationToken);
        }

        return sums;
    }

    public override Extension Extend(NewPoints points)
    {
        Block<double> rows = points.Loadings();
        double[] offset = new double[rows.Rows], leftover = [.. points.PriorVariance];
        Product.Apply(rows, weights, offset);
        Vectors.AddSquares(leftover, rows, -1);
        Triangular.SolveRows(rows, lower);

        // What is left within rounding is none, and would swamp a variance that many sites have made small.
        double[] variance = [.. leftover.Select(
            (left, i) => left > PivotedCholesky.Resolution(Rank) * points.PriorVariance[i] ? left : 0)];
        var extended = new RowPoints(this, rows, null, [.. variance]);
        Vectors.AddSquares(variance, rows, 1);
        return new Extension(offset, variance, extended);
    }

    /// <summary>R F = T G L⁻¹, in which nothing cancels.</summary>
    public override void SolveForRoot(Block<double> root, int first, Block<double> rows)
    {
        Product.Multiply(rows, whitened.Slice(first, 0, rows.Rows, Rank), inverse.Value, shape: Shape.LowerB);
        for (int k = 0; k < Rank; k++)
        {
            Vectors.Multiply(rows.Column(k), rows.Column(k), State.Sites.Precision[first..], 1);
        }
    }

    protected override Block<double> FormCorrelation()
    {
        Hardware.RequireBytes((double)sizeof(double) * Size * Size, $"The covariances of {Size} variables need");
        var result = Block<double>.Create(Size, Size);
        Product.Multiply(result, whitened, whitened.Transposed, shape: Shape.LowerC);
        return Normalize(result, scale, 1);
    }

    /// <summary>Whole columns would read all of G from memory for every few of them.</summary>
    protected override void ForTiles(SiteSample sample, TileVisitor visit, CancellationToken cancellationToken)
    {
        Block<double> chosen = ScaledRows(sample.Sites);
        Workers.For(Parts, EntryOperations * Size * chosen.Rows, part =>
        {
            var tiles = Block<double>.Create(2 * TileSize, TileSize);
            for (int top = part * tiles.Rows; top < Size; top += Parts * tiles.Rows)
            {
                cancellationToken.ThrowIfCancellationRequested();
                Block<double> rows = whitened.Slice(top, 0, Math.Min(tiles.Rows, Size - top), Rank);
                for (int first = 0; first < chosen.Rows; first += TileSize)
                {
                    Block<double> tile = tiles.Slice(0, 0, rows.Rows, Math.Min(TileSize, chosen.Rows - first));
                    Product.Multiply(tile, rows, chosen.Slice(first, 0, tile.Columns, Rank).Transposed);
                    for (int k = 0; k < tile.Columns; k++)
                    {
                        Vectors.Multiply(tile.Column(k), tile.Column(k), scale.AsSpan(top), 1);
                    }

                    visit(part, top, first, tile);
                }
            }
        });
    }

    protected override Block<double> Among(SiteSample sample, CancellationToken cancellationToken)
    {
        Block<double> rows = ScaledRows(sample.Sites), among = Block<double>.Create(rows.Rows, rows.Rows);
        Product.Multiply(among, rows, rows.Transposed);
        return among;
    }

    private static double[] Times(double[] x, double[] y)
    {
        var product = new double[x.Length];
        Vectors.Multiply(product, x, y, 1);
        return product;
    }

    private bool Affords(int exponent) =>
        Size > SmallSize && Rank > 0 && Powers.Width(exponent) <= Math.Min(WidestPower, WidthOverSize * Size);

    /// <summary>δₗ: the diagonal of ρˡ less that of Φₗ Φₗᵀ.</summary>
    private double[] DiagonalGap(int exponent) => [.. scale.Select((own, j) =>
        own > 0 ? SelfCorrelation(j) - (independent is null ? 1 : Math.Pow(1 - independent[j], exponent)) : 0)];

    private Block<double> ScaledRows(ReadOnlySpan<int> variables)
    {
        Block<double> rows = whitened.SelectRows(variables);
        for (int k = 0; k < Rank; k++)
        {
            for (int i = 0; i < variables.Length; i++)
            {
                rows[i, k] *= scale[variables[i]];
            }
        }

        return rows;
    }

    /// <summary>Each of the three sides is Φ Φᵀ + diag(δ), and the product is multiplied out.</summary>
    private double[] SumTriangle(Triangle triangle, double[][] kappa, CancellationToken cancellationToken)
    {
        var (ab, ac, bc) = triangle;
        double[] a = kappa[ab + ac], b = kappa[ab + bc], c = kappa[ac + bc];
        double[] gapAB = DiagonalGap(ab), gapAC = DiagonalGap(ac), gapBC = DiagonalGap(bc);
        Block<double> atA = Powers.Gram(ac, a, ab, cancellationToken), atB = Powers.Gram(ab, b, bc, cancellationToken);
        Block<double> path = Powers.Gram(ac, Times(Times(a, b), gapAB), bc, cancellationToken);
        Product.Multiply(path, atA, atB, accumulate: true);
        double[] sums = Powers.Bilinear(ac, path, bc, cancellationToken);
        double[] viaA = Powers.Bilinear(ac, atA, ab, cancellationToken);
        double[] viaB = Powers.Bilinear(ab, atB, bc, cancellationToken);
        for (int i = 0; i < Size; i++)
        {
            // With two sides on their diagonals, all three vertices coincide.
            double self = SelfCorrelation(i), same = gapAC[i] * gapBC[i] * self
                + gapAB[i] * (gapAC[i] * (self - gapBC[i]) + gapBC[i] * (self - gapAC[i]));
            sums[i] = c[i] * (sums[i] + gapAC[i] * a[i] * viaB[i] + gapBC[i] * b[i] * viaA[i] + a[i] * b[i] * same);
        }

        return sums;
    }
}
