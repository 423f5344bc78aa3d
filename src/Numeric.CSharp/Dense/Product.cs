using System.Numerics;

namespace Wick.Numeric.Dense;

/// <summary>Products of matrices with matrices and with vectors.</summary>
internal static class Product
{
    /// <summary>
    /// Up to this many multiplications, packing saves microseconds, and compiling its code costs milliseconds.
    /// </summary>
    private const int TinyVolume = 20 * 20 * 20;

    /// <summary>From this many on, packing is the quicker once it is compiled.</summary>
    private const int RepaysPacking = 600;

    /// <summary>The rows of a tiny product that are summed side by side, so that no sum waits for the last.</summary>
    private const int FewRows = 4;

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
            int top = (shape & Shape.LowerC) != 0 ? j : 0;
            for (; (shape & ~Shape.LowerC) == 0 && top + FewRows <= c.Rows; top += FewRows)
            {
                MultiplyFewRows(c.Column(j).Slice(top, FewRows), a, top, b, j, scale, accumulate);
            }

            for (int i = top; i < c.Rows; i++)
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

    /// <summary>
    /// The same for one of very many small products, which together repay the compiling of packed code.
    /// </summary>
    public static void MultiplyOften(
        Block<double> c, Block<double> a, Block<double> b, double scale = 1, bool accumulate = false)
    {
        if ((long)c.Rows * c.Columns * a.Columns > RepaysPacking)
        {
            MultiplyPacked(c, a, b, scale, accumulate, Shape.Full);
            return;
        }

        Multiply(c, a, b, scale, accumulate);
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

    private static void MultiplyFewRows(
        Span<double> target, in Block<double> a, int top, in Block<double> b, int column, double scale, bool accumulate)
    {
        double[] left = a.Data, right = b.Data;
        int down = a.RowStride, i = a.Offset + top * down, j = b.Offset + column * b.ColumnStride;
        double first = 0, second = 0, third = 0, fourth = 0;
        for (int k = a.Columns; k > 0; k--, i += a.ColumnStride, j += b.RowStride)
        {
            double weight = right[j];
            first += left[i] * weight;
            second += left[i + down] * weight;
            third += left[i + 2 * down] * weight;
            fourth += left[i + 3 * down] * weight;
        }

        ReadOnlySpan<double> sums = [first, second, third, fourth];
        for (int row = 0; row < FewRows; row++)
        {
            target[row] = accumulate ? target[row] + scale * sums[row] : scale * sums[row];
        }
    }
}
