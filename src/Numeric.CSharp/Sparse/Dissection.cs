namespace Wick.Numeric.Sparse;

/// <summary>
/// Nested dissection: an order of a graph's nodes in which elimination fills little, and every node has few ancestors.
/// A connected part is cut at one level of a breadth-first search, and the cut comes after the pieces that it leaves.
/// </summary>
internal sealed class Dissection
{
    /// <summary>A part this small is eliminated as one dense piece, since smaller products are all overhead.</summary>
    public const int LargestUncut = 16;

    /// <summary>A part that is still large after this many cuts has no good ones, and is left dense.</summary>
    private const int MostCuts = 100;

    /// <summary>After this many cuts in a row that each leave this share of a part, the next must halve it.</summary>
    private const int MostUneven = 6;
    private const double UnevenShare = 0.9;

    private readonly IndexLists neighbours;
    private readonly bool[] isPlaced;
    private readonly int[] levels;

    /// <summary>The last search that met each node.</summary>
    private readonly int[] metBy;
    private readonly List<int[]> pieces = [];
    private readonly List<int> queue = [];
    private int searches;

    private Dissection(IndexLists neighbours, bool[] isPlaced) =>
        (this.neighbours, this.isPlaced, levels, metBy) =
        (neighbours, isPlaced, new int[neighbours.Count], new int[neighbours.Count]);

    /// <summary>The pieces in their order, which ends with the nodes that are to come last.</summary>
    public static List<int[]> Pieces(IndexLists neighbours, bool[] isLast)
    {
        int[] all = [.. Enumerable.Range(0, neighbours.Count)], last = Array.FindAll(all, node => isLast[node]);
        var dissection = new Dissection(neighbours, [.. isLast]);
        dissection.Place(all, 0, 0);
        return last.Length > 0 ? [.. dissection.pieces, last] : dissection.pieces;
    }

    private void Place(int[] nodes, int cuts, int uneven)
    {
        foreach (int node in nodes)
        {
            if (isPlaced[node])
            {
                continue;
            }

            // The second search starts where the first ended, so that its levels are many and narrow.
            int[] part = Search(node);
            int inRow = part.Length > UnevenShare * nodes.Length ? uneven + 1 : 0;
            int[] cut =
                part.Length <= LargestUncut || cuts == MostCuts ? part : Cut(Search(part[^1]), inRow > MostUneven);
            foreach (int own in cut)
            {
                isPlaced[own] = true;
            }

            Place(part, cuts + 1, inRow);
            pieces.Add(cut);
        }
    }

    /// <summary>The nodes that can be reached from one, by their distance from it.</summary>
    private int[] Search(int start)
    {
        queue.Clear();
        queue.Add(start);
        (metBy[start], levels[start]) = (++searches, 0);
        for (int next = 0; next < queue.Count; next++)
        {
            foreach (int other in neighbours[queue[next]])
            {
                if (!isPlaced[other] && metBy[other] != searches)
                {
                    (metBy[other], levels[other]) = (searches, levels[queue[next]] + 1);
                    queue.Add(other);
                }
            }
        }

        return [.. queue];
    }

    /// <summary>The nodes of a level that lead on, at the level with the fewest for the pairs that they part.</summary>
    private int[] Cut(int[] part, bool mustHalve)
    {
        int[] sizes = new int[levels[part[^1]] + 1], leading = new int[sizes.Length];
        foreach (int node in part)
        {
            sizes[levels[node]]++;
            leading[levels[node]] += LeadsOn(node) ? 1 : 0;
        }

        var (best, least) = (-1, double.PositiveInfinity);
        for (int level = 1, after = part.Length - 1; level < sizes.Length - 1; level++)
        {
            after -= sizes[level];
            double ratio = (mustHalve ? 1 : leading[level]) / ((double)after * (part.Length - after - leading[level]));
            (best, least) = ratio < least ? (level, ratio) : (best, least);
        }

        return best < 0 ? part : Array.FindAll(part, node => levels[node] == best && LeadsOn(node));
    }

    private bool LeadsOn(int node)
    {
        foreach (int other in neighbours[node])
        {
            if (!isPlaced[other] && levels[other] > levels[node])
            {
                return true;
            }
        }

        return false;
    }
}
