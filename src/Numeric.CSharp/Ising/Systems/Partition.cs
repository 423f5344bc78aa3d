namespace Wick.Numeric.Ising.Systems;

/// <summary>A system cut into its connected parts, which are independent.</summary>
internal sealed class Partition
{
    private readonly (int Part, int Index)[] places;

    public Partition(SpinSystem system)
    {
        int[][] components = system.Components();
        places = new (int, int)[system.Count];
        foreach ((int part, int[] spins) in components.Index())
        {
            foreach ((int index, int spin) in spins.Index())
            {
                places[spin] = (part, index);
            }
        }

        ILookup<int, Bond> bonds = system.Bonds.ToLookup(
            bond => places[bond.First].Part,
            bond => bond with { First = places[bond.First].Index, Second = places[bond.Second].Index });
        Parts = [.. components.Select((spins, part) =>
            new SpinSystem([.. spins.Select(spin => system.Fields[spin])], bonds[part], 0))];
        LogConstant = system.LogConstant;
    }

    public SpinSystem[] Parts { get; }

    /// <summary>The system's constant, which is in none of the parts.</summary>
    public double LogConstant { get; }

    /// <summary>The edges within each part, by its own indices.</summary>
    public ILookup<int, (int, int)> Split(IEnumerable<(int First, int Second)> edges) => edges
        .Where(edge => places[edge.First].Part == places[edge.Second].Part)
        .ToLookup(edge => places[edge.First].Part, edge => (places[edge.First].Index, places[edge.Second].Index));

    public double[] Join(Func<int, IReadOnlyList<double>> ofPart) =>
        [.. places.Select(place => ofPart(place.Part)[place.Index])];

    public Func<int, int, double> JoinMatrices(Func<int, Func<int, int, double>> ofPart) =>
        (i, j) => places[i].Part == places[j].Part ? ofPart(places[i].Part)(places[i].Index, places[j].Index) : 0;
}
