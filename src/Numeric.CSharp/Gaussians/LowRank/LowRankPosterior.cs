using System.Runtime.CompilerServices;
using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians.LowRank;

/// <summary>
/// q with Σ = G Gᵀ, so that C = U Uᵀ for the unit rows uₙ = gₙ / σₙ. Then ρˡ = Φₗ Φₗᵀ − diag(1/D), with the tensor
/// powers Φₗ of U, and at a small rank every sum is exact in time linear in N.
/// </summary>
/// <param name="state">The sites and the marginals.</param>
/// <param name="whitened">G = F L⁻ᵀ.</param>
/// <param name="lower">L, the Cholesky factor of I + Fᵀ T F.</param>
/// <param name="weights">The mean of the independent variables behind the prior.</param>
internal sealed class LowRankPosterior(Combination state, Block<double> whitened, Block<double> lower, double[] weights)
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

    private readonly double[] scale = state.InverseDeviations();

    /// <summary>Uᵀ W U for each W that was asked about, since predictions come in many batches.</summary>
    private readonly ConditionalWeakTable<PairWeights, StrongBox<Block<double>>> reduced = [];

    public override int RankBound => whitened.Columns;

    public override Points Variables => Size <= SmallSize ? base.Variables : new RowPoints(this, whitened, scale);

    protected override double EntryOperations => 2.0 * RankBound;

    private TensorPowers Powers => new(whitened, scale);

    public override void Columns(ReadOnlySpan<int> variables, Block<double> target)
    {
        Block<double> chosen = UnitRows(variables);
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
        if (!Affords(weights.Length - 1))
        {
            return base.SumPowers(weights, cancellationToken);
        }

        var sums = new double[weights.Length][];
        for (int exponent = 0; exponent < sums.Length; exponent++)
        {
            sums[exponent] = [];
            if (weights[exponent] is { } vector)
            {
                Block<double> tensor = Powers.Gram(exponent, vector, 0, cancellationToken);
                sums[exponent] = Powers.Bilinear(exponent, tensor, 0, cancellationToken);
                Vectors.AddProduct(sums[exponent], vector, DiagonalGap(), 1);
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
        AddSquares(leftover, rows, -1);
        Triangular.SolveRows(rows, lower);

        // What is left within rounding is none, and would swamp a variance that many sites have made small.
        double[] variance = [.. leftover.Select(
            (left, i) => left > PivotedCholesky.Resolution(RankBound) * points.PriorVariance[i] ? left : 0)];
        AddSquares(variance, rows, 1);
        return new Extension(offset, variance, new RowPoints(this, rows, null));
    }

    /// <summary>R F = T G L⁻¹, in which nothing cancels.</summary>
    public override Block<double> SolveForRoot(Block<double> root)
    {
        Block<double> inverse = lower.Clone(), solved = Block<double>.Create(Size, RankBound);
        Triangular.Invert(inverse);
        Product.Multiply(solved, whitened, inverse, shape: Shape.LowerB);
        for (int k = 0; k < RankBound; k++)
        {
            Vectors.Multiply(solved.Column(k), solved.Column(k), State.Sites.Precision, 1);
        }

        return solved;
    }

    protected override Block<double> FormCorrelation()
    {
        Hardware.RequireBytes((double)sizeof(double) * Size * Size, $"The covariances of {Size} variables need");
        var result = Block<double>.Create(Size, Size);
        Product.Multiply(result, whitened, whitened.Transposed, shape: Shape.LowerC);
        return Normalize(result, scale, 1);
    }

    protected override Block<double> Among(SiteSample sample, CancellationToken cancellationToken)
    {
        Block<double> rows = UnitRows(sample.Sites), among = Block<double>.Create(rows.Rows, rows.Rows);
        Product.Multiply(among, rows, rows.Transposed);
        return among;
    }

    private static void AddSquares(double[] sums, Block<double> rows, double sign)
    {
        for (int k = 0; k < rows.Columns; k++)
        {
            Vectors.AddProduct(sums, rows.Column(k), rows.Column(k), sign);
        }
    }

    private static double[] Times(double[] x, double[] y)
    {
        var product = new double[x.Length];
        Vectors.Multiply(product, x, y, 1);
        return product;
    }

    private bool Affords(int exponent) =>
        Size > SmallSize && RankBound > 0 && Powers.Width(exponent) <= Math.Min(WidestPower, WidthOverSize * Size);

    /// <summary>δ = −1/D: the diagonal of ρˡ less that of Φₗ Φₗᵀ.</summary>
    private double[] DiagonalGap() => [.. scale.Select((inverse, j) => inverse > 0 ? SelfCorrelation(j) - 1 : 0)];

    private Block<double> UnitRows(ReadOnlySpan<int> variables)
    {
        Block<double> rows = whitened.SelectRows(variables);
        for (int k = 0; k < RankBound; k++)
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
        double[] a = kappa[ab + ac], b = kappa[ab + bc], c = kappa[ac + bc], gap = DiagonalGap();
        Block<double> atA = Powers.Gram(ac, a, ab, cancellationToken), atB = Powers.Gram(ab, b, bc, cancellationToken);
        Block<double> path = Powers.Gram(ac, Times(Times(a, b), gap), bc, cancellationToken);
        Product.Multiply(path, atA, atB, accumulate: true);
        double[] sums = Powers.Bilinear(ac, path, bc, cancellationToken);
        double[] viaA = Powers.Bilinear(ac, atA, ab, cancellationToken);
        double[] viaB = Powers.Bilinear(ab, atB, bc, cancellationToken);
        for (int i = 0; i < Size; i++)
        {
            sums[i] =
                c[i] * (sums[i] + gap[i] * (a[i] * viaB[i] + b[i] * viaA[i] + gap[i] * a[i] * b[i] * (3 + gap[i])));
        }

        return sums;
    }

    /// <summary>Uᵀ W U.</summary>
    private Block<double> Reduce(PairWeights pairs, CancellationToken cancellationToken)
    {
        bool byTensors = Array.TrueForAll(pairs.Terms, term => Affords(term.Exponent + 1));
        double[] diagonal = [.. pairs.Diagonal];
        foreach (PairTerm term in pairs.Terms)
        {
            Vectors.AddProduct(diagonal, Times(term.Weights, term.Weights), DiagonalGap(), term.Scale);
            Vectors.AddProduct(diagonal, term.Weights, term.Weights, byTensors ? 0 : term.Scale);
        }

        Block<double> result = Powers.Gram(1, diagonal, 1, cancellationToken);
        if (!byTensors)
        {
            AddOffDiagonal(result, pairs.Terms, cancellationToken);
            return result;
        }

        foreach (PairTerm term in pairs.Terms)
        {
            Block<double> half = Powers.Gram(term.Exponent, term.Weights, 1, cancellationToken);
            Product.Multiply(result, half.Transposed, half, term.Scale, accumulate: true);
        }

        return result;
    }

    /// <summary>Adds the part of Uᵀ W U that comes from distinct sites, by columns of W.</summary>
    private void AddOffDiagonal(Block<double> result, PairTerm[] terms, CancellationToken cancellationToken)
    {
        SiteSample sample = Draw(terms.Select(term => term.Weights));
        double[] power = new double[Size], sum = new double[Size];
        ForPanels(sample, (first, panel) =>
        {
            for (int k = 0; k < panel.Columns; k++)
            {
                int j = sample.Sites[first + k];
                Span<double> column = panel.Column(k);
                column[j] = 0;
                Array.Clear(sum);
                foreach (PairTerm term in terms)
                {
                    term.Weights.CopyTo(power, 0);
                    for (int exponent = 0; exponent < term.Exponent; exponent++)
                    {
                        Vectors.Multiply(power, power, column, 1);
                    }

                    Vectors.AddScaled(sum, sample.Weights[first + k] * term.Scale * term.Weights[j], power);
                }

                Vectors.Multiply(column, sum, scale, 1);
            }

            var half = Block<double>.Create(RankBound, panel.Columns);
            Product.Multiply(half, whitened.Transposed, panel);
            Product.Multiply(result, half, UnitRows(sample.Sites.AsSpan(first, panel.Columns)), accumulate: true);
        }, cancellationToken);
    }

    private double[] Pull(double[] siteWeights)
    {
        var pull = new double[RankBound];
        Product.Apply(whitened.Transposed, Times(siteWeights, scale), pull);
        return pull;
    }

    /// <summary>Points with X = H Uᵀ, for the rows H, each times its scale if there are any.</summary>
    private sealed class RowPoints(LowRankPosterior posterior, Block<double> rows, double[]? rowScale) : Points
    {
        public override double[] Apply(double[] weights)
        {
            var result = new double[rows.Rows];
            Product.Apply(rows, posterior.Pull(weights), result);
            return rowScale is null ? result : Times(result, rowScale);
        }

        public override double[] Quadratic(
            PairWeights weights, Block<double>? whole, CancellationToken cancellationToken)
        {
            Block<double> middle = posterior.reduced
                .GetValue(weights, _ => new StrongBox<Block<double>>(posterior.Reduce(weights, cancellationToken)))
                .Value;
            double[] scale = rowScale ?? [.. Enumerable.Repeat(1.0, rows.Rows)];
            if (whole is { } matrix)
            {
                var product = Block<double>.Create(rows.Rows, rows.Columns);
                Product.Multiply(product, rows, middle);
                Product.Multiply(matrix, product, rows.Transposed, shape: Shape.LowerC);
                for (int j = 0; j < rows.Rows; j++)
                {
                    Vectors.Multiply(matrix.Column(j), matrix.Column(j), scale, scale[j]);
                }

                Product.Mirror(matrix);
            }

            return new TensorPowers(rows, scale).Bilinear(1, middle, 1, cancellationToken);
        }
    }
}
