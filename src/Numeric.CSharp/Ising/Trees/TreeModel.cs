using Wick.Numeric.Ising.Systems;

namespace Wick.Numeric.Ising.Trees;

/// <summary>A system whose couplings are split into those on a forest and those off it.</summary>
internal sealed class TreeModel
{
    private readonly double strongest = 1;

    public TreeModel(SpinSystem system, Forest forest)
    {
        Forest = forest;
        Couplings = new double[system.Count];
        List<Bond> offTree = [];
        foreach (Bond bond in system.Bonds)
        {
            int first = forest.Nodes[bond.First], second = forest.Nodes[bond.Second];
            (int earlier, int later) = (Math.Min(first, second), Math.Max(first, second));
            strongest = Math.Max(strongest, Math.Abs(bond.Coupling));
            if (forest.Parents[later] == earlier)
            {
                Couplings[later] = bond.Coupling;
            }
            else
            {
                offTree.Add(new Bond(earlier, later, bond.Coupling));
            }
        }

        OffTree = new SpinSystem(forest.ByNode(system.Fields), offTree, system.LogConstant);
        LeastVariance = 1e-14 / (strongest * strongest);
    }

    public Forest Forest { get; }

    public int Count => Forest.Count;

    /// <summary>Each node's coupling to its parent.</summary>
    public double[] Couplings { get; }

    /// <summary>The fields, the constant and the other couplings.</summary>
    public SpinSystem OffTree { get; }

    /// <summary>Whether all the couplings are on the forest, which leaves nothing to approximate.</summary>
    public bool IsExact => OffTree.Bonds.Length == 0;

    /// <summary>
    /// A variance too small to change any result. It stands in for those of frozen spins, which underflow.
    /// </summary>
    public double LeastVariance { get; }

    /// <summary>The tree's own couplings, in the mean field of the other couplings.</summary>
    /// <param name="mean">A mean for each spin; none leaves the model's own fields.</param>
    public TreeDistribution Start(IReadOnlyList<double>? mean = null)
    {
        double[] byNode = mean is null ? new double[Count] : Forest.ByNode(mean);
        return new(
            this, [.. Enumerable.Range(0, Count).Select(node => OffTree.LocalField(node, byNode)), .. Couplings]);
    }

    /// <summary>The distribution on the forest that has nearly the given moments.</summary>
    /// <param name="mean">The mean of each spin.</param>
    /// <param name="product">The mean of the product of two spins.</param>
    public TreeDistribution Fit(IReadOnlyList<double> mean, Func<int, int, double> product)
    {
        // Mixing in a little of the uniform distribution keeps the logs finite. Strong couplings magnify it.
        double kept = 1 - Math.Max(1e-3 / (strongest * strongest), 1e-12);
        double[] parameters = new double[2 * Count];
        for (int node = 0; node < Count; node++)
        {
            int spin = Forest.Spins[node], parent = Forest.Parents[node];
            double own = kept * mean[spin];
            if (parent == Forest.None)
            {
                parameters[node] += Math.Atanh(own);
                continue;
            }

            double above = kept * mean[Forest.Spins[parent]], both = kept * product(spin, Forest.Spins[parent]);
            double whenUp = Math.Atanh((own + both) / (1 + above)), whenDown = Math.Atanh((own - both) / (1 - above));
            parameters[node] += (whenUp + whenDown) / 2;
            parameters[Count + node] = (whenUp - whenDown) / 2;
            parameters[parent] -= (Spin.LogSum(whenUp) - Spin.LogSum(whenDown)) / 2;
        }

        return new TreeDistribution(this, parameters);
    }
}
