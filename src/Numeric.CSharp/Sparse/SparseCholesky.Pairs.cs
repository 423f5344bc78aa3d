using Wick.Numeric.Dense;

namespace Wick.Numeric.Sparse;

/// <summary>
/// Products of rows through P⁻¹. L⁻¹ h has entries only on the paths from the supernodes of h to the root, and an entry
/// of P⁻¹ h needs only those on its own path. Rows that start close together share paths, and are solved as a batch.
/// </summary>
internal sealed partial class SparseCholesky
{
    /// <summary>The rows of a batch: whole register tiles, and few enough to lie close together.</summary>
    private const int BatchSize = 48;

    /// <summary>Batches are shared between threads in this many ranges.</summary>
    private const int Tasks = 4;

    public double[] Covariances(SparseRows left, SparseRows right, IndexLists lists)
    {
        var entries = new double[lists.Entries.Length];

        // A point's own variance can usually be read off the selected inverse.
        int[] unknown = [.. Enumerable.Range(0, lists.Count).Where(row =>
            lists[row] is not [int only]
            || double.IsNaN(entries[lists.Starts[row]] = Selected(left, row, right, only)))];
        ForBatches(left, unknown, (batch, rows) =>
        {
            foreach (int row in rows)
            {
                foreach (int other in lists[row])
                {
                    batch.Reach(right.Columns[other]);
                }
            }

            batch.Backward();
            for (int b = 0; b < rows.Length; b++)
            {
                for (int k = lists.Starts[rows[b]]; k < lists.Starts[rows[b] + 1]; k++)
                {
                    entries[k] = batch.Dot(b, right, lists.Entries[k]);
                }
            }
        });
        return entries;
    }

    /// <summary>
    /// yᵀ Q y for y = L⁻¹ h and Q = L⁻¹ Aᵀ W A L⁻ᵀ, which is needed only between a supernode and its path. For a new
    /// point on two paths, the term between their separate parts is left out.
    /// </summary>
    public double[] Quadratic(
        SparseRows points, IndexLists lists, Func<int, int, double> entry, CancellationToken cancellationToken)
    {
        Block<double>[] middle = [.. Enumerable.Range(0, pattern.Count)
            .Select(node => Block<double>.Create(pattern.PathLengths[node], pattern.SizeOf(node)))];
        Batch own = new(this), weighted = new(this);
        foreach (int[] rows in Batches(Design, [.. Enumerable.Range(0, lists.Count)]))
        {
            cancellationToken.ThrowIfCancellationRequested();
            own.Whiten(Design, rows);
            weighted.Clear();
            for (int b = 0; b < rows.Length; b++)
            {
                weighted.Reach(Design.Columns[rows[b]]);
                for (int k = lists.Starts[rows[b]]; k < lists.Starts[rows[b] + 1]; k++)
                {
                    weighted.Add(b, Design, lists.Entries[k], entry(rows[b], k));
                }
            }

            weighted.Forward();
            foreach (int node in own.Nodes)
            {
                Product.MultiplyOften(middle[node], weighted.Path(node).Transposed, own.Of(node), 1, true);
            }
        }

        var result = new double[points.Count];
        ForBatches(points, [.. Enumerable.Range(0, points.Count)], (batch, rows) =>
        {
            cancellationToken.ThrowIfCancellationRequested();
            var sums = new double[BatchSize];
            foreach (int node in batch.Nodes)
            {
                // An ancestor counts on both sides of the diagonal, and the supernode itself once.
                Block<double> path = batch.Path(node), product = Block<double>.Create(BatchSize, pattern.SizeOf(node));
                Vectors.Scale(path.Data.AsSpan(0, BatchSize * product.Columns), 0.5);
                Product.MultiplyOften(product, path, middle[node]);
                for (int j = 0; j < product.Columns; j++)
                {
                    Vectors.AddProduct(sums, product.Column(j), batch.Of(node).Column(j), 2);
                }
            }

            for (int b = 0; b < rows.Length; b++)
            {
                result[rows[b]] = sums[b];
            }
        });
        return result;
    }

    private static int[][] Batches(SparseRows rows, int[] order)
    {
        Array.Sort(Array.ConvertAll(order, row => rows.Columns[row] is [int first, ..] ? first : 0), order);
        return [.. order.Chunk(BatchSize)];
    }

    /// <summary>The covariance of two rows from the selected inverse; NaN if that lacks an entry.</summary>
    private double Selected(SparseRows left, int row, SparseRows right, int other)
    {
        double sum = 0;
        for (int a = left.Columns.Starts[row]; a < left.Columns.Starts[row + 1]; a++)
        {
            for (int b = right.Columns.Starts[other]; b < right.Columns.Starts[other + 1]; b++)
            {
                sum += left.Values[a] * right.Values[b] * Inverse(left.Columns.Entries[a], right.Columns.Entries[b]);
            }
        }

        return sum;
    }

    /// <summary>Visits some rows of a matrix in batches, each of which holds L⁻¹ of its rows.</summary>
    private void ForBatches(SparseRows rows, int[] chosen, Action<Batch, int[]> visit)
    {
        int[][] batches = Batches(rows, chosen);
        double operations = 10.0 * chosen.Length * tallest * tallest;
        Workers.ForRanges(batches.Length, batches.Length / Tasks + 1, operations, (from, to) =>
        {
            var batch = new Batch(this);
            foreach (int[] own in batches[from..to])
            {
                batch.Whiten(rows, own);
                visit(batch, own);
            }
        });
    }

    /// <summary>Some vectors side by side, held only at the supernodes that they have reached.</summary>
    private sealed class Batch(SparseCholesky factor)
    {
        private readonly SupernodePattern pattern = factor.pattern;

        /// <summary>One more than the place of each column in the room; zero if it has not been reached.</summary>
        private readonly int[] places = new int[factor.Design.Width];
        private readonly double[] scratch = new double[BatchSize * factor.pattern.PathLengths.Max()];
        private double[] room = [];
        private int used;

        public List<int> Nodes { get; } = [];

        public Block<double> Of(int node) =>
            new(room, (places[pattern.First[node]] - 1) * BatchSize, BatchSize, pattern.SizeOf(node), 1, BatchSize);

        public void Clear()
        {
            Nodes.ForEach(node => places.AsSpan(pattern.First[node], pattern.SizeOf(node)).Clear());
            Nodes.Clear();
            Array.Clear(room, 0, used * BatchSize);
            used = 0;
        }

        /// <summary>Makes room for some columns and all their ancestors.</summary>
        public void Reach(ReadOnlySpan<int> columns)
        {
            foreach (int column in columns)
            {
                if (places[column] == 0)
                {
                    Reach(pattern.NodeOf[column]);
                }
            }
        }

        public void Add(int vector, SparseRows rows, int row, double scale)
        {
            Reach(rows.Columns[row]);
            for (int k = rows.Columns.Starts[row]; k < rows.Columns.Starts[row + 1]; k++)
            {
                At(rows.Columns.Entries[k])[vector] += scale * rows.Values[k];
            }
        }

        public double Dot(int vector, SparseRows rows, int row)
        {
            double sum = 0;
            for (int k = rows.Columns.Starts[row]; k < rows.Columns.Starts[row + 1]; k++)
            {
                sum += rows.Values[k] * room[(places[rows.Columns.Entries[k]] - 1) * BatchSize + vector];
            }

            return sum;
        }

        /// <summary>Starts again with L⁻¹ of some rows.</summary>
        public void Whiten(SparseRows rows, int[] chosen)
        {
            Clear();
            for (int b = 0; b < chosen.Length; b++)
            {
                Add(b, rows, chosen[b], 1);
            }

            Forward();
        }

        /// <summary>Multiplies by L⁻¹.</summary>
        public void Forward()
        {
            Nodes.Sort();
            foreach (int node in Nodes)
            {
                int[] columns = pattern.Fronts[node];
                Block<double> front = Scratch(columns.Length), own = Of(node);
                Product.MultiplyOften(front, own, factor.Panel(factor.steps, node).Transposed);
                front.Slice(0, 0, BatchSize, own.Columns).CopyTo(own);
                for (int i = own.Columns; i < columns.Length; i++)
                {
                    Vectors.AddScaled(At(columns[i]), 1, front.Column(i));
                }
            }
        }

        /// <summary>Multiplies by L⁻ᵀ.</summary>
        public void Backward()
        {
            foreach (int node in Nodes.OrderDescending())
            {
                int[] columns = pattern.Fronts[node];
                Block<double> front = Scratch(columns.Length);
                for (int i = 0; i < columns.Length; i++)
                {
                    At(columns[i]).CopyTo(front.Column(i));
                }

                Product.MultiplyOften(Of(node), front, factor.Panel(factor.steps, node));
            }
        }

        /// <summary>A copy of the entries at a supernode and then at its ancestors, until the next call.</summary>
        public Block<double> Path(int node)
        {
            Block<double> path = Scratch(pattern.PathLengths[node]);
            for (int first = 0; node < pattern.Count; first += pattern.SizeOf(node), node = pattern.Parents[node])
            {
                Of(node).CopyTo(path.Slice(0, first, BatchSize, pattern.SizeOf(node)));
            }

            return path;
        }

        private void Reach(int node)
        {
            for (; node < pattern.Count && places[pattern.First[node]] == 0; node = pattern.Parents[node])
            {
                Nodes.Add(node);
                for (int column = pattern.First[node]; column < pattern.First[node + 1]; column++)
                {
                    places[column] = ++used;
                }
            }

            if (room.Length < used * BatchSize)
            {
                Array.Resize(ref room, 2 * used * BatchSize);
            }
        }

        private Span<double> At(int column) => room.AsSpan((places[column] - 1) * BatchSize, BatchSize);

        private Block<double> Scratch(int columns) => new(scratch, 0, BatchSize, columns, 1, BatchSize);
    }
}
