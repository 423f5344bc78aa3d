using System.Numerics;

namespace Wick.Numeric.Dense;

/// <summary>Products of matrices with matrices and with vectors.</summary>
internal static class Product
{
    /// <summary>
    /// Up to this many multiplications, packing saves microseconds, and compiling its code costs milliseconds.
    /// </summary>
    private const int TinyVolume = 20 * 20 * 20;

    /// <summary>
    /// C ← scale A B, plus C if <paramref name="accumulate"/>. C is stored by columns, apart from A and B.
    /// </summary>
    public static void Multiply(
        Block<double> c,
        Block<double> a,
        Block<double> b,
        double scale = 1,
        bool accumulate = false,
        Shape shape = Shape.Full,
        VectorWidth width = VectorWidth.Widest)
    {
        if ((long)c.Rows * c.Columns * a.Columns > TinyVolume)
        {
            MultiplyPacked(c, a, b, scale, accumulate, shape, width);
            return;
        }

        for (int j = 0; j < c.Columns; j++)
        {
            for (int i = (shape & Shape.LowerC) != 0 ? j : 0; i < c.Rows; i++)
            {
                int from = Math.Max((shape & Shape.UpperA) != 0 ? i : 0, (shape & Shape.LowerB) != 0 ? j : 0);
                int last =
                    Math.Min((shape & Shape.LowerA) != 0 ? i : a.Columns, (shape & Shape.UpperB) != 0 ? j : a.Columns);
                double sum = 0;
                for (int k = from; k <= last && k < a.Columns; k++)
                {
                    sum += a[i, k] * b[k, j];
                }

                c[i, j] = accumulate ? c[i, j] + scale * sum : scale * sum;
            }
        }
    }

    /// <summary>The same product in either precision, for operands that are not empty.</summary>
    public static void MultiplyPacked<T>(
        Block<T> c, Block<T> a, Block<T> b, T scale, bool accumulate, Shape shape,
        VectorWidth width = VectorWidth.Widest)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (c.RowStride != 1 || c.Rows != a.Rows || c.Columns != b.Columns || a.Columns != b.Rows)
        {
            throw new ArgumentException("The blocks of a product do not fit together.");
        }

        Routines<T>.For(width).Multiply(c, a, b, scale, accumulate, shape);
    }

    /// <summary>y ← A x, for A stored by columns or by rows.</summary>
    public static void Apply(Block<double> a, ReadOnlySpan<double> x, Span<double> y)
    {
        if (a.RowStride != 1)
        {
            Block<double> rows = a.Transposed;
            for (int i = 0; i < a.Rows; i++)
            {
                y[i] = Vectors.Dot(rows.Column(i), x);
            }

            return;
        }

        y.Clear();
        for (int j = 0; j < a.Columns; j++)
        {
            if (x[j] != 0)
            {
                Vectors.AddScaled(y, x[j], a.Column(j));
            }
        }
    }

    /// <summary>Copies the lower triangle of a square matrix onto its upper one.</summary>
    public static void Mirror(Block<double> a)
    {
        const int Step = 32;
        Workers.ForRanges(a.Rows, Step, 20.0 * a.Rows * a.Rows, (from, to) =>
        {
            for (int j = 0; j < to; j++)
            {
                for (int i = Math.Max(from, j + 1); i < to; i++)
                {
                    a[j, i] = a[i, j];
                }
            }
        });
    }
}
