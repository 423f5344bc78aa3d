using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Wick.Numeric.Dense;

/// <summary>Copies blocks to and from panels: a few rows at a time, each column of them contiguous.</summary>
internal static unsafe class Packing<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>
    /// Packs all rows of a block as panels of <paramref name="height"/> rows, the last padded with zeros.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Pack(Block<T> source, int height, T* panels)
    {
        int depth = source.Columns, whole = source.Rows / height, rest = source.Rows % height;
        nint down = source.RowStride, across = source.ColumnStride;
        fixed (T* origin = &source[0, 0])
        {
            if (down == 1)
            {
                // Column by column, so that the source is read in long runs.
                for (int k = 0; k < depth; k++)
                {
                    for (int p = 0; p < whole; p++)
                    {
                        Copy(origin + k * across + p * height, panels + (p * depth + k) * height, height);
                    }
                }
            }
            else
            {
                for (int p = 0; p < whole; p++)
                {
                    CopyStrided(
                        origin + p * height * down, down, across, panels + p * depth * height, 1, height, height,
                        depth);
                }
            }

            if (rest > 0)
            {
                T* last = panels + whole * depth * height;
                new Span<T>(last, depth * height).Clear();
                CopyStrided(origin + whole * height * down, down, across, last, 1, height, rest, depth);
            }
        }
    }

    /// <summary>Copies one panel back into a block of at most <paramref name="height"/> rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Unpack(T* panel, int height, Block<T> target)
    {
        fixed (T* origin = &target[0, 0])
        {
            if (target.RowStride != 1 || target.Rows < height)
            {
                CopyStrided(
                    panel, 1, height, origin, target.RowStride, target.ColumnStride, target.Rows, target.Columns);
                return;
            }

            for (int k = 0; k < target.Columns; k++)
            {
                Copy(panel + k * height, origin + (nint)k * target.ColumnStride, height);
            }
        }
    }

    /// <summary>Zeroes a triangle of packed panels whose row i meets the diagonal in column i + shift.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void KeepTriangle(T* panels, int height, int rows, int depth, int shift, bool lower)
    {
        for (int i = 0; i < rows; i++)
        {
            // Products skip the columns in which the whole panel is zero, so only the rest need clearing.
            int first = i - i % height + shift;
            T* row = panels + i / height * depth * height + i % height;
            int from = lower ? i + shift + 1 : first, to = lower ? first + height : i + shift;
            for (int k = Math.Max(from, 0); k < Math.Min(to, depth); k++)
            {
                row[k * height] = T.Zero;
            }
        }
    }

    /// <summary>Copies a run whose length in bytes is a multiple of 16, as every panel height is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Copy(T* source, T* target, int count)
    {
        int i = 0;
        for (; Vector256.IsHardwareAccelerated && i + Vector256<T>.Count <= count; i += Vector256<T>.Count)
        {
            Vector256.Load(source + i).Store(target + i);
        }

        for (; i < count; i += Vector128<T>.Count)
        {
            Vector128.Load(source + i).Store(target + i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CopyStrided(
        T* source, nint down, nint across, T* target, nint targetDown, nint targetAcross, int rows, int columns)
    {
        int i = 0;
        for (; i + 4 <= rows; i += 4)
        {
            T* from = source + i * down, to = target + i * targetDown;
            for (int k = 0; k < columns; k++, from += across, to += targetAcross)
            {
                to[0] = from[0];
                to[targetDown] = from[down];
                to[2 * targetDown] = from[2 * down];
                to[3 * targetDown] = from[3 * down];
            }
        }

        for (; i < rows; i++)
        {
            for (int k = 0; k < columns; k++)
            {
                target[i * targetDown + k * targetAcross] = source[i * down + k * across];
            }
        }
    }
}
