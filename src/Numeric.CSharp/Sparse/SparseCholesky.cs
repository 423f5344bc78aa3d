using Wick.Numeric.Dense;

namespace Wick.Numeric.Sparse;

/// <summary>
/// P = L Lᵀ by supernodes, each eliminated in a dense front. A panel holds the columns of L as the step that they take
/// in L⁻¹, which is W = L₁₁⁻¹ above N = −L₂₁ W. Then Takahashi's recursion gives Z = P⁻¹ on the fronts, from the root
/// down: Z₂₁ = Z₂₂ N and Z₁₁ = Wᵀ W + Nᵀ Z₂₁.
/// </summary>
internal sealed partial class SparseCholesky : IFactorization
{
    private readonly SupernodePattern pattern;
    private readonly double[]? diagonal;
    private readonly double[] steps;
    private readonly double[] inverted;
    private readonly int[] starts;
    private readonly int tallest;

    public SparseCholesky(SupernodePattern pattern, SparseRows design, double[]? diagonal)
    {
        (this.pattern, Design, this.diagonal, starts) = (pattern, design, diagonal, new int[pattern.Count + 1]);
        for (int node = 0; node < pattern.Count; node++)
        {
            starts[node + 1] = checked(starts[node] + pattern.SizeOf(node) * pattern.Fronts[node].Length);
            tallest = Math.Max(tallest, pattern.Fronts[node].Length);
        }

        (steps, inverted) = (new double[starts[^1]], new double[starts[^1]]);
    }

    public SparseRows Design { get; }

    public double HalfLogDeterminant { get; private set; }

    public ArrowFactor? Blocks => null;

    public bool TryFactor(ReadOnlySpan<double> precision, double[] variances, CancellationToken cancellationToken)
    {
        var walk = new Walk(this, cancellationToken);
        HalfLogDeterminant = 0;
        foreach (int root in pattern.Children[pattern.Count])
        {
            if (walk.Eliminate(root, 0, precision) is null)
            {
                return false;
            }

            walk.Invert(root, 0, default, variances);
        }

        foreach (int empty in pattern.Rows[pattern.Count])
        {
            variances[empty] = 0;
        }

        return true;
    }

    public void Solve(double[] vector)
    {
        var front = new double[tallest];
        for (int node = 0; node < pattern.Count; node++)
        {
            ReadOnlySpan<int> columns = pattern.Fronts[node];
            Span<double> own = vector.AsSpan(pattern.First[node], pattern.SizeOf(node));
            if (own.ContainsAnyExcept(0))
            {
                Product.Apply(Panel(steps, node), own, front.AsSpan(0, columns.Length));
                own.Clear();
                for (int i = 0; i < columns.Length; i++)
                {
                    vector[columns[i]] += front[i];
                }
            }
        }

        SolveTransposed(vector, front);
    }

    public void Draw(double[] vector, Random random)
    {
        Normals.Fill(vector, random);
        SolveTransposed(vector, new double[tallest]);
    }

    /// <summary>An entry that the factor has too; NaN for any other.</summary>
    public double Inverse(int j, int k)
    {
        int column = Math.Min(j, k), node = pattern.NodeOf[column], own = column - pattern.First[node];
        int slot = j == k ? own : pattern.Fronts[node].AsSpan().BinarySearch(Math.Max(j, k));
        return slot < 0 ? double.NaN : inverted[starts[node] + own * pattern.Fronts[node].Length + slot];
    }

    private Block<double> Panel(double[] panels, int node) =>
        new(panels, starts[node], pattern.Fronts[node].Length, pattern.SizeOf(node), 1, pattern.Fronts[node].Length);

    /// <summary>vector ← L⁻ᵀ vector.</summary>
    private void SolveTransposed(double[] vector, double[] front)
    {
        for (int node = pattern.Count - 1; node >= 0; node--)
        {
            int[] columns = pattern.Fronts[node];
            for (int i = 0; i < columns.Length; i++)
            {
                front[i] = vector[columns[i]];
            }

            Product.Apply(Panel(steps, node).Transposed, front, vector.AsSpan(columns[0], pattern.SizeOf(node)));
        }
    }

    /// <summary>A pass up the tree of supernodes and down again, with room for one front at each depth.</summary>
    private sealed class Walk(SparseCholesky factor, CancellationToken cancellationToken)
    {
        private readonly SupernodePattern pattern = factor.pattern;
        private readonly SparseRows design = factor.Design;
        private readonly int[] slots = factor.pattern.Slots;
        private readonly int[] places = new int[factor.tallest];
        private readonly List<double[]> rooms = [];

        /// <summary>
        /// Factors a subtree. Returns the lower triangle that it leaves to its parent; null if it fails.
        /// </summary>
        public Block<double>? Eliminate(int node, int depth, ReadOnlySpan<double> precision)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Block<double> front = Front(node, depth), panel = factor.Panel(factor.steps, node);
            int size = panel.Columns, below = panel.Rows - size;
            Array.Clear(front.Data, 0, front.Rows * front.Rows);
            Gather(node, front, precision);
            foreach (int child in pattern.Children[node])
            {
                if (Eliminate(child, depth + 1, precision) is not { } left)
                {
                    return null;
                }

                ReadOnlySpan<int> into = PlacesInParent(child);
                for (int j = 0; j < into.Length; j++)
                {
                    Span<double> source = left.Column(j), target = front.Column(into[j]);
                    for (int i = j; i < into.Length; i++)
                    {
                        target[into[i]] += source[i];
                    }
                }
            }

            if (Cholesky.FactorLeading(front, size, VectorWidth.Widest, cancellationToken) < size)
            {
                return null;
            }

            Block<double> own = front.Slice(0, 0, size, size), inverse = panel.Slice(0, 0, size, size);
            factor.HalfLogDeterminant += Cholesky.HalfLogDeterminant(own);
            Triangular.Invert(own, VectorWidth.Widest, cancellationToken);
            for (int j = 0; j < size; j++)
            {
                own.Column(j)[j..].CopyTo(inverse.Column(j)[j..]);
            }

            Product.MultiplyOften(panel.Slice(size, 0, below, size), front.Slice(size, 0, below, size), inverse, -1);
            return front.Slice(size, size, below, below);
        }

        /// <summary>
        /// Finds Z on the fronts of a subtree from its parent's, and with it the variances of their rows.
        /// </summary>
        public void Invert(int node, int depth, Block<double> parent, double[] variances)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Block<double> front = Front(node, depth), panel = factor.Panel(factor.steps, node);
            int size = panel.Columns, below = panel.Rows - size;
            Block<double> known = front.Slice(size, size, below, below), found = factor.Panel(factor.inverted, node);
            ReadOnlySpan<int> from = PlacesInParent(node);
            for (int j = 0; j < below; j++)
            {
                Span<double> source = parent.Column(from[j]), target = known.Column(j);
                for (int i = 0; i < target.Length; i++)
                {
                    target[i] = source[from[i]];
                }
            }

            // With Z₂₁ below W, one product gives Z₁₁.
            Block<double> ties = found.Slice(size, 0, below, size);
            Product.MultiplyOften(ties, known, panel.Slice(size, 0, below, size));
            panel.Slice(0, 0, size, size).CopyTo(found);
            Product.MultiplyOften(front.Slice(0, 0, size, size), panel.Transposed, found);
            front.Slice(0, 0, size, size).CopyTo(found);
            ties.CopyTo(front.Slice(size, 0, below, size));
            ties.Transposed.CopyTo(front.Slice(0, size, size, below));
            foreach (int row in pattern.Rows[node])
            {
                variances[row] = VarianceOf(row, front);
            }

            foreach (int child in pattern.Children[node])
            {
                Invert(child, depth + 1, front, variances);
            }
        }

        private Block<double> Front(int node, int depth)
        {
            int height = pattern.Fronts[node].Length;
            if (depth == rooms.Count)
            {
                rooms.Add([]);
            }

            if (rooms[depth].Length < height * height)
            {
                rooms[depth] = new double[height * height];
            }

            return new(rooms[depth], 0, height, height, 1, height);
        }

        private ReadOnlySpan<int> PlacesInParent(int node)
        {
            ReadOnlySpan<int> below = pattern.Below(node);
            for (int i = 0, place = 0; i < below.Length; i++)
            {
                ReadOnlySpan<int> rest = pattern.Fronts[pattern.Parents[node]].AsSpan(place);
                place += rest[0] == below[i] ? 0 : rest.IndexOf(below[i]);
                places[i] = place++;
            }

            return places.AsSpan(0, below.Length);
        }

        /// <summary>Adds the prior's diagonal and a supernode's own rows to the lower triangle of its front.</summary>
        private void Gather(int node, Block<double> front, ReadOnlySpan<double> precision)
        {
            for (int j = 0; j < pattern.SizeOf(node); j++)
            {
                front[j, j] = factor.diagonal?[pattern.First[node] + j] ?? 1;
            }

            foreach (int row in pattern.Rows[node])
            {
                ReadOnlySpan<double> values = design.ValuesOf(row);
                ReadOnlySpan<int> own = slots.AsSpan(design.Columns.Starts[row], values.Length);
                for (int j = 0; j < own.Length; j++)
                {
                    Span<double> column = front.Column(own[j]);
                    double scale = precision[row] * values[j];
                    for (int i = j; i < own.Length; i++)
                    {
                        column[own[i]] += scale * values[i];
                    }
                }
            }
        }

        private double VarianceOf(int row, Block<double> front)
        {
            ReadOnlySpan<double> values = design.ValuesOf(row);
            ReadOnlySpan<int> own = slots.AsSpan(design.Columns.Starts[row], values.Length);
            double variance = 0;
            for (int j = 0; j < own.Length; j++)
            {
                Span<double> column = front.Column(own[j]);
                double sum = 0;
                for (int i = 0; i < j; i++)
                {
                    sum += values[i] * column[own[i]];
                }

                variance += values[j] * (2 * sum + values[j] * column[own[j]]);
            }

            return variance;
        }
    }
}
