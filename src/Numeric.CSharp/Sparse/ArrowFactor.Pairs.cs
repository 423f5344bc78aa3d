using Wick.Numeric.Dense;

namespace Wick.Numeric.Sparse;

/// <summary>
/// Products of rows through P⁻¹. With the blocks eliminated, a row h has a part in its block and the shared part r. Its
/// covariance with a row a is r V r′, plus h D⁻¹ a′ if they are in one block.
/// </summary>
internal sealed partial class ArrowFactor
{
    /// <summary>A covariance takes about as long as this many operations of a matrix product.</summary>
    private const double EntryOperations = 500;

    public double[] Covariances(SparseRows left, SparseRows right, IndexLists lists)
    {
        var entries = new double[lists.Entries.Length];
        int[] order = IndexLists.OfSingles([.. Enumerable.Range(0, lists.Count)
            .Select(i => left.Columns[i] is [.., int last] ? pattern.BlockOfColumn[last] : 0)])
            .Transposed(pattern.Count).Entries;
        Workers.ForRanges(lists.Count, lists.Count / Tasks + 1, EntryOperations * entries.Length, (from, to) =>
        {
            var solve = new SparseSolve(this);
            foreach (int i in order.AsSpan(from..to))
            {
                solve.Solve(left, i);
                for (int k = lists.Starts[i]; k < lists.Starts[i + 1]; k++)
                {
                    entries[k] = solve.Dot(right, lists.Entries[k]);
                }
            }
        });
        return entries;
    }

    public double[] Quadratic(
        SparseRows points, IndexLists lists, Func<int, int, double> entry, CancellationToken cancellationToken)
    {
        var result = new double[points.Count];
        AddShared(points, result, AddBlocks(points, result, lists, entry, cancellationToken));
        return result;
    }

    /// <summary>
    /// Adds the terms that go through each point's own block, and returns Q = Rᵀ W R, for the rows r of the
    /// variables. For a new point in two blocks, the term between the two is left out.
    /// </summary>
    private Block<double> AddBlocks(
        SparseRows rows, double[] result, IndexLists lists, Func<int, int, double> entry,
        CancellationToken cancellationToken)
    {
        int shared = pattern.Shared, widest = Enumerable.Range(0, pattern.Count).Max(pattern.SizeOf);
        IndexLists pointsIn = IndexLists.OfUnions(rows.Count, pattern.Count, (point, take) =>
        {
            foreach (int column in rows.Columns[point])
            {
                take(pattern.BlockOfColumn[column]);
            }
        }).Transposed(pattern.Count);

        // A column for each of a block's weights: aᵀ W R, and then aᵀ W A within the block.
        var middle = Block<double>.Create(shared, shared);
        var own = Block<double>.Create(shared + widest, widest);
        var solve = new SparseSolve(this);
        for (int b = 0; b < pattern.Count; b++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            int first = pattern.First[b], size = pattern.SizeOf(b);
            Array.Clear(own.Data, 0, size * own.ColumnStride);
            foreach (int j in pattern.Rows[b])
            {
                if (j >= lists.Count)
                {
                    break;
                }

                solve.Clear();
                for (int k = lists.Starts[j]; k < lists.Starts[j + 1]; k++)
                {
                    solve.Add(Design, lists.Entries[k], entry(j, k));
                }

                solve.Eliminate();
                ReadOnlySpan<int> columns = Design.Columns[j];
                ReadOnlySpan<double> values = Design.ValuesOf(j);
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
                        middle.Column(pattern.Touched[b][k]), -Ties(b, a)[k], own.Column(a)[..shared]);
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

    /// <summary>2 lᵀ (Aᵀ W R) V r + lᵀ (Aᵀ W A) l, with l = D⁻¹ h, for the point that was solved last.</summary>
    private double ThroughBlock(int block, Block<double> own, SparseSolve solve)
    {
        Span<double> local = stackalloc double[pattern.SizeOf(block)];
        solve.Given.AsSpan(pattern.First[block], local.Length).CopyTo(local);
        Cholesky.Solve(Lower(block), local);
        double sum = 0;
        for (int a = 0; a < local.Length; a++)
        {
            sum += local[a] * (2 * Vectors.Dot(solve.SharedSolution, own.Column(a))
                + Vectors.Dot(local, own.Column(a)[pattern.Shared..]));
        }

        return sum;
    }

    /// <summary>Adds r V Q V r to each point.</summary>
    private void AddShared(SparseRows rows, double[] result, Block<double> middle)
    {
        var half = Block<double>.Create(pattern.Shared, pattern.Shared);
        Product.Multiply(half, middle, SharedCovariance);
        Product.Multiply(middle, SharedCovariance, half);
        var solve = new SparseSolve(this);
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
