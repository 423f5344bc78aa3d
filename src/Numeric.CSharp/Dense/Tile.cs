using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Wick.Numeric.Dense;

/// <summary>
/// The innermost kernel: a tile of C, three vectors high, that stays in registers while it is summed.
/// </summary>
internal static unsafe class Tile<T, TVector, TLanes>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TVector : unmanaged
    where TLanes : struct, ILanes<TVector, T>
{
    public static int Rows => 3 * TLanes.Count;

    public static int Columns => TLanes.TileColumns;

    /// <summary>
    /// C ← scale × left × right (+ C), from panels packed as <see cref="Rows"/> and <see cref="Columns"/> a step.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Multiply(int depth, T* left, T* right, T* c, nint stride, T scale, bool accumulate)
    {
        for (int j = 0; Sse.IsSupported && j < Columns; j++)
        {
            T* column = c + j * stride;
            Sse.Prefetch0(column);
            Sse.Prefetch0(column + TLanes.Count);
            Sse.Prefetch0(column + 2 * TLanes.Count);
            Sse.Prefetch0(column + Rows - 1);
        }

        TVector c00 = default, c10 = default, c20 = default, c01 = default, c11 = default, c21 = default;
        TVector c02 = default, c12 = default, c22 = default, c03 = default, c13 = default, c23 = default;
        TVector c04 = default, c14 = default, c24 = default, c05 = default, c15 = default, c25 = default;
        TVector c06 = default, c16 = default, c26 = default, c07 = default, c17 = default, c27 = default;
        for (T* end = right + depth * Columns; right < end; left += Rows, right += Columns)
        {
            TVector a0 = TLanes.Load(left);
            TVector a1 = TLanes.Load(left + TLanes.Count);
            TVector a2 = TLanes.Load(left + 2 * TLanes.Count);
            TVector b = TLanes.Broadcast(right[0]);
            c00 = TLanes.MultiplyAdd(a0, b, c00);
            c10 = TLanes.MultiplyAdd(a1, b, c10);
            c20 = TLanes.MultiplyAdd(a2, b, c20);
            b = TLanes.Broadcast(right[1]);
            c01 = TLanes.MultiplyAdd(a0, b, c01);
            c11 = TLanes.MultiplyAdd(a1, b, c11);
            c21 = TLanes.MultiplyAdd(a2, b, c21);
            b = TLanes.Broadcast(right[2]);
            c02 = TLanes.MultiplyAdd(a0, b, c02);
            c12 = TLanes.MultiplyAdd(a1, b, c12);
            c22 = TLanes.MultiplyAdd(a2, b, c22);
            b = TLanes.Broadcast(right[3]);
            c03 = TLanes.MultiplyAdd(a0, b, c03);
            c13 = TLanes.MultiplyAdd(a1, b, c13);
            c23 = TLanes.MultiplyAdd(a2, b, c23);
            if (TLanes.TileColumns == 8)
            {
                b = TLanes.Broadcast(right[4]);
                c04 = TLanes.MultiplyAdd(a0, b, c04);
                c14 = TLanes.MultiplyAdd(a1, b, c14);
                c24 = TLanes.MultiplyAdd(a2, b, c24);
                b = TLanes.Broadcast(right[5]);
                c05 = TLanes.MultiplyAdd(a0, b, c05);
                c15 = TLanes.MultiplyAdd(a1, b, c15);
                c25 = TLanes.MultiplyAdd(a2, b, c25);
                b = TLanes.Broadcast(right[6]);
                c06 = TLanes.MultiplyAdd(a0, b, c06);
                c16 = TLanes.MultiplyAdd(a1, b, c16);
                c26 = TLanes.MultiplyAdd(a2, b, c26);
                b = TLanes.Broadcast(right[7]);
                c07 = TLanes.MultiplyAdd(a0, b, c07);
                c17 = TLanes.MultiplyAdd(a1, b, c17);
                c27 = TLanes.MultiplyAdd(a2, b, c27);
            }
        }

        TVector factor = TLanes.Broadcast(scale);
        StoreColumn(c, c00, c10, c20, factor, accumulate);
        StoreColumn(c + stride, c01, c11, c21, factor, accumulate);
        StoreColumn(c + 2 * stride, c02, c12, c22, factor, accumulate);
        StoreColumn(c + 3 * stride, c03, c13, c23, factor, accumulate);
        if (TLanes.TileColumns == 8)
        {
            StoreColumn(c + 4 * stride, c04, c14, c24, factor, accumulate);
            StoreColumn(c + 5 * stride, c05, c15, c25, factor, accumulate);
            StoreColumn(c + 6 * stride, c06, c16, c26, factor, accumulate);
            StoreColumn(c + 7 * stride, c07, c17, c27, factor, accumulate);
        }
    }

    /// <summary>
    /// X ← X L⁻ᵀ within one packed tile, where <paramref name="lower"/> holds L by columns with its diagonal inverted.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Substitute(T* x, T* lower, int columns)
    {
        int lanes = TLanes.Count;
        for (int j = 0; j < columns; j++)
        {
            T* column = x + j * Rows;
            TVector x0 = TLanes.Load(column), x1 = TLanes.Load(column + lanes), x2 = TLanes.Load(column + 2 * lanes);
            for (int k = 0; k < j; k++)
            {
                T* solved = x + k * Rows;
                TVector weight = TLanes.Broadcast(-lower[k * Columns + j]);
                x0 = TLanes.MultiplyAdd(TLanes.Load(solved), weight, x0);
                x1 = TLanes.MultiplyAdd(TLanes.Load(solved + lanes), weight, x1);
                x2 = TLanes.MultiplyAdd(TLanes.Load(solved + 2 * lanes), weight, x2);
            }

            StoreColumn(column, x0, x1, x2, TLanes.Broadcast(lower[j * Columns + j]), accumulate: false);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreColumn(T* c, TVector c0, TVector c1, TVector c2, TVector factor, bool accumulate)
    {
        int lanes = TLanes.Count;
        if (accumulate)
        {
            TLanes.Store(TLanes.MultiplyAdd(c0, factor, TLanes.Load(c)), c);
            TLanes.Store(TLanes.MultiplyAdd(c1, factor, TLanes.Load(c + lanes)), c + lanes);
            TLanes.Store(TLanes.MultiplyAdd(c2, factor, TLanes.Load(c + 2 * lanes)), c + 2 * lanes);
        }
        else
        {
            TLanes.Store(TLanes.Multiply(c0, factor), c);
            TLanes.Store(TLanes.Multiply(c1, factor), c + lanes);
            TLanes.Store(TLanes.Multiply(c2, factor), c + 2 * lanes);
        }
    }
}
