using System.Numerics;
using System.Numerics.Tensors;
using Wick.Numeric.Ising.Systems;

namespace Wick.Numeric.Ising.Elimination;

/// <summary>
/// Operations on tables with one entry for each state of some spins. Bit k of an index is set when spin k of the
/// table's scope is +1. A mask picks out the bits of a smaller scope, whose spins are in the same order.
/// </summary>
internal sealed class SpinTables
{
    private const int Chunk = 1024;

    // Left to the garbage collector, tables of many megabytes pile up to several times the memory in use.
    private readonly Stack<double[]>[] unused = [.. Enumerable.Range(0, 31).Select(_ => new Stack<double[]>())];

    /// <summary>Takes back a table that is no longer needed.</summary>
    public void Recycle(double[]? table)
    {
        if (table is not null)
        {
            unused[BitOperations.Log2((uint)table.Length)].Push(table);
        }
    }

    /// <summary>Adds a table over some of the spins to one over all of them.</summary>
    public static void Add(double[] table, double[] part, int mask)
    {
        int[] offsets = Offsets(table.Length, mask);
        for (int start = 0; start < table.Length; start += offsets.Length)
        {
            Span<double> target = table.AsSpan(start, offsets.Length);
            ReadOnlySpan<double> source = part.AsSpan(Extract(start, mask));
            for (int i = 0; i < offsets.Length; i++)
            {
                target[i] += source[offsets[i]];
            }
        }
    }

    /// <summary>Sums a table of probabilities over the spins that are not in the mask.</summary>
    public double[] Marginal(double[] table, int mask)
    {
        double[] part = Rent(1 << BitOperations.PopCount((uint)mask));
        Array.Clear(part);
        int[] offsets = Offsets(table.Length, mask);
        for (int start = 0; start < table.Length; start += offsets.Length)
        {
            ReadOnlySpan<double> source = table.AsSpan(start, offsets.Length);
            Span<double> target = part.AsSpan(Extract(start, mask));
            for (int i = 0; i < offsets.Length; i++)
            {
                target[offsets[i]] += source[i];
            }
        }

        return part;
    }

    /// <summary>The table of x (field + Σ couplings[k] xₖ), where x is one more spin, in the top bit.</summary>
    public double[] OfLastSpin(double field, double[] couplings)
    {
        int half = 1 << couplings.Length;
        double[] table = Rent(2 * half);
        Span<double> up = table.AsSpan(half);
        up[0] = field - couplings.Sum();
        for (int k = 0; k < couplings.Length; k++)
        {
            TensorPrimitives.Add(up[..(1 << k)], 2 * couplings[k], up.Slice(1 << k, 1 << k));
        }

        TensorPrimitives.Negate(up, table.AsSpan(0, half));
        return table;
    }

    /// <summary>Sums a table of logs over the spin in the top bit: max + log(1 + exp(−|difference|)).</summary>
    public double[] SumOut(double[] logs)
    {
        int half = logs.Length / 2, length = Math.Min(half, Chunk);
        double[] sums = Rent(half);
        Span<double> rest = stackalloc double[length];
        for (int start = 0; start < half; start += length)
        {
            Span<double> down = logs.AsSpan(start, length), up = logs.AsSpan(half + start, length);
            Span<double> sum = sums.AsSpan(start, length);
            TensorPrimitives.Max(down, up, sum);
            TensorPrimitives.Min(down, up, rest);
            TensorPrimitives.Subtract(rest, sum, rest);
            Spin.LogOnePlusExp(rest);
            TensorPrimitives.Add(sum, rest, sum);
        }

        return sums;
    }

    /// <summary>
    /// Turns log weights into joint probabilities, given the probabilities of all spins but the top one.
    /// </summary>
    public static void ToProbabilities(double[] logs, double[] others)
    {
        int half = others.Length, length = Math.Min(half, Chunk);
        for (int start = 0; start < half; start += length)
        {
            Span<double> down = logs.AsSpan(start, length), up = logs.AsSpan(half + start, length);
            ReadOnlySpan<double> both = others.AsSpan(start, length);
            TensorPrimitives.Subtract(up, down, up);
            TensorPrimitives.Clamp(up, -100, 100, up);
            TensorPrimitives.Sigmoid(up, up);
            TensorPrimitives.Multiply(up, both, up);
            TensorPrimitives.Subtract(both, up, down);
        }
    }

    /// <summary>The mean product of the spin in the top bit with each other spin, from a table of weights.</summary>
    public static double[] ProductsWithLastSpin(double[] table, double[] scratch, double total)
    {
        TensorPrimitives.Subtract(table.AsSpan(scratch.Length), table.AsSpan(0, scratch.Length), scratch);
        double[] products = new double[BitOperations.Log2((uint)scratch.Length)];
        for (int bit = products.Length - 1; bit >= 0; bit--)
        {
            Span<double> down = scratch.AsSpan(0, 1 << bit), up = scratch.AsSpan(1 << bit, 1 << bit);
            products[bit] = (TensorPrimitives.Sum<double>(up) - TensorPrimitives.Sum<double>(down)) / total;
            TensorPrimitives.Add(down, up, down);
        }

        return products;
    }

    private double[] Rent(int length) =>
        unused[BitOperations.Log2((uint)length)].TryPop(out double[]? table)
            ? table
            : GC.AllocateUninitializedArray<double>(length);

    private static int[] Offsets(int tableLength, int mask)
    {
        int[] offsets = new int[Math.Min(tableLength, Chunk)];
        for (int bit = 1; bit < offsets.Length; bit *= 2)
        {
            TensorPrimitives.Add(offsets.AsSpan(0, bit), Extract(bit, mask), offsets.AsSpan(bit, bit));
        }

        return offsets;
    }

    /// <summary>Packs the bits of an index that the mask picks out.</summary>
    private static int Extract(int index, int mask)
    {
        int packed = 0;
        for (int bit = 1; mask != 0; mask &= mask - 1, bit *= 2)
        {
            packed |= (index & mask & -mask) != 0 ? bit : 0;
        }

        return packed;
    }
}
