using System.Runtime.CompilerServices;
using Wick.Numeric.Dense;

namespace Wick.Numeric.Sparse;

/// <summary>
/// The two passes over the rows in each sweep. Rows are visited in their own order, since the blocks fit in the cache
/// and the rows do not. The columns that every row has go through matrix products, if they are many.
/// </summary>
internal sealed unsafe partial class ArrowFactor
{
    /// <summary>From this many columns on, a product is worth the copy that it needs.</summary>
    private const int FewestInProducts = 12;

    private const int RowsInProduct = 240;

    private int InProducts => pattern.Dense >= FewestInProducts ? pattern.Dense : 0;

    /// <summary>Adds the rows to the upper triangle of S, to B, and to D.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(ReadOnlySpan<double> precision)
    {
        int skipped = InProducts, shared = pattern.Shared, stride = SharedCovariance.ColumnStride;
        if (skipped > 0)
        {
            GatherByProducts(precision);
        }

        int[] starts = Design.Columns.Starts;
        fixed (int* columns = Design.Columns.Entries, slots = pattern.Slots, offsets = pattern.PanelColumns)
        fixed (double* values = Design.Values, upper = SharedCovariance.Data, panels = gathered)
        {
            int* offset = offsets;
            for (int row = 0; row < precision.Length; row++)
            {
                int start = starts[row], end = starts[row + 1], j = start + skipped;
                for (; j < end && columns[j] < shared; j++)
                {
                    AddScaled(
                        upper + (long)columns[j] * stride, precision[row] * values[j], values, columns, start, j + 1);
                }

                for (; j < end; j++)
                {
                    AddScaled(panels + *offset++, precision[row] * values[j], values, slots, start, end);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindVariances(int from, int to, double[] variances)
    {
        int skipped = InProducts, shared = pattern.Shared, stride = SharedCovariance.ColumnStride;
        Array.Clear(variances, from, to - from);
        if (skipped > 0)
        {
            AddVariancesByProducts(from, to, variances);
        }

        int[] starts = Design.Columns.Starts;
        fixed (int* columns = Design.Columns.Entries, slots = pattern.Slots, offsets = pattern.PanelColumns)
        fixed (double* values = Design.Values, covariance = SharedCovariance.Data, panels = inverted)
        {
            int* offset = offsets + pattern.PanelColumnsBefore[from];
            for (int row = from; row < to; row++)
            {
                int start = starts[row], end = starts[row + 1], j = start + skipped;
                double variance = 0;
                for (; j < end && columns[j] < shared; j++)
                {
                    variance += Term(covariance + (long)columns[j] * stride, values, columns, start, j);
                }

                for (; j < end; j++)
                {
                    variance += Term(panels + *offset++, values, slots, start, j);
                }

                variances[row] += variance;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddScaled(double* column, double scale, double* values, int* places, nint from, nint to)
    {
        for (nint i = from; i < to; i++)
        {
            column[places[i]] += scale * values[i];
        }
    }

    /// <summary>What entry j of a row adds to its variance, with itself and with the entries before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Term(double* column, double* values, int* places, nint from, nint j)
    {
        double sum = 0;
        for (nint i = from; i < j; i++)
        {
            sum += values[i] * column[places[i]];
        }

        return values[j] * (2 * sum + values[j] * column[places[j]]);
    }

    private void GatherByProducts(ReadOnlySpan<double> precision)
    {
        int width = pattern.Dense;
        Block<double> room = Block<double>.Create(width, RowsInProduct), weighted = room.Clone();
        Block<double> sum = Block<double>.Create(width, width);
        for (int first = 0; first < precision.Length; first += RowsInProduct)
        {
            Block<double> rows = DenseParts(first, precision.Length, room);
            for (int k = 0; k < rows.Columns; k++)
            {
                weighted.Column(k).Clear();
                Vectors.AddScaled(weighted.Column(k), precision[first + k], rows.Column(k));
            }

            Product.Multiply(sum, weighted.Slice(0, 0, width, rows.Columns), rows.Transposed, 1, true, Shape.LowerC);
        }

        sum.Transposed.CopyTo(SharedCovariance);
    }

    private void AddVariancesByProducts(int from, int to, double[] variances)
    {
        int width = pattern.Dense;
        Block<double> room = Block<double>.Create(width, RowsInProduct), pulled = room.Clone();
        for (int first = from; first < to; first += RowsInProduct)
        {
            Block<double> rows = DenseParts(first, to, room);
            Product.Multiply(pulled.Slice(0, 0, width, rows.Columns), SharedCovariance.Slice(0, 0, width, width), rows);
            for (int k = 0; k < rows.Columns; k++)
            {
                variances[first + k] += Vectors.Dot(rows.Column(k), pulled.Column(k));
            }
        }
    }

    /// <summary>Copies the dense entries of as many rows as fit, each into a column.</summary>
    private Block<double> DenseParts(int from, int to, Block<double> room)
    {
        Block<double> rows = room.Slice(0, 0, room.Rows, Math.Min(room.Columns, to - from));
        for (int k = 0; k < rows.Columns; k++)
        {
            Design.ValuesOf(from + k)[..rows.Rows].CopyTo(rows.Column(k));
        }

        return rows;
    }
}
