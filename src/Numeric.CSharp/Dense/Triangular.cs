using System.Numerics;

namespace Wick.Numeric.Dense;

/// <summary>
/// Work with a lower triangle L that is stored by columns. What lies above its diagonal is never used.
/// </summary>
internal static class Triangular
{
    /// <summary>Up to this size, plain loops beat packing.</summary>
    public const int Tiny = 24;

    /// <summary>The width of the panels into which a blocked routine cuts a matrix.</summary>
    public static int StepFor(int size) =>
        size > 1200 ? Routines<double>.Depth : size > Routines<double>.Depth ? 96 : Tiny;

    /// <summary>L ← L⁻¹ in place, in N³/3 operations.</summary>
    public static void Invert(
        Block<double> lower, VectorWidth width = VectorWidth.Widest, CancellationToken cancellationToken = default)
    {
        if (lower.Rows <= Tiny)
        {
            InvertByColumns(lower);
            return;
        }

        InvertByPanels(lower, width, cancellationToken);
    }

    /// <summary>The same in either precision. Code that is generic in it is not precompiled.</summary>
    public static void InvertByPanels<T>(Block<T> lower, VectorWidth width, CancellationToken cancellationToken)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int n = lower.Rows;
        if (n <= Tiny)
        {
            Precision.InDoubles(lower, InvertByColumns);
            return;
        }

        var routines = Routines<T>.For(width);
        for (int k = 0, step = StepFor(n); k < n; k += step)
        {
            cancellationToken.ThrowIfCancellationRequested();
            int size = Math.Min(step, n - k), rest = n - k - size;
            Block<T> pivot = lower.Slice(k, k, size, size);
            Block<T> below = lower.Slice(k + size, k, rest, size), left = lower.Slice(k, 0, size, k);
            routines.Substitute(below.ReversedColumns, pivot.Transposed.Reversed, -T.One);
            if (rest > 0 && k > 0)
            {
                Product.MultiplyPacked(lower.Slice(k + size, 0, rest, k), below, left, T.One, true, Shape.Full, width);
            }

            routines.Substitute(left.Transposed, pivot, T.One);
            InvertByPanels(pivot, width, cancellationToken);
        }
    }

    /// <summary>X ← X L⁻ᵀ, for X stored by columns: each row x of X becomes the solution of L y = x.</summary>
    public static void SolveRows(Block<double> x, Block<double> lower, VectorWidth width = VectorWidth.Widest)
    {
        int n = lower.Rows;
        if (n <= Tiny && x.Rows <= Tiny)
        {
            for (int j = 0; j < n; j++)
            {
                for (int i = 0; i < x.Rows; i++)
                {
                    x[i, j] /= lower[j, j];
                }

                for (int k = j + 1; k < n; k++)
                {
                    Vectors.AddScaled(x.Column(k), -lower[k, j], x.Column(j));
                }
            }

            return;
        }

        for (int k = 0; k < n; k += Routines<double>.Depth)
        {
            int size = Math.Min(Routines<double>.Depth, n - k), rest = n - k - size;
            Block<double> solved = x.Slice(0, k, x.Rows, size), panel = lower.Slice(k + size, k, rest, size);
            Routines<double>.For(width).Substitute(solved, lower.Slice(k, k, size, size), 1);
            Product.Multiply(x.Slice(0, k + size, x.Rows, rest), solved, panel.Transposed, -1, true, Shape.Full, width);
        }
    }

    /// <summary>x ← L⁻¹ x.</summary>
    public static void Solve(Block<double> lower, Span<double> x)
    {
        for (int j = 0; j < x.Length; j++)
        {
            x[j] /= lower[j, j];
            Vectors.AddScaled(x[(j + 1)..], -x[j], lower.Column(j)[(j + 1)..]);
        }
    }

    /// <summary>x ← L⁻ᵀ x.</summary>
    public static void SolveTransposed(Block<double> lower, Span<double> x)
    {
        for (int j = x.Length - 1; j >= 0; j--)
        {
            x[j] = (x[j] - Vectors.Dot(lower.Column(j)[(j + 1)..], x[(j + 1)..])) / lower[j, j];
        }
    }

    /// <summary>x ← L x.</summary>
    public static void Apply(Block<double> lower, Span<double> x)
    {
        for (int j = x.Length - 1; j >= 0; j--)
        {
            Vectors.AddScaled(x[(j + 1)..], x[j], lower.Column(j)[(j + 1)..]);
            x[j] *= lower[j, j];
        }
    }

    /// <summary>x ← Lᵀ x.</summary>
    public static void ApplyTransposed(Block<double> lower, Span<double> x)
    {
        for (int j = 0; j < x.Length; j++)
        {
            x[j] = Vectors.Dot(lower.Column(j)[j..], x[j..]);
        }
    }

    /// <summary>
    /// The lower triangle of Lᵀ L, in N³/3 operations. For L the inverse of a Cholesky factor of A, this is A⁻¹.
    /// </summary>
    public static void Gram(Block<double> lower, Block<double> result) =>
        Product.Multiply(result, lower.Transposed, lower, shape: Shape.LowerC | Shape.UpperA | Shape.LowerB);

    private static void InvertByColumns(Block<double> lower)
    {
        // Column j of the inverse is −W₂₂ l / Lⱼⱼ, where W₂₂ is the part already inverted.
        for (int j = lower.Rows - 1; j >= 0; j--)
        {
            Span<double> column = lower.Column(j);
            double inverse = column[j] = 1 / column[j];
            for (int k = column.Length - 1; k > j; k--)
            {
                Span<double> later = lower.Column(k);
                double weight = -inverse * column[k];
                column[k] = weight * later[k];
                for (int i = k + 1; i < column.Length; i++)
                {
                    column[i] += weight * later[i];
                }
            }
        }
    }
}
