using Wick.Numeric.Dense;
using Wick.Numeric.Sparse;

namespace Wick.Numeric.Gaussians.Projected;

/// <summary>Further points of a prior whose variables are a design times independent standard normals z.</summary>
/// <param name="design">Gives the variables' own rows in full.</param>
/// <param name="rows">The points' rows.</param>
/// <param name="ownVariance">The variance that each has besides, which is independent of z.</param>
internal sealed class ProjectedRows(Func<Block<double>> design, SparseRows rows, double[] ownVariance) : NewPoints
{
    public SparseRows Rows => rows;

    public double[] OwnVariance => ownVariance;

    public override double[] PriorVariance { get; } = [.. rows.SquaredLengths().Zip(ownVariance, (a, b) => a + b)];

    public override Block<double> Covariances()
    {
        Block<double> root = design(), covariances = Block<double>.Create(rows.Count, root.Rows);
        Product.Multiply(covariances, Loadings(), root.Transposed);
        return covariances;
    }

    public override Block<double> Loadings() => rows.ToBlock();
}

/// <summary>Points with X = H P⁻¹ Aᵀ diag(1/σ), for the sparse rows H, each times its scale if there are any.</summary>
/// <remarks>
/// With the blocks eliminated, a row h has a part in its block and the shared part r. Its covariance with a variable
/// is r V r′, plus h D⁻¹ a′ if they are in one block. The near part of X W Xᵀ is multiplied out in those two terms.
/// </remarks>
internal sealed class ProjectedPoints(ProjectedPosterior posterior, SparseRows rows, double[]? rowScale) : Points
{
    /// <summary>The far columns are shared between this many sums.</summary>
    private const int Parts = 4;

    private readonly ArrowFactor factor = posterior.Weights.Factor;
    private readonly BlockPattern pattern = posterior.Weights.Factor.Pattern;

    public override double[] Apply(double[] weights)
    {
        var result = new double[rows.Count];
        rows.Apply(posterior.Solve(weights), result);
        return Scaled(result);
    }

    public override double[] Quadratic(PairWeights weights, Block<double>? whole, CancellationToken cancellationToken)
    {
        if (whole is not null)
        {
            return InFull().Quadratic(weights, whole, cancellationToken);
        }

        double[] result = SumFar(weights.Terms, cancellationToken);
        AddShared(result, AddBlocks(result, weights, cancellationToken));
        return Scaled(Scaled(result));
    }

    private double[] Scaled(double[] values)
    {
        if (rowScale is not null)
        {
            Vectors.Multiply(values, values, rowScale, 1);
        }

        return values;
    }

    private DensePoints InFull()
    {
        var x = Block<double>.Create(rows.Count, posterior.Size);
        var unit = new double[posterior.Size];
        for (int j = 0; j < unit.Length; j++)
        {
            unit[j] = 1;
            Apply(unit).CopyTo(x.Column(j));
            unit[j] = 0;
        }

        return new DensePoints(posterior, x);
    }

    /// <summary>Σⱼ Xᵢⱼ (X W)ᵢⱼ over the far entries of a sample of W's columns.</summary>
    private double[] SumFar(PairTerm[] terms, CancellationToken cancellationToken)
    {
        SiteSample sample = posterior.DrawFar(terms.Select(term => term.Weights));
        double[][] sums = [.. Enumerable.Range(0, Parts).Select(_ => new double[rows.Count])];
        double[][] pulls = Array.ConvertAll(sums, _ => new double[rows.Width]);
        posterior.ForFarColumns(sample, (part, k, solved, column) =>
        {
            double[] pull = pulls[part], sum = sums[part];
            for (int n = 0, j = sample.Sites[k]; n < column.Length; n++)
            {
                double entry = 0;
                foreach (PairTerm term in terms)
                {
                    entry += term.Scale * term.Weights[j] * term.Weights[n] * NearPairs.Raise(column[n], term.Exponent);
                }

                column[n] = entry * posterior.Scale[n];
            }

            posterior.Design.ApplyTransposed(column, pull);
            factor.Solve(pull);
            for (int i = 0; i < sum.Length; i++)
            {
                sum[i] += sample.Weights[k] * rows.Dot(i, solved) * rows.Dot(i, pull);
            }
        }, cancellationToken, Parts);
        foreach (double[] other in sums[1..])
        {
            Vectors.AddScaled(sums[0], 1, other);
        }

        return sums[0];
    }

    /// <summary>
    /// Adds the near terms that go through each point's own block, and returns Q = Rᵀ W̃ R, for the rows r of the
    /// variables and W̃ = W / σσᵀ. For a new point in two blocks, the term between the two is left out.
    /// </summary>
    private Block<double> AddBlocks(double[] result, PairWeights weights, CancellationToken cancellationToken)
    {
        int shared = pattern.Shared, widest = Enumerable.Range(0, pattern.Count).Max(pattern.SizeOf);
        IndexLists pointsIn = IndexLists.OfUnions(rows.Count, pattern.Count, (point, take) =>
        {
            foreach (int column in rows.Columns[point])
            {
                take(pattern.BlockOfColumn[column]);
            }
        }).Transposed(pattern.Count);

        // A column for each of a block's weights: aᵀ W̃ R, and then aᵀ W̃ A within the block.
        var middle = Block<double>.Create(shared, shared);
        var own = Block<double>.Create(shared + widest, widest);
        var solve = new SparseSolve(factor);
        for (int b = 0; b < pattern.Count; b++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            int first = pattern.First[b], size = pattern.SizeOf(b);
            Array.Clear(own.Data, 0, size * own.ColumnStride);
            foreach (int j in pattern.Rows[b])
            {
                ReduceRowOfW(j, weights, solve);
                ReadOnlySpan<int> columns = posterior.Design.Columns[j];
                ReadOnlySpan<double> values = posterior.Design.ValuesOf(j);
                for (int k = 0; k < columns.Length; k++)
                {
                    Span<double> target =
                        columns[k] < shared ? middle.Column(columns[k]) : own.Column(columns[k] - first);
                    Vectors.AddScaled(target, values[k], solve.Reduced);
                    Vectors.AddScaled(
                        target[shared..], values[k], solve.Given.AsSpan(first, columns[k] < shared ? 0 : size));
                }
            }

            for (int a = 0; a < size; a++)
            {
                for (int k = 0; k < pattern.Touched.Length(b); k++)
                {
                    Vectors.AddScaled(
                        middle.Column(pattern.Touched[b][k]), -factor.Ties(b, a)[k], own.Column(a)[..shared]);
                }
            }

            foreach (int point in size > 0 ? pointsIn[b] : [])
            {
                solve.Solve(rows, point);
                result[point] += ThroughBlock(b, own, solve);
            }
        }

        return middle;
    }

    /// <summary>Gathers Σₙ W̃ⱼₙ aₙ over the rows near j, with the blocks eliminated.</summary>
    private void ReduceRowOfW(int j, PairWeights weights, SparseSolve solve)
    {
        NearPairs near = posterior.Near;
        solve.Clear();
        for (int k = near.Lists.Starts[j]; k < near.Lists.Starts[j + 1]; k++)
        {
            int n = near.Lists.Entries[k];
            double entry = n == j ? weights.Diagonal[j] : 0;
            foreach (PairTerm term in weights.Terms)
            {
                entry += term.Scale * term.Weights[j] * term.Weights[n] * near.Power(j, k, term.Exponent);
            }

            solve.Add(posterior.Design, n, entry * posterior.Scale[j] * posterior.Scale[n]);
        }

        solve.Eliminate();
    }

    /// <summary>2 lᵀ (Aᵀ W̃ R) V r + lᵀ (Aᵀ W̃ A) l, with l = D⁻¹ h, for the point that was solved last.</summary>
    private double ThroughBlock(int block, Block<double> own, SparseSolve solve)
    {
        Span<double> local = stackalloc double[pattern.SizeOf(block)];
        solve.Given.AsSpan(pattern.First[block], local.Length).CopyTo(local);
        Cholesky.Solve(factor.Lower(block), local);
        double sum = 0;
        for (int a = 0; a < local.Length; a++)
        {
            sum += local[a] * (2 * Vectors.Dot(solve.SharedSolution, own.Column(a))
                + Vectors.Dot(local, own.Column(a)[pattern.Shared..]));
        }

        return sum;
    }

    /// <summary>Adds r V Q V r to each point.</summary>
    private void AddShared(double[] result, Block<double> middle)
    {
        var half = Block<double>.Create(pattern.Shared, pattern.Shared);
        Product.Multiply(half, middle, factor.SharedCovariance);
        Product.Multiply(middle, factor.SharedCovariance, half);
        var solve = new SparseSolve(factor);
        double[] reduced = solve.Given;
        var used = new int[pattern.Shared];
        for (int point = 0; point < rows.Count; point++)
        {
            solve.Clear();
            solve.Add(rows, point, 1);
            solve.Eliminate();
            int count = 0;
            for (int j = 0; j < used.Length; j++)
            {
                used[count] = j;
                count += reduced[j] != 0 ? 1 : 0;
            }

            foreach (int j in used.AsSpan(0, count))
            {
                Span<double> column = middle.Column(j);
                double sum = 0;
                foreach (int i in used.AsSpan(0, count))
                {
                    sum += reduced[i] * column[i];
                }

                result[point] += reduced[j] * sum;
            }
        }
    }
}
