namespace Wick.Numeric.Ising.Systems;

/// <summary>Union–find, which also tracks whether each member is equal or opposite to the root of its set.</summary>
internal sealed class DisjointSets(int count)
{
    private readonly int[] parents = [.. Enumerable.Range(0, count)];
    private readonly int[] signs = [.. Enumerable.Repeat(1, count)];
    private readonly int[] sizes = [.. Enumerable.Repeat(1, count)];

    public (int Root, int Sign) Find(int member)
    {
        int sign = 1;
        for (; parents[member] != member; member = parents[member])
        {
            sign *= signs[member];
        }

        return (member, sign);
    }

    /// <summary>
    /// Joins two sets so that first = sign × second. Does nothing, and returns false, if they are one already.
    /// </summary>
    public bool TryJoin(int first, int second, int sign = 1)
    {
        (int root, int firstSign) = Find(first);
        (int other, int secondSign) = Find(second);
        if (root == other)
        {
            return false;
        }

        if (sizes[root] < sizes[other])
        {
            (root, other) = (other, root);
        }

        parents[other] = root;
        signs[other] = sign * firstSign * secondSign;
        sizes[root] += sizes[other];
        return true;
    }
}
