using Wick.Numeric.Ising.Systems;

namespace Wick.Numeric.Ising.Trees;

/// <summary>
/// Rooted trees that cover all the spins. A spin's place in them is its node, and every parent's node comes before its
/// children's. Everything in this folder is indexed by node unless it says otherwise.
/// </summary>
internal sealed class Forest
{
    /// <summary>The parent of a root.</summary>
    public const int None = -1;

    /// <param name="count">The number of spins.</param>
    /// <param name="edges">Pairs of spins. One that would close a loop is left out.</param>
    public Forest(int count, IEnumerable<(int First, int Second)> edges)
    {
        var sets = new DisjointSets(count);
        Edges = [.. edges.Where(edge => sets.TryJoin(edge.First, edge.Second))];
        ILookup<int, int> adjacent = Edges.Concat(Edges.Select(edge => (First: edge.Second, Second: edge.First)))
            .ToLookup(edge => edge.First, edge => edge.Second);

        Spins = new int[count];
        Parents = new int[count];
        Nodes = [.. Enumerable.Repeat(None, count)];
        int placed = 0;
        for (int root = 0; root < count; root++)
        {
            var waiting = new Queue<(int Spin, int Parent)>([(root, None)]);
            while (waiting.TryDequeue(out (int Spin, int Parent) next))
            {
                if (Nodes[next.Spin] == None)
                {
                    (Spins[placed], Parents[placed], Nodes[next.Spin]) = (next.Spin, next.Parent, placed);
                    foreach (int spin in adjacent[next.Spin])
                    {
                        waiting.Enqueue((spin, placed));
                    }

                    placed++;
                }
            }
        }
    }

    public int Count => Spins.Length;

    /// <summary>The edges, as pairs of spins.</summary>
    public (int First, int Second)[] Edges { get; }

    /// <summary>The spin at each node.</summary>
    public int[] Spins { get; }

    /// <summary>The node of each spin.</summary>
    public int[] Nodes { get; }

    public int[] Parents { get; }

    /// <summary>The maximum spanning forest of the couplings, by |J|.</summary>
    public static Forest Spanning(SpinSystem system) => new(
        system.Count,
        system.Bonds.OrderByDescending(bond => Math.Abs(bond.Coupling)).Select(bond => (bond.First, bond.Second)));

    /// <summary>Disjoint pairs, taken greedily from the strongest coupling down.</summary>
    public static Forest Pairs(SpinSystem system)
    {
        List<(int, int)> pairs = [];
        bool[] paired = new bool[system.Count];
        foreach ((int first, int second, _) in system.Bonds.OrderByDescending(bond => Math.Abs(bond.Coupling)))
        {
            if (!paired[first] && !paired[second])
            {
                paired[first] = paired[second] = true;
                pairs.Add((first, second));
            }
        }

        return new Forest(system.Count, pairs);
    }

    public double[] BySpin(double[] byNode) => [.. Nodes.Select(node => byNode[node])];

    public double[] ByNode(IReadOnlyList<double> bySpin) => [.. Spins.Select(spin => bySpin[spin])];
}
