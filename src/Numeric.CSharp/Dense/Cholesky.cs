using System.Numerics;

namespace Wick.Numeric.Dense;

/// <summary>A = L Lᵀ in place, in N³/3 operations. Only the lower triangle is read or written.</summary>
internal static class Cholesky
{
    /// <summary>Returns false, leaving A spoilt, if A is not positive definite.</summary>
    public static bool TryFactor(Block<double> a, CancellationToken cancellationToken = default) =>
        FactorLeading(a, a.Rows, VectorWidth.Widest, cancellationToken) == a.Rows;

    /// <summary>A = L S Lᵀ, where S has +1 for the first <paramref name="positives"/> pivots and then −1.</summary>
    public static bool TryFactorSigned(Block<double> a, int positives, CancellationToken cancellationToken)
    {
        if (FactorLeading(a, positives, VectorWidth.Widest, cancellationToken) < positives)
        {
            return false;
        }

        Block<double> negative = a.Slice(positives, positives, a.Rows - positives, a.Rows - positives);
        for (int j = 0; j < negative.Columns; j++)
        {
            Vectors.Scale(negative.Column(j)[j..], -1);
        }

        return TryFactor(negative, cancellationToken);
    }

    /// <summary>
    /// Factors the first <paramref name="count"/> columns and leaves their Schur complement in the rest.
    /// Returns how many pivots were positive, which is less than asked if it failed.
    /// </summary>
    public static int FactorLeading(Block<double> a, int count, VectorWidth width, CancellationToken token) =>
        a.Rows <= Triangular.Tiny ? FactorByColumns(a, count) : FactorByPanels(a, count, width, token);

    /// <summary>The same in either precision. Code that is generic in it is not precompiled.</summary>
    public static int FactorByPanels<T>(Block<T> a, int count, VectorWidth width, CancellationToken cancellationToken)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int n = a.Rows;
        if (n <= Triangular.Tiny)
        {
            Precision.InDoubles(a, wide => count = FactorByColumns(wide, count));
            return count;
        }

        int step = Triangular.StepFor(n);
        for (int k = 0; k < count; k += step)
        {
            cancellationToken.ThrowIfCancellationRequested();
            int size = Math.Min(step, count - k), rest = n - k - size;
            Block<T> pivot = a.Slice(k, k, size, size), panel = a.Slice(k + size, k, rest, size);
            int positive = FactorByPanels(pivot, size, width, cancellationToken);
            if (positive < size)
            {
                return k + positive;
            }

            if (rest > 0)
            {
                Routines<T>.For(width).Substitute(panel, pivot, T.One);
                Block<T> trailing = a.Slice(k + size, k + size, rest, rest);
                Product.MultiplyPacked(trailing, panel, panel.Transposed, -T.One, true, Shape.LowerC, width);
            }
        }

        return count;
    }

    /// <summary>
    /// The row at which A + jitter × I shows that it is not positive definite, or −1 if it is. A is kept.
    /// </summary>
    public static int FirstBadPivot(Block<double> a, double jitter, CancellationToken cancellationToken = default)
    {
        Block<double> copy = a.Clone();
        for (int i = 0; i < a.Rows; i++)
        {
            copy[i, i] += jitter;
        }

        int positive = FactorLeading(copy, a.Rows, VectorWidth.Widest, cancellationToken);
        return positive < a.Rows ? positive : -1;
    }

    /// <summary>x ← (L Lᵀ)⁻¹ x.</summary>
    public static void Solve(Block<double> lower, Span<double> x)
    {
        Triangular.Solve(lower, x);
        Triangular.SolveTransposed(lower, x);
    }

    /// <summary>Σ log Lᵢᵢ, which is half the log determinant of L Lᵀ.</summary>
    public static double HalfLogDeterminant(Block<double> lower)
    {
        double sum = 0;
        for (int i = 0; i < lower.Rows; i++)
        {
            sum += Math.Log(lower[i, i]);
        }

        return sum;
    }

    private static int FactorByColumns(Block<double> a, int count)
    {
        for (int j = 0; j < count; j++)
        {
            Span<double> column = a.Column(j);
            if (!(column[j] > 0 && column[j] < double.PositiveInfinity))
            {
                return j;
            }

            column[j] = Math.Sqrt(column[j]);
            double inverse = 1 / column[j];
            for (int i = j + 1; i < column.Length; i++)
            {
                column[i] *= inverse;
            }

            for (int k = j + 1; k < column.Length; k++)
            {
                Span<double> later = a.Column(k);
                double weight = column[k];
                for (int i = k; i < column.Length; i++)
                {
                    later[i] -= weight * column[i];
                }
            }
        }

        return count;
    }
}
