using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Wick.Numeric.Sparse;

/// <summary>Many lists of indices in one array. List i has the entries from Starts[i] to Starts[i + 1].</summary>
internal sealed record IndexLists(int[] Starts, int[] Entries)
{
    public int Count => Starts.Length - 1;

    public ReadOnlySpan<int> this[int list]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Entries.AsSpan(Starts[list], Length(list));
    }

    /// <summary>Lists in rising order and without repeats.</summary>
    /// <param name="count">The number of lists.</param>
    /// <param name="width">A bound on the indices.</param>
    /// <param name="parts">Is given a list's number, and a function that takes each index, any number of times.</param>
    public static IndexLists OfUnions(int count, int width, Action<int, Action<int>> parts)
    {
        int[] starts = new int[count + 1], seenIn = new int[width];
        List<int> entries = [];
        int list = 0;
        Action<int> take = index =>
        {
            if (seenIn[index] <= list)
            {
                seenIn[index] = list + 1;
                entries.Add(index);
            }
        };
        for (; list < count; list++)
        {
            parts(list, take);
            starts[list + 1] = entries.Count;
            CollectionsMarshal.AsSpan(entries)[starts[list]..].Sort();
        }

        return new IndexLists(starts, [.. entries]);
    }

    /// <summary>Lists of one index each.</summary>
    public static IndexLists OfSingles(int[] entries) => new([.. Enumerable.Range(0, entries.Length + 1)], entries);

    /// <summary>The place of each index in an order.</summary>
    public static int[] Inverse(int[] order) => OfSingles(order).Transposed(order.Length).Entries;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Length(int list) => Starts[list + 1] - Starts[list];

    /// <summary>The lists with new names for their indices, in rising order, and where each entry was before.</summary>
    public (IndexLists Lists, int[] Sources) Renamed(int[] names)
    {
        int[] entries = Array.ConvertAll(Entries, index => names[index]);
        int[] sources = [.. Enumerable.Range(0, entries.Length)];
        for (int list = 0; list < Count; list++)
        {
            Array.Sort(entries, sources, Starts[list], Length(list));
        }

        return (this with { Entries = entries }, sources);
    }

    /// <summary>For each index below <paramref name="width"/>, the lists that hold it, in rising order.</summary>
    public IndexLists Transposed(int width)
    {
        var starts = new int[width + 1];
        foreach (int index in Entries)
        {
            starts[index + 1]++;
        }

        for (int index = 0; index < width; index++)
        {
            starts[index + 1] += starts[index];
        }

        int[] next = [.. starts], entries = new int[Entries.Length];
        for (int list = 0; list < Count; list++)
        {
            foreach (int index in this[list])
            {
                entries[next[index]++] = list;
            }
        }

        return new IndexLists(starts, entries);
    }
}
