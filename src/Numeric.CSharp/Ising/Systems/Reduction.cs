namespace Wick.Numeric.Ising.Systems;

/// <summary>A system's spins written in terms of fewer free ones: each is ±1, or ± a free spin.</summary>
internal sealed class Reduction
{
    /// <summary>Stands for a spin that is always +1, so that fixing a spin is tying it to this one.</summary>
    public const int Up = -1;

    private readonly (int Source, int Sign)[] map;

    private Reduction(SpinSystem free, (int Source, int Sign)[] map)
    {
        Free = free;
        this.map = map;
    }

    /// <summary>The spins that are left. Its sum is the original's sum over the allowed states.</summary>
    public SpinSystem Free { get; }

    /// <summary>The number of original spins.</summary>
    public int Count => map.Length;

    /// <summary>The free spin, or <see cref="Up"/>, that an original spin follows, and with which sign.</summary>
    public (int Source, int Sign) this[int spin] => map[spin];

    /// <summary>Imposes first = sign × second for each tie. Returns null if no state meets them all.</summary>
    public static Reduction? Of(SpinSystem system, IEnumerable<(int First, int Second, int Sign)> ties)
    {
        // Members are shifted by one to make room for Up.
        var sets = new DisjointSets(system.Count + 1);
        foreach ((int first, int second, int sign) in ties)
        {
            if (!sets.TryJoin(first + 1, second + 1, sign)
                && sets.Find(first + 1).Sign * sets.Find(second + 1).Sign != sign)
            {
                return null;
            }
        }

        // The first member of each set stands for it.
        var leaders = new Dictionary<int, (int Source, int Sign)> { [sets.Find(0).Root] = (Up, sets.Find(0).Sign) };
        var map = new (int Source, int Sign)[system.Count];
        for (int spin = 0; spin < map.Length; spin++)
        {
            (int root, int sign) = sets.Find(spin + 1);
            leaders.TryAdd(root, (leaders.Count - 1, sign));
            map[spin] = (leaders[root].Source, leaders[root].Sign * sign);
        }

        return new Reduction(Substitute(system, map, leaders.Count - 1), map);
    }

    /// <summary>Spreads a value for each free spin over the original ones.</summary>
    /// <param name="values">Values that change sign with the spin, such as means.</param>
    /// <param name="whenUp">The value for a spin fixed at +1.</param>
    public double[] ExpandOdd(IReadOnlyList<double> values, double whenUp = 1) =>
        [.. map.Select(spin => (spin.Sign * (spin.Source == Up ? whenUp : values[spin.Source])) + 0.0)];

    /// <summary>Spreads values that ignore the sign, and are zero for a fixed spin, such as variances.</summary>
    public double[] ExpandEven(IReadOnlyList<double> values) =>
        [.. map.Select(spin => spin.Source == Up ? 0 : values[spin.Source])];

    /// <summary>Spreads a matrix such as a covariance.</summary>
    public Func<int, int, double> ExpandMatrix(Func<int, int, double> matrix) => (i, j) =>
        map[i].Source == Up || map[j].Source == Up
            ? 0
            : map[i].Sign * map[j].Sign * matrix(map[i].Source, map[j].Source);

    /// <summary>The first original spin that follows each free one.</summary>
    public int[] Originals() =>
        [.. Enumerable.Range(0, Count).Where(spin => map[spin].Source != Up).DistinctBy(spin => map[spin].Source)];

    private static SpinSystem Substitute(SpinSystem system, (int Source, int Sign)[] map, int freeCount)
    {
        double[] fields = new double[freeCount];
        double constant = system.LogConstant;
        var bonds = new List<Bond>();

        void Add((int Source, int Sign) first, (int Source, int Sign) second, double weight)
        {
            weight *= first.Sign * second.Sign;
            if (first.Source == second.Source)
            {
                constant += weight;
            }
            else if (first.Source == Up || second.Source == Up)
            {
                fields[Math.Max(first.Source, second.Source)] += weight;
            }
            else
            {
                bonds.Add(new Bond(first.Source, second.Source, weight));
            }
        }

        for (int spin = 0; spin < map.Length; spin++)
        {
            Add(map[spin], (Up, 1), system.Fields[spin]);
        }

        foreach (Bond bond in system.Bonds)
        {
            Add(map[bond.First], map[bond.Second], bond.Coupling);
        }

        return new SpinSystem(fields, bonds, constant);
    }
}
