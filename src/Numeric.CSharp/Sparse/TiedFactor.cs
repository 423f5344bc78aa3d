using Wick.Numeric.Dense;

namespace Wick.Numeric.Sparse;

/// <summary>
/// The precision of weights with a <see cref="WeightPrior"/>, by any factorization, which sees G as further rows with
/// unit precision. One weight of each set that sums to zero is anchored by a unit precision, so that P is definite. An
/// update of low rank then imposes the sums and takes the anchors away, exactly: Σ = P⁻¹ − U S Uᵀ, with S = +1 for each
/// sum and −1 for each anchor.
/// </summary>
internal sealed class TiedFactor : IFactorization
{
    private readonly IFactorization inner;

    /// <summary>K: the sums, and then the anchors.</summary>
    private readonly SparseRows updates;
    private readonly int sums;

    /// <summary>The L of K P⁻¹ Kᵀ − diag(anchors) = L S Lᵀ.</summary>
    private readonly Block<double> lower;

    /// <summary>U = P⁻¹ Kᵀ L⁻ᵀ.</summary>
    private readonly Block<double> basis;

    public TiedFactor(IFactorPattern pattern, SparseRows design, WeightPrior prior)
    {
        double[] diagonal = prior.Diagonal();
        Array.ForEach(prior.ZeroSums, set => diagonal[set[0]] = 1);
        (Design, sums) = (design, prior.ZeroSums.Length);
        inner = pattern.NewFactorization(design.Above(prior.Rows), diagonal);
        updates = SparseRows.Of(2 * sums, design.Width, (k, take) =>
            Array.ForEach(k < sums ? prior.ZeroSums[k] : prior.ZeroSums[k - sums][..1], weight => take(weight, 1)));
        (lower, basis) = (Block<double>.Create(Rank, Rank), Block<double>.Create(design.Width, Rank));
    }

    public SparseRows Design { get; }

    /// <summary>With a constant for each sum, which the prior's own has too.</summary>
    public double HalfLogDeterminant => inner.HalfLogDeterminant + Cholesky.HalfLogDeterminant(lower);

    public ArrowFactor? Blocks => null;

    private int Rank => 2 * sums;

    public bool TryFactor(ReadOnlySpan<double> precision, double[] variances, CancellationToken cancellationToken)
    {
        var all = new double[inner.Design.Count];
        double[] withTies = [.. precision, .. Enumerable.Repeat(1.0, all.Length - Design.Count)];
        if (!inner.TryFactor(withTies, all, cancellationToken))
        {
            return false;
        }

        for (int k = 0; k < Rank; k++)
        {
            var solved = new double[Design.Width];
            updates.AddTo(solved, k, 1);
            inner.Solve(solved);
            solved.CopyTo(basis.Column(k));
            updates.Apply(solved, lower.Column(k));
            lower[k, k] -= k < sums ? 0 : 1;
        }

        if (!Cholesky.TryFactorSigned(lower, sums, cancellationToken))
        {
            return false;
        }

        Triangular.SolveRows(basis, lower);
        Block<double> along = Along(Design);
        for (int i = 0; i < Design.Count; i++)
        {
            variances[i] = all[i] - Signed(along.Column(i), along.Column(i));
        }

        return true;
    }

    public void Solve(double[] vector)
    {
        var along = new double[Rank];
        Product.Apply(basis.Transposed, vector, along);
        inner.Solve(vector);
        Subtract(vector, along);
    }

    public void Draw(double[] vector, Random random)
    {
        // The draw is conditioned on the sums, and is given the variance that the anchors took.
        inner.Draw(vector, random);
        double[] along =
            [.. Enumerable.Range(0, Rank).Select(k => k < sums ? updates.Dot(k, vector) : Normals.Next(random))];
        Triangular.Solve(lower.Slice(0, 0, sums, sums), along.AsSpan(0, sums));
        Subtract(vector, along);
    }

    public double Inverse(int j, int k)
    {
        double entry = inner.Inverse(j, k);
        for (int a = 0; a < Rank; a++)
        {
            entry -= (a < sums ? 1 : -1) * basis[j, a] * basis[k, a];
        }

        return entry;
    }

    public double[] Covariances(SparseRows left, SparseRows right, IndexLists lists)
    {
        double[] entries = inner.Covariances(left, right, lists);
        Block<double> ofLeft = Along(left), ofRight = Along(right);
        for (int i = 0; i < lists.Count && sums > 0; i++)
        {
            for (int k = lists.Starts[i]; k < lists.Starts[i + 1]; k++)
            {
                entries[k] -= Signed(ofLeft.Column(i), ofRight.Column(lists.Entries[k]));
            }
        }

        return entries;
    }

    /// <summary>With M = Aᵀ W A, the update takes h (P⁻¹ + Σ) M U S Uᵀ hᵀ from h P⁻¹ M P⁻¹ hᵀ.</summary>
    public double[] Quadratic(
        SparseRows points, IndexLists lists, Func<int, int, double> entry, CancellationToken cancellationToken)
    {
        double[] result = inner.Quadratic(points, lists, entry, cancellationToken);
        Block<double> along = Along(Design), weighted = Block<double>.Create(Rank, Design.Count), own = Along(points);
        for (int j = 0; j < lists.Count && sums > 0; j++)
        {
            for (int k = lists.Starts[j]; k < lists.Starts[j + 1]; k++)
            {
                Vectors.AddScaled(weighted.Column(j), entry(j, k), along.Column(lists.Entries[k]));
            }
        }

        for (int a = 0; a < Rank; a++)
        {
            var plain = new double[Design.Width];
            Design.ApplyTransposed(weighted.RowToArray(a), plain);
            double[] updated = [.. plain];
            inner.Solve(plain);
            Solve(updated);
            for (int i = 0; i < result.Length; i++)
            {
                result[i] -= (a < sums ? 1 : -1) * own[a, i] * (points.Dot(i, plain) + points.Dot(i, updated));
            }
        }

        return result;
    }

    /// <summary>Uᵀ h for each row h, as a column.</summary>
    private Block<double> Along(SparseRows rows)
    {
        Block<double> along = Block<double>.Create(Rank, rows.Count), byWeight = basis.Transposed.Clone();
        for (int i = 0; i < rows.Count && sums > 0; i++)
        {
            for (int k = rows.Columns.Starts[i]; k < rows.Columns.Starts[i + 1]; k++)
            {
                Vectors.AddScaled(along.Column(i), rows.Values[k], byWeight.Column(rows.Columns.Entries[k]));
            }
        }

        return along;
    }

    /// <summary>xᵀ S y.</summary>
    private double Signed(ReadOnlySpan<double> x, ReadOnlySpan<double> y) =>
        Vectors.Dot(x[..sums], y) - Vectors.Dot(x[sums..], y[sums..]);

    /// <summary>vector ← vector − U S along.</summary>
    private void Subtract(double[] vector, double[] along)
    {
        for (int a = 0; a < Rank; a++)
        {
            Vectors.AddScaled(vector, a < sums ? -along[a] : along[a], basis.Column(a));
        }
    }
}
