using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Wick.Numeric.Dense;

/// <summary>Copies between single and double precision.</summary>
internal static class Precision
{
    /// <summary>Works on a block of doubles itself, and on one of singles through a copy.</summary>
    public static void InDoubles<T>(Block<T> block, Action<Block<double>> work)
        where T : unmanaged
    {
        if (block is not Block<float> narrow)
        {
            work((Block<double>)(object)block);
            return;
        }

        var wide = Block<double>.Create(block.Rows, block.Columns);
        for (int j = 0; j < wide.Columns; j++)
        {
            Widen(narrow.Column(j), wide.Column(j));
        }

        work(wide);
        for (int j = 0; j < wide.Columns; j++)
        {
            Narrow(wide.Column(j), narrow.Column(j));
        }
    }

    /// <summary>Returns the start of the target, which it has written.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Span<double> Widen(ReadOnlySpan<float> source, Span<double> target)
    {
        var narrow = MemoryMarshal.Cast<float, Vector<float>>(source);
        var wide = MemoryMarshal.Cast<double, Vector<double>>(target);
        for (int i = 0; i < narrow.Length; i++)
        {
            (wide[2 * i], wide[2 * i + 1]) = (Vector.WidenLower(narrow[i]), Vector.WidenUpper(narrow[i]));
        }

        for (int i = narrow.Length * Vector<float>.Count; i < source.Length; i++)
        {
            target[i] = source[i];
        }

        return target[..source.Length];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Narrow(ReadOnlySpan<double> source, Span<float> target)
    {
        var wide = MemoryMarshal.Cast<double, Vector<double>>(source);
        var narrow = MemoryMarshal.Cast<float, Vector<float>>(target[..source.Length]);
        for (int i = 0; i < narrow.Length; i++)
        {
            narrow[i] = Vector.Narrow(wide[2 * i], wide[2 * i + 1]);
        }

        for (int i = narrow.Length * Vector<float>.Count; i < source.Length; i++)
        {
            target[i] = (float)source[i];
        }
    }
}
