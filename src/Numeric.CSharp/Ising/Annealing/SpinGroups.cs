using Wick.Numeric.Ising.Systems;

namespace Wick.Numeric.Ising.Annealing;

/// <summary>The kinds of groups that are flipped as one, where a single flip would break a strong coupling.</summary>
internal enum GroupKind
{
    /// <summary>Two coupled spins: the exchange that keeps a one-hot or choose-k penalty at zero.</summary>
    Pair,

    /// <summary>Four spins in a loop: the exchange that keeps the rows and columns of an assignment.</summary>
    Loop,

    /// <summary>Spins that are held together far more strongly than any of them is to the rest.</summary>
    Cluster,
}

/// <summary>Proposes groups of spins to flip. They never depend on the states, so the moves are symmetric.</summary>
internal sealed class SpinGroups
{
    /// <summary>A cluster's weakest link is at least this many times as strong as its links to the rest.</summary>
    private const double Separation = 2;

    private readonly SpinSystem system;
    private readonly double[][] runningSquares;
    private readonly List<int[]> clusters = [];

    public SpinGroups(SpinSystem system)
    {
        this.system = system;
        runningSquares = Array.ConvertAll(system.Neighbors, neighbors =>
        {
            double sum = 0;
            return Array.ConvertAll(neighbors, neighbor => sum += neighbor.Coupling * neighbor.Coupling);
        });
        FindClusters();
    }

    /// <summary>The cost of one <see cref="Flip"/>, in sweeps.</summary>
    public double Cost(GroupKind kind) => kind switch
    {
        GroupKind.Pair => 2,
        GroupKind.Loop => 4,
        _ => clusters.Sum(cluster => (double)cluster.Length / system.Count),
    };

    /// <summary>Offers each cluster, or one group through each spin, to all the states. Returns the flips.</summary>
    public double Flip(GroupKind kind, SpinStates states, double beta, Random random)
    {
        if (kind == GroupKind.Cluster)
        {
            return clusters.Sum(cluster => states.Flip(cluster, beta));
        }

        double flips = 0;
        double[] scores = kind == GroupKind.Loop ? new double[system.Count] : [];
        for (int spin = 0; spin < system.Count; spin++)
        {
            if (system.Neighbors[spin].Length == 0)
            {
                continue;
            }

            int first = Partner(spin, random);
            if (kind == GroupKind.Pair)
            {
                flips += states.Flip([spin, first], beta);
            }
            else if (Partner(spin, random) is int second && Opposite(spin, first, second, scores) is int fourth)
            {
                flips += states.Flip([spin, first, second, fourth], beta);
            }
        }

        return flips;
    }

    /// <summary>A neighbor, drawn in proportion to the square of its coupling.</summary>
    private int Partner(int spin, Random random)
    {
        double[] sums = runningSquares[spin];
        int place = Array.BinarySearch(sums, random.NextDouble() * sums[^1]);
        return system.Neighbors[spin][place < 0 ? ~place : place].Spin;
    }

    /// <summary>
    /// The spin, if any, that is more strongly coupled to both sides than to the corner between them.
    /// </summary>
    private int? Opposite(int corner, int first, int second, double[] scores)
    {
        void Score(int spin, double sign)
        {
            foreach ((int other, double coupling) in system.Neighbors[spin])
            {
                scores[other] = sign == 0 ? 0 : scores[other] + sign * Math.Abs(coupling);
            }
        }

        Score(second, 1);
        Score(corner, -1);
        (int? best, double strongest) = (null, 0);
        foreach ((int other, double coupling) in system.Neighbors[first])
        {
            double strength = Math.Min(Math.Abs(coupling), scores[other]);
            (best, strongest) = strength > strongest && other != corner ? (other, strength) : (best, strongest);
        }

        Score(second, 0);
        Score(corner, 0);
        return first == second ? null : best;
    }

    /// <summary>
    /// Joins the spins from the strongest coupling down, and keeps each set that a far weaker one ends.
    /// </summary>
    private void FindClusters()
    {
        var sets = new DisjointSets(system.Count);
        List<int>[] members = [.. Enumerable.Range(0, system.Count).Select(spin => new List<int> { spin })];
        double[] weakest = new double[system.Count];
        foreach (Bond bond in system.Bonds.OrderByDescending(bond => Math.Abs(bond.Coupling)))
        {
            int[] roots = [sets.Find(bond.First).Root, sets.Find(bond.Second).Root];
            if (sets.TryJoin(bond.First, bond.Second))
            {
                double strength = Math.Abs(bond.Coupling);
                clusters.AddRange(
                    roots.Where(set => weakest[set] >= Separation * strength).Select(set => members[set].ToArray()));
                int root = sets.Find(bond.First).Root;
                members[root].AddRange(members[roots[0] + roots[1] - root]);
                weakest[root] = strength;
            }
        }
    }
}
