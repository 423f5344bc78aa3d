namespace Wick.Numeric.Ising.Systems;

/// <summary>A coupling between two spins.</summary>
internal readonly record struct Bond(int First, int Second, double Coupling);

/// <summary>A coupling, seen from one of its spins.</summary>
internal readonly record struct Neighbor(int Spin, double Coupling);

/// <summary>Free spins with the weight exp(constant + Σ θᵢ xᵢ + Σ over bonds of J xᵢ xⱼ), stored as a graph.</summary>
internal sealed class SpinSystem
{
    /// <summary>Bonds that repeat are added up, and one from a spin to itself is a constant, as x² = 1.</summary>
    public SpinSystem(double[] fields, IEnumerable<Bond> bonds, double logConstant)
    {
        var merged = new Dictionary<(int Low, int High), double>();
        foreach ((int first, int second, double coupling) in bonds)
        {
            if (first == second)
            {
                logConstant += coupling;
                continue;
            }

            (int, int) key = (Math.Min(first, second), Math.Max(first, second));
            merged[key] = merged.GetValueOrDefault(key) + coupling;
        }

        Fields = fields;
        LogConstant = logConstant;
        Bonds = [.. merged.Where(entry => entry.Value != 0).OrderBy(entry => entry.Key)
            .Select(entry => new Bond(entry.Key.Low, entry.Key.High, entry.Value))];
        Neighbors = NeighborsOf(fields.Length, Bonds);
    }

    private SpinSystem(SpinSystem other, double[] fields) =>
        (Fields, LogConstant, Bonds, Neighbors) = (fields, other.LogConstant, other.Bonds, other.Neighbors);

    public int Count => Fields.Length;

    public double[] Fields { get; }

    public double LogConstant { get; }

    /// <summary>Each coupled pair once, with its lower index first.</summary>
    public Bond[] Bonds { get; }

    public Neighbor[][] Neighbors { get; }

    /// <summary>Whether a connected system has no loop.</summary>
    public bool IsTree => Bonds.Length < Count;

    public static Neighbor[][] NeighborsOf(int count, Bond[] bonds)
    {
        List<Neighbor>[] neighbors = [.. Enumerable.Range(0, count).Select(_ => new List<Neighbor>())];
        foreach ((int first, int second, double coupling) in bonds)
        {
            neighbors[first].Add(new Neighbor(second, coupling));
            neighbors[second].Add(new Neighbor(first, coupling));
        }

        return [.. neighbors.Select(list => list.ToArray())];
    }

    public SpinSystem WithFields(double[] fields) => new(this, fields);

    /// <summary>θᵢ + Σⱼ Jᵢⱼ xⱼ.</summary>
    public double LocalField(int spin, ReadOnlySpan<double> state)
    {
        double field = Fields[spin];
        foreach ((int other, double coupling) in Neighbors[spin])
        {
            field += coupling * state[other];
        }

        return field;
    }

    /// <summary>The connected parts, each as its spins in rising order.</summary>
    public int[][] Components()
    {
        var sets = new DisjointSets(Count);
        foreach (Bond bond in Bonds)
        {
            sets.TryJoin(bond.First, bond.Second);
        }

        return [.. Enumerable.Range(0, Count).GroupBy(spin => sets.Find(spin).Root).Select(group => group.ToArray())];
    }
}
