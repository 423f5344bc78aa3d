using System.Runtime.CompilerServices;
using Wick.Numeric.Dense;

namespace Wick.Numeric.Sparse;

/// <summary>
/// P = I + Aᵀ T A for a <see cref="BlockPattern"/>, factored. A block has the precision D and the ties B to the shared
/// columns that it touches. With E = B D⁻¹, the shared weights have the precision S = P_shared − Σ E Bᵀ, and given them
/// each block is independent, with covariance D⁻¹ and a mean that moves by −Eᵀ.
/// </summary>
internal sealed partial class ArrowFactor : IFactorization
{
    /// <summary>Rows, and blocks, are shared between threads in this many ranges.</summary>
    private const int Tasks = 8;

    private readonly BlockPattern pattern;
    private readonly double[]? diagonal;

    // Each block has a panel in each, with a column for each of its weights and a row for each slot. The first has E
    // above D⁻¹, the second B above D and then its Cholesky factor, and the third the entries of P⁻¹.
    private readonly double[] solved;
    private readonly double[] gathered;
    private readonly double[] inverted;

    /// <summary>Room for the factors of a design, which has the pattern's own entries with other values.</summary>
    public ArrowFactor(BlockPattern pattern, SparseRows design, double[]? diagonal)
    {
        (this.pattern, Design, this.diagonal) = (pattern, design, diagonal);
        int length = pattern.PanelStarts[^1];
        (solved, gathered, inverted) = (new double[length], new double[length], new double[length]);
        SharedLower = Block<double>.Create(pattern.Shared, pattern.Shared);
        SharedCovariance = Block<double>.Create(pattern.Shared, pattern.Shared);
    }

    public BlockPattern Pattern => pattern;

    public SparseRows Design { get; }

    public ArrowFactor Blocks => this;

    /// <summary>The Cholesky factor of S.</summary>
    public Block<double> SharedLower { get; }

    /// <summary>V = S⁻¹, in full.</summary>
    public Block<double> SharedCovariance { get; }

    public double HalfLogDeterminant { get; private set; }

    /// <summary>The Cholesky factor of a block's D.</summary>
    public Block<double> Lower(int block) => new(
        gathered, pattern.PanelStarts[block] + pattern.Touched.Length(block), pattern.SizeOf(block),
        pattern.SizeOf(block), 1, pattern.HeightOf(block));

    /// <summary>A column of E, with an entry for each shared column that the block touches, and then of D⁻¹.</summary>
    public Span<double> Ties(int block, int weight) => Column(solved, block, weight);

    public bool TryFactor(ReadOnlySpan<double> precision, double[] variances, CancellationToken cancellationToken)
    {
        // S is gathered in an upper triangle, where V will be.
        Array.Clear(SharedCovariance.Data);
        Array.Clear(gathered);
        Array.Clear(solved);
        HalfLogDeterminant = 0;
        Gather(precision);
        for (int b = 0; b < pattern.Count; b++)
        {
            if (!TryEliminate(b))
            {
                return false;
            }
        }

        SharedCovariance.Transposed.CopyTo(SharedLower);
        if (!TryFactorWithPrior(SharedLower, 0, cancellationToken))
        {
            return false;
        }

        if (pattern.Shared > 0)
        {
            Block<double> inverse = SharedLower.Clone();
            Triangular.Invert(inverse, cancellationToken: cancellationToken);
            Triangular.Gram(inverse, SharedCovariance);
            Product.Mirror(SharedCovariance);
        }

        FindVariances(variances);
        return true;
    }

    public double Inverse(int j, int k)
    {
        (j, k) = (Math.Min(j, k), Math.Max(j, k));
        int block = pattern.BlockOfColumn[k], slot = k < pattern.Shared || j < pattern.Dense ? j
            : j < pattern.Shared ? pattern.Touched[block].BinarySearch(j)
            : pattern.Touched.Length(block) + j - pattern.First[block];
        return k < pattern.Shared ? SharedCovariance[j, k] : Column(inverted, block, k - pattern.First[block])[slot];
    }

    public void Draw(double[] vector, Random random)
    {
        Normals.Fill(vector, random);
        Triangular.SolveTransposed(SharedLower, vector.AsSpan(0, pattern.Shared));
        for (int b = 0; b < pattern.Count; b++)
        {
            // D⁻¹ L times normals has the covariance D⁻¹.
            Triangular.Apply(Lower(b), vector.AsSpan(pattern.First[b], pattern.SizeOf(b)));
            Substitute(b, vector, vector);
        }
    }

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
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Eliminate(int block, double[] vector)
    {
        for (int first = pattern.First[block], j = first; j < pattern.First[block + 1]; j++)
        {
            if (vector[j] != 0)
            {
                pattern.AddScaled(vector, -vector[j], Ties(block, j - first), pattern.Touched[block]);
            }
        }
    }

    /// <summary>Writes a block's part of a solution whose shared part is known: D⁻¹ given − Eᵀ shared.</summary>
    public void Substitute(int block, double[] given, double[] solution)
    {
        int first = pattern.First[block];
        if (pattern.SizeOf(block) != 1)
        {
            Substitute(block, given.AsSpan(first, pattern.SizeOf(block)), solution);
            return;
        }

        Span<double> ties = Ties(block, 0);
        solution[first] = given[first] * ties[^1] - pattern.Dot(ties, pattern.Touched[block], solution);
    }

    private void Substitute(int block, ReadOnlySpan<double> given, double[] solution)
    {
        ReadOnlySpan<int> touched = pattern.Touched[block];
        Span<double> own = stackalloc double[given.Length];
        given.CopyTo(own);
        for (int a = 0; a < own.Length; a++)
        {
            Span<double> ties = Ties(block, a);
            solution[pattern.First[block] + a] =
                Vectors.Dot(own, ties[touched.Length..]) - pattern.Dot(ties, touched, solution);
        }
    }

    /// <summary>Writes the diagonal of A P⁻¹ Aᵀ, from only those entries of P⁻¹ that P has too.</summary>
    private void FindVariances(double[] ofRows)
    {
        double operations = 40.0 * Design.Values.Length * Design.Values.Length / Design.Count;
        Workers.ForRanges(pattern.Count, pattern.Count / Tasks + 1, operations, (from, to) =>
        {
            for (int b = from; b < to; b++)
            {
                Invert(b);
            }
        });
        Workers.ForRanges(Design.Count, Design.Count / Tasks + 1, operations, (from, to) =>
            FindVariances(from, to, ofRows));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> Column(double[] panels, int block, int weight)
    {
        int height = pattern.HeightOf(block);
        return panels.AsSpan(pattern.PanelStarts[block] + weight * height, height);
    }

    private bool TryFactorWithPrior(Block<double> matrix, int first, CancellationToken cancellationToken)
    {
        for (int j = 0; j < matrix.Rows; j++)
        {
            matrix[j, j] += diagonal?[first + j] ?? 1;
        }

        bool isPositive = Cholesky.TryFactor(matrix, cancellationToken);
        HalfLogDeterminant += Cholesky.HalfLogDeterminant(matrix);
        return isPositive;
    }

    private bool TryEliminate(int block)
    {
        Block<double> lower = Lower(block);
        if (!TryFactorWithPrior(lower, pattern.First[block], CancellationToken.None))
        {
            return false;
        }

        ReadOnlySpan<int> touched = pattern.Touched[block];
        for (int a = 0; a < lower.Rows; a++)
        {
            Span<double> ties = Ties(block, a), inverse = ties[touched.Length..], given = Column(gathered, block, a);
            inverse[a] = 1;
            Cholesky.Solve(lower, inverse);
            for (int c = 0; c < lower.Rows; c++)
            {
                Vectors.AddScaled(ties, inverse[c], Column(gathered, block, c)[..touched.Length]);
            }

            for (int j = 0; j < touched.Length; j++)
            {
                pattern.AddScaled(SharedCovariance.Column(touched[j]), -given[j], ties, touched[..(j + 1)]);
            }
        }

        return true;
    }

    /// <summary>Writes a block's entries of P⁻¹: −V E, above the upper triangle of D⁻¹ + Eᵀ V E.</summary>
    private void Invert(int block)
    {
        ReadOnlySpan<int> touched = pattern.Touched[block];
        for (int a = 0, own = touched.Length; a < pattern.SizeOf(block); a++)
        {
            Span<double> ties = Ties(block, a), column = Column(inverted, block, a);
            for (int k = 0; k < touched.Length; k++)
            {
                column[k] = -pattern.Dot(ties, touched, SharedCovariance.Column(touched[k]));
            }

            for (int c = 0; c <= a; c++)
            {
                column[own + c] = ties[own + c] - Vectors.Dot(column[..own], Ties(block, c));
            }
        }
    }
}
