using Wick.Numeric.Dense;

namespace Wick.Numeric.Sparse;

/// <summary>
/// P = I + Aᵀ T A for a <see cref="BlockPattern"/>, factored. A block has the precision D and the ties B to the shared
/// columns that it touches. With E = B D⁻¹, the shared weights have the precision S = P_shared − Σ E Bᵀ, and given them
/// each block is independent, with covariance D⁻¹ and a mean that moves by −Eᵀ.
/// </summary>
internal sealed class ArrowFactor
{
    private readonly BlockPattern pattern;

    /// <summary>For each block, D's Cholesky factor, D⁻¹ and E, one after the other.</summary>
    private readonly double[] entries;
    private readonly int[] starts;

    /// <summary>Room for the factors of a design, which has the pattern's own entries with other values.</summary>
    public ArrowFactor(BlockPattern pattern, SparseRows design)
    {
        (this.pattern, Design, starts) = (pattern, design, new int[pattern.Count + 1]);
        for (int b = 0; b < pattern.Count; b++)
        {
            starts[b + 1] =
                checked(starts[b] + pattern.SizeOf(b) * (2 * pattern.SizeOf(b) + pattern.Touched.Length(b)));
        }

        entries = new double[starts[^1]];
        SharedLower = Block<double>.Create(pattern.Shared, pattern.Shared);
        SharedCovariance = Block<double>.Create(pattern.Shared, pattern.Shared);
    }

    public BlockPattern Pattern => pattern;

    public SparseRows Design { get; }

    /// <summary>The Cholesky factor of S.</summary>
    public Block<double> SharedLower { get; }

    /// <summary>V = S⁻¹, in full.</summary>
    public Block<double> SharedCovariance { get; }

    public double HalfLogDeterminant { get; private set; }

    /// <summary>The Cholesky factor of a block's D.</summary>
    public Block<double> Lower(int block) => Part(block, 0, pattern.SizeOf(block));

    /// <summary>D⁻¹.</summary>
    public Block<double> Inverse(int block) => Part(block, 1, pattern.SizeOf(block));

    /// <summary>E, with a row for each shared column that the block touches.</summary>
    public Block<double> Ties(int block) => Part(block, 2, pattern.Touched.Length(block));

    /// <summary>Factors P for the diagonal T. Returns false if P is not positive definite.</summary>
    public bool TryFactor(ReadOnlySpan<double> precision, CancellationToken cancellationToken)
    {
        // S is gathered in an upper triangle, where V will be.
        Block<double> upper = SharedCovariance;
        Array.Clear(upper.Data);
        Array.Clear(entries);
        HalfLogDeterminant = 0;
        var slots = new int[pattern.Shared];
        double[] given = [];
        for (int b = 0; b < pattern.Count; b++)
        {
            Gather(b, precision, slots);
            if (!TryEliminate(b, ref given))
            {
                return false;
            }
        }

        upper.Transposed.CopyTo(SharedLower);
        for (int j = 0; j < pattern.Shared; j++)
        {
            SharedLower[j, j] += 1;
        }

        if (!Cholesky.TryFactor(SharedLower, cancellationToken))
        {
            return false;
        }

        HalfLogDeterminant += Cholesky.HalfLogDeterminant(SharedLower);
        if (pattern.Shared > 0)
        {
            Block<double> inverse = SharedLower.Clone();
            Triangular.Invert(inverse, cancellationToken: cancellationToken);
            Triangular.Gram(inverse, SharedCovariance);
            Product.Mirror(SharedCovariance);
        }

        return true;
    }

    /// <summary>vector ← P⁻¹ vector.</summary>
    public void Solve(double[] vector)
    {
        for (int b = 0; b < pattern.Count; b++)
        {
            Eliminate(b, vector);
        }

        Cholesky.Solve(SharedLower, vector.AsSpan(0, pattern.Shared));
        for (int b = 0; b < pattern.Count; b++)
        {
            Substitute(b, vector, vector);
        }
    }

    /// <summary>Takes E times a block's part of a vector from its shared part.</summary>
    public void Eliminate(int block, double[] vector)
    {
        ReadOnlySpan<int> touched = pattern.Touched[block];
        Block<double> ties = Ties(block);
        for (int a = 0; a < ties.Columns; a++)
        {
            double own = vector[pattern.First[block] + a];
            Span<double> column = ties.Column(a);
            for (int k = 0; k < touched.Length && own != 0; k++)
            {
                vector[touched[k]] -= own * column[k];
            }
        }
    }

    /// <summary>Writes a block's part of a solution whose shared part is known: D⁻¹ given − Eᵀ shared.</summary>
    public void Substitute(int block, double[] given, double[] solution)
    {
        int first = pattern.First[block], size = pattern.SizeOf(block);
        Span<double> own = stackalloc double[size];
        Block<double> inverse = Inverse(block), ties = Ties(block);
        for (int a = 0; a < size; a++)
        {
            own[a] = Vectors.Dot(inverse.Column(a), given.AsSpan(first, size))
                - Dot(ties.Column(a), pattern.Touched[block], solution);
        }

        own.CopyTo(solution.AsSpan(first));
    }

    /// <summary>Writes the diagonals of A P⁻¹ Aᵀ and of P⁻¹, from only those entries of P⁻¹ that P has too.</summary>
    public void FindVariances(double[] ofRows, double[] ofWeights)
    {
        SharedCovariance.Diagonal().CopyTo(ofWeights, 0);
        double operations = 40.0 * Design.Values.Length * Design.Values.Length / Design.Count;
        Workers.ForRanges(pattern.Count, pattern.Count / 8 + 1, operations, (from, to) =>
        {
            // A column for each of a block's weights: its covariances with the shared weights, and then with its own.
            int widest = Enumerable.Range(from, to - from).Max(pattern.SizeOf);
            var covariances = Block<double>.Create(pattern.Shared + widest, widest);
            for (int b = from; b < to; b++)
            {
                FindCovariances(b, covariances);
                for (int a = 0; a < pattern.SizeOf(b); a++)
                {
                    ofWeights[pattern.First[b] + a] = covariances[pattern.Shared + a, a];
                }

                foreach (int row in pattern.Rows[b])
                {
                    ofRows[row] = VarianceOf(row, covariances);
                }
            }
        });
    }

    /// <summary>Σ valuesₖ vector[indicesₖ], where the indices start with the dense columns.</summary>
    private double Dot(ReadOnlySpan<double> values, ReadOnlySpan<int> indices, ReadOnlySpan<double> vector)
    {
        int dense = Math.Min(pattern.Dense, indices.Length);
        double sum = Vectors.Dot(values[..dense], vector);
        for (int k = dense; k < indices.Length; k++)
        {
            sum += values[k] * vector[indices[k]];
        }

        return sum;
    }

    private Block<double> Part(int block, int place, int rows)
    {
        int size = pattern.SizeOf(block);
        return new Block<double>(entries, starts[block] + place * size * size, rows, size, 1, rows);
    }

    /// <summary>Adds scale × left rightᵀ to the upper triangle of S, at some rising indices.</summary>
    private void AddToShared(
        ReadOnlySpan<int> indices, ReadOnlySpan<double> left, ReadOnlySpan<double> right, double scale)
    {
        for (int j = 0; j < indices.Length; j++)
        {
            Span<double> column = SharedCovariance.Column(indices[j]);
            double weight = scale * right[j];
            int dense = Math.Min(pattern.Dense, j + 1);
            Vectors.AddScaled(column, weight, left[..dense]);
            for (int i = dense; i <= j; i++)
            {
                column[indices[i]] += weight * left[i];
            }
        }
    }

    /// <summary>Adds a block's rows to D, to B, which is held where E will be, and to S.</summary>
    private void Gather(int block, ReadOnlySpan<double> precision, int[] slots)
    {
        Block<double> lower = Lower(block), ties = Ties(block);
        ReadOnlySpan<int> touched = pattern.Touched[block];
        for (int k = 0; k < touched.Length; k++)
        {
            slots[touched[k]] = k;
        }

        int first = pattern.First[block];
        foreach (int row in pattern.Rows[block])
        {
            ReadOnlySpan<int> columns = Design.Columns[row];
            ReadOnlySpan<double> values = Design.ValuesOf(row);
            int shared = pattern.SharedIn(row);
            AddToShared(columns[..shared], values, values, precision[row]);
            for (int j = shared; j < columns.Length; j++)
            {
                double weight = precision[row] * values[j];
                Span<double> tie = ties.Column(columns[j] - first);
                for (int i = 0; i < shared; i++)
                {
                    tie[slots[columns[i]]] += weight * values[i];
                }

                for (int i = j; i < columns.Length; i++)
                {
                    lower[columns[i] - first, columns[j] - first] += weight * values[i];
                }
            }
        }
    }

    private bool TryEliminate(int block, ref double[] given)
    {
        Block<double> lower = Lower(block), inverse = Inverse(block), ties = Ties(block);
        for (int a = 0; a < lower.Rows; a++)
        {
            lower[a, a] += 1;
        }

        if (!Cholesky.TryFactor(lower))
        {
            return false;
        }

        HalfLogDeterminant += Cholesky.HalfLogDeterminant(lower);
        int height = ties.Rows, count = height * ties.Columns;
        given = given.Length < count ? new double[2 * count] : given;
        entries.AsSpan(ties.Offset, count).CopyTo(given);
        entries.AsSpan(ties.Offset, count).Clear();
        for (int a = 0; a < lower.Rows; a++)
        {
            inverse[a, a] = 1;
            Cholesky.Solve(lower, inverse.Column(a));
            for (int c = 0; c < lower.Rows; c++)
            {
                Vectors.AddScaled(ties.Column(a), inverse[c, a], given.AsSpan(c * height, height));
            }

            AddToShared(pattern.Touched[block], ties.Column(a), given.AsSpan(a * height), -1);
        }

        return true;
    }

    /// <summary>−V E at the shared columns that a block touches, and D⁻¹ + Eᵀ V E after the shared columns.</summary>
    private void FindCovariances(int block, Block<double> covariances)
    {
        ReadOnlySpan<int> touched = pattern.Touched[block];
        Block<double> ties = Ties(block), inverse = Inverse(block);
        for (int a = 0; a < ties.Columns; a++)
        {
            Span<double> column = covariances.Column(a);
            foreach (int shared in touched)
            {
                column[shared] = -Dot(ties.Column(a), touched, SharedCovariance.Column(shared));
            }

            for (int c = 0; c <= a; c++)
            {
                column[pattern.Shared + c] = inverse[c, a] - Dot(ties.Column(c), touched, column);
            }
        }
    }

    private double VarianceOf(int row, Block<double> covariances)
    {
        ReadOnlySpan<int> columns = Design.Columns[row];
        ReadOnlySpan<double> values = Design.ValuesOf(row);
        int shared = pattern.SharedIn(row), first = pattern.First[pattern.BlockOfRow[row]];
        double variance = 0;
        for (int j = 0; j < columns.Length; j++)
        {
            Span<double> column =
                j < shared ? SharedCovariance.Column(columns[j]) : covariances.Column(columns[j] - first);
            double before = Dot(values, columns[..Math.Min(j, shared)], column);
            for (int i = shared; i < j; i++)
            {
                before += values[i] * column[pattern.Shared + columns[i] - first];
            }

            int own = j < shared ? columns[j] : pattern.Shared + columns[j] - first;
            variance += values[j] * (2 * before + values[j] * column[own]);
        }

        return variance;
    }
}
