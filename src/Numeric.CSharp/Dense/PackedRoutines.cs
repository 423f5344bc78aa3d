using System.Numerics;
using System.Runtime.CompilerServices;

namespace Wick.Numeric.Dense;

/// <summary>
/// Goto's scheme: a slab of B is packed once and shared; each task packs some rows of A and sweeps tiles across it.
/// Every entry is summed in the same order on any number of threads.
/// </summary>
internal sealed unsafe class PackedRoutines<T, TVector, TLanes> : Routines<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TVector : unmanaged
    where TLanes : struct, ILanes<TVector, T>
{
    private const int SlabColumns = 2400;
    private const int ColumnsPerPackingTask = 240;
    private const int RowsPerTask = 96;

    private static int TileRows => Tile<T, TVector, TLanes>.Rows;

    private static int TileColumns => Tile<T, TVector, TLanes>.Columns;

    public override void Multiply(Block<T> c, Block<T> a, Block<T> b, T scale, bool accumulate, Shape shape)
    {
        int widest = RoundUp(Math.Min(c.Columns, SlabColumns), TileColumns);
        using var buffer = new PanelBuffer(widest * Math.Min(a.Columns, Depth) * sizeof(T));
        for (int column = 0; column < c.Columns; column += SlabColumns)
        {
            for (int inner = 0; inner < a.Columns; inner += Depth)
            {
                var slab = new Slab(c, a, b, scale, accumulate || inner > 0, shape, column, inner, (T*)buffer.Start);
                double work = 2.0 * c.Rows * slab.Width * slab.Length;
                Workers.For(Count(slab.Width, ColumnsPerPackingTask), work, slab.PackColumns);
                Workers.For(Count(c.Rows, RowsPerTask), work, slab.MultiplyRows);
            }
        }
    }

    public override void Substitute(Block<T> x, Block<T> lower, T scale)
    {
        int n = lower.Rows;
        using var buffer = new PanelBuffer(RoundUp(n, TileColumns) * n * sizeof(T));
        var triangle = (T*)buffer.Start;
        Packing<T>.Pack(lower, TileColumns, triangle);
        for (int i = 0; i < n; i++)
        {
            triangle[(i / TileColumns * n + i) * TileColumns + i % TileColumns] = T.One / lower[i, i];
        }

        Workers.For(Count(x.Rows, RowsPerTask), (double)x.Rows * n * n, task =>
        {
            int first = task * RowsPerTask;
            SubstituteRows(x.Slice(first, 0, Math.Min(RowsPerTask, x.Rows - first), n), triangle, scale);
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SubstituteRows(Block<T> x, T* triangle, T scale)
    {
        int n = x.Columns;

        // The last tile may reach past the last panel. It only adds zeros there.
        using var buffer = new PanelBuffer((RoundUp(x.Rows, TileRows) * n + TileRows * TileColumns) * sizeof(T));
        Packing<T>.Pack(x, TileRows, (T*)buffer.Start);
        for (int row = 0; row < x.Rows; row += TileRows)
        {
            T* panel = (T*)buffer.Start + row * n;
            if (scale != T.One)
            {
                TVector factor = TLanes.Broadcast(scale);
                for (int i = 0; i < n * TileRows; i += TLanes.Count)
                {
                    TLanes.Store(TLanes.Multiply(TLanes.Load(panel + i), factor), panel + i);
                }
            }

            for (int j = 0; j < n; j += TileColumns)
            {
                T* tile = panel + j * TileRows, rowsOfL = triangle + j * n;
                Tile<T, TVector, TLanes>.Multiply(j, panel, rowsOfL, tile, TileRows, -T.One, accumulate: true);
                Tile<T, TVector, TLanes>.Substitute(tile, rowsOfL + j * TileColumns, Math.Min(TileColumns, n - j));
            }

            Packing<T>.Unpack(panel, TileRows, x.Slice(row, 0, Math.Min(TileRows, x.Rows - row), n));
        }
    }

    private static int Count(int length, int step) => (length + step - 1) / step;

    private static int RoundUp(int length, int step) => Count(length, step) * step;

    /// <summary>The part of a product that comes from one packed slab of B, which starts at (inner, column).</summary>
    private sealed class Slab(
        Block<T> c, Block<T> a, Block<T> b, T scale, bool accumulate, Shape shape, int column, int inner, T* packed)
    {
        public int Width { get; } = Math.Min(SlabColumns, c.Columns - column);

        public int Length { get; } = Math.Min(Depth, a.Columns - inner);

        public void PackColumns(int task)
        {
            int first = task * ColumnsPerPackingTask, count = Math.Min(ColumnsPerPackingTask, Width - first);
            var (from, to) = InnerRange(0, c.Rows, column + first, count);
            if (from < to)
            {
                T* panels = packed + first * Length;
                Packing<T>.Pack(b.Slice(inner, column + first, Length, count).Transposed, TileColumns, panels);
                if (Has(Shape.LowerB | Shape.UpperB))
                {
                    Packing<T>.KeepTriangle(
                        panels, TileColumns, count, Length, column + first - inner, Has(Shape.UpperB));
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void MultiplyRows(int task)
        {
            // Bottom rows first: in a lower triangle they are the longest, and the short ones then fill the gaps.
            int first = (Count(c.Rows, RowsPerTask) - 1 - task) * RowsPerTask;
            int count = Math.Min(RowsPerTask, c.Rows - first);
            int width = Has(Shape.LowerC) ? Math.Min(Width, first + count - column) : Width;
            var (from, to) = InnerRange(first, count, column, width);
            if (width <= 0 || (accumulate && from >= to))
            {
                return;
            }

            using var buffer =
                new PanelBuffer((RoundUp(count, TileRows) * Length + TileRows * TileColumns) * sizeof(T));
            T* edge = (T*)buffer.Start, panels = edge + TileRows * TileColumns;
            Packing<T>.Pack(a.Slice(first, inner, count, Length), TileRows, panels);
            if (Has(Shape.LowerA | Shape.UpperA))
            {
                Packing<T>.KeepTriangle(panels, TileRows, count, Length, first - inner, Has(Shape.LowerA));
            }

            fixed (T* origin = &c[0, 0])
            {
                for (int j = 0; j < width; j += TileColumns)
                {
                    for (int i = 0; i < count; i += TileRows)
                    {
                        MultiplyTile(origin, first + i, column + j, panels + i * Length, packed + j * Length, edge);
                    }
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void MultiplyTile(T* origin, int top, int left, T* panelOfA, T* panelOfB, T* edge)
        {
            var (from, to) = InnerRange(top, TileRows, left, TileColumns);
            if ((accumulate && from >= to) || (Has(Shape.LowerC) && top + TileRows <= left))
            {
                return;
            }

            int depth = Math.Max(to - from, 0), rows = Math.Min(TileRows, c.Rows - top);
            int columns = Math.Min(TileColumns, c.Columns - left);
            nint stride = c.ColumnStride;
            T* target = origin + top + left * stride;
            panelOfA += from * TileRows;
            panelOfB += from * TileColumns;
            bool onDiagonal = Has(Shape.LowerC) && top < left + TileColumns - 1;
            if (rows == TileRows && columns == TileColumns && !onDiagonal)
            {
                Tile<T, TVector, TLanes>.Multiply(depth, panelOfA, panelOfB, target, stride, scale, accumulate);
                return;
            }

            Tile<T, TVector, TLanes>.Multiply(depth, panelOfA, panelOfB, edge, TileRows, scale, accumulate: false);
            for (int j = 0; j < columns; j++, target += stride, edge += TileRows)
            {
                for (int i = onDiagonal ? Math.Max(left + j - top, 0) : 0; i < rows; i++)
                {
                    target[i] = accumulate ? target[i] + edge[i] : edge[i];
                }
            }
        }

        /// <summary>
        /// The part of the slab's inner dimension in which neither operand is zero for these entries of C.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private (int From, int To) InnerRange(int top, int rows, int left, int columns)
        {
            int from = Math.Max(Has(Shape.UpperA) ? top : 0, Has(Shape.LowerB) ? left : 0);
            int to = Math.Min(
                Has(Shape.LowerA) ? top + rows : int.MaxValue, Has(Shape.UpperB) ? left + columns : int.MaxValue);
            return (Math.Max(from - inner, 0), Math.Min(to - inner, Length));
        }

        private bool Has(Shape any) => (shape & any) != 0;
    }
}
