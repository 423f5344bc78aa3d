using Wick.Numeric.Ising.Systems;

namespace Wick.Numeric.Ising.Elimination;

/// <summary>An order in which to sum out the spins, and the spins that each sum then depends on.</summary>
internal sealed class EliminationOrder
{
    private const int MostAttempts = 48;

    /// <summary>Each entry takes an exp and a log, and is visited about three times.</summary>
    private const double WorkPerEntry = 300;

    private EliminationOrder(List<int> spins, List<int[]> separators)
    {
        Spins = [.. spins];
        Steps = new int[Spins.Length];
        for (int step = 0; step < Spins.Length; step++)
        {
            Steps[Spins[step]] = step;
        }

        Separators =
            [.. separators.Select(separator => separator.Select(spin => Steps[spin]).OrderDescending().ToArray())];
        Cost = Separators.Sum(separator => Math.ScaleB(1, separator.Length));
        Width = Separators.Select(separator => separator.Length).DefaultIfEmpty().Max();
    }

    /// <summary>The spin that each step sums out.</summary>
    public int[] Spins { get; }

    /// <summary>The step that sums out each spin.</summary>
    public int[] Steps { get; }

    /// <summary>For each step, the later steps whose spins its sum depends on, the latest first.</summary>
    public int[][] Separators { get; }

    /// <summary>The size of the largest separator.</summary>
    public int Width { get; }

    /// <summary>The number of entries in all the sums.</summary>
    public double Cost { get; }

    /// <summary>The operations of a pass up and down.</summary>
    public double Work => WorkPerEntry * Cost;

    /// <summary>
    /// The cheapest of several greedy orders, or null if all are too wide. Least fill suits irregular graphs, but is
    /// half as wide again as the best on lattices, which a sweep from one end suits.
    /// </summary>
    public static EliminationOrder? Find(SpinSystem system, int maxWidth, CancellationToken cancellationToken)
    {
        var random = new Random(0);
        EliminationOrder? best = null;
        double searchCost = 0;
        for (int attempt = 0; attempt < MostAttempts; attempt++)
        {
            int[] stage = attempt % 2 == 0 ? new int[system.Count] : DistancesFromAnEnd(system, random);
            EliminationOrder? order = Greedy(
                system, stage, random, Math.Min(maxWidth, best?.Width + 1 ?? maxWidth), cancellationToken);
            best = order is not null && (best is null || order.Cost < best.Cost) ? order : best;

            // Stop once searching has cost about as much as summing would, or about a second without a find.
            searchCost += 500.0 * (system.Count + system.Bonds.Length);
            if (searchCost > (best?.Cost ?? (attempt == 0 ? double.PositiveInfinity : 2e7)))
            {
                break;
            }
        }

        return best;
    }

    /// <summary>
    /// Takes spins that add at most one edge first, then by rising stage, and within a stage by least fill.
    /// </summary>
    private static EliminationOrder? Greedy(
        SpinSystem system, int[] stage, Random random, int maxWidth, CancellationToken cancellationToken)
    {
        HashSet<int>[] graph =
            [.. system.Neighbors.Select(neighbors => neighbors.Select(neighbor => neighbor.Spin).ToHashSet())];
        int[] tieBreak = [.. graph.Select(_ => random.Next())];
        var keys = new (int Stage, int Fill, int TieBreak, int Spin)[system.Count];
        var queue = new SortedSet<(int Stage, int Fill, int TieBreak, int Spin)>();

        void Rank(int spin)
        {
            queue.Remove(keys[spin] with { Spin = spin });
            if (graph[spin].Count <= maxWidth)
            {
                int fill = Fill(graph, spin);
                keys[spin] = (fill == 0 || graph[spin].Count <= 2 ? -1 : stage[spin], fill, tieBreak[spin], spin);
                queue.Add(keys[spin]);
            }
        }

        for (int spin = 0; spin < system.Count; spin++)
        {
            Rank(spin);
        }

        List<int> spins = [];
        List<int[]> separators = [];
        while (queue.Count > 0)
        {
            cancellationToken.ThrowIfCancellationRequested();
            int spin = queue.Min.Spin;
            queue.Remove(queue.Min);
            spins.Add(spin);
            separators.Add([.. graph[spin]]);
            foreach (int changed in Eliminate(graph, spin))
            {
                Rank(changed);
            }
        }

        return spins.Count == system.Count ? new EliminationOrder(spins, separators) : null;
    }

    /// <summary>Removes a spin and joins its neighbors. Returns the spins whose fill may have changed.</summary>
    private static HashSet<int> Eliminate(HashSet<int>[] graph, int spin)
    {
        HashSet<int> changed = [.. graph[spin]];
        foreach (int first in graph[spin])
        {
            graph[first].Remove(spin);
            foreach (int second in graph[spin].Where(second => first < second && graph[first].Add(second)))
            {
                graph[second].Add(first);
                (int few, int many) = graph[first].Count < graph[second].Count ? (first, second) : (second, first);
                changed.UnionWith(graph[few].Where(graph[many].Contains));
            }
        }

        changed.Remove(spin);
        return changed;
    }

    /// <summary>The number of pairs of a spin's neighbors that are not yet joined.</summary>
    private static int Fill(HashSet<int>[] graph, int spin)
    {
        int missing = 0;
        foreach (int first in graph[spin])
        {
            foreach (int second in graph[spin])
            {
                missing += first < second && !graph[first].Contains(second) ? 1 : 0;
            }
        }

        return missing;
    }

    /// <summary>In each connected part, the distances from the spin that is farthest from a random one.</summary>
    private static int[] DistancesFromAnEnd(SpinSystem system, Random random)
    {
        int[] distances = new int[system.Count];
        foreach (int[] part in system.Components())
        {
            int source = part[random.Next(part.Length)];
            for (int pass = 0; pass < 2; pass++)
            {
                Array.ForEach(part, spin => distances[spin] = -1);
                distances[source] = 0;
                var queue = new Queue<int>([source]);
                while (queue.TryDequeue(out int spin))
                {
                    source = spin;
                    foreach (Neighbor neighbor
                        in system.Neighbors[spin].Where(neighbor => distances[neighbor.Spin] < 0))
                    {
                        distances[neighbor.Spin] = distances[spin] + 1;
                        queue.Enqueue(neighbor.Spin);
                    }
                }
            }
        }

        return distances;
    }
}
