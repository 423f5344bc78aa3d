using System.Numerics.Tensors;
using Wick.Numeric.Dense;
using Wick.Numeric.Ising.Annealing;
using Wick.Numeric.Ising.Systems;
using Wick.Numeric.Ising.Trees;

namespace Wick.Numeric.Ising.Conditioning;

/// <summary>
/// For groups of nodes and each state, the part of a log weight that flipping the group would negate.
/// </summary>
internal sealed class FlipOdds
{
    private readonly double[] fields;
    private readonly Neighbor[][] neighbors;
    private readonly Forest forest;
    private readonly Population population;
    private readonly Block<double> ofFields;
    private readonly Block<double> ofBonds;
    private readonly double[] ofAllFields = new double[Population.Size];
    private readonly double[] scratch = new double[Population.Size];

    public FlipOdds(double[] fields, Bond[] bonds, Forest forest, Population population)
    {
        (this.fields, this.forest, this.population) = (fields, forest, population);
        neighbors = SpinSystem.NeighborsOf(fields.Length, bonds);
        ofFields = Block<double>.Create(Population.Size, fields.Length);
        ofBonds = Block<double>.Create(Population.Size, fields.Length);
        Separate();
        for (int node = 0; node < fields.Length; node++)
        {
            Vectors.AddScaled(ofAllFields, 1, ofFields.Column(node));
        }
    }

    /// <summary>Makes each node a group by itself.</summary>
    public void Separate()
    {
        Array.Clear(ofBonds.Data);
        for (int node = 0; node < fields.Length; node++)
        {
            TensorPrimitives.Multiply(Row(node), fields[node], ofFields.Column(node));
            foreach ((int other, double coupling) in neighbors[node])
            {
                Vectors.AddProduct(ofBonds.Column(node), Row(node), Row(other), coupling);
            }
        }
    }

    /// <summary>Adds one group to another. The bonds between them no longer break in a flip.</summary>
    public void Join(int root, int added, List<int> members, DisjointSets sets)
    {
        Vectors.AddScaled(ofFields.Column(root), 1, ofFields.Column(added));
        Vectors.AddScaled(ofBonds.Column(root), 1, ofBonds.Column(added));
        foreach (int node in members)
        {
            foreach ((int other, double coupling) in neighbors[node].Where(n => sets.Find(n.Spin).Root == root))
            {
                Vectors.AddProduct(ofBonds.Column(root), Row(node), Row(other), -2 * coupling);
            }
        }
    }

    public double Odds(int group)
    {
        TensorPrimitives.Add(ofBonds.Column(group), ofFields.Column(group), scratch);
        return MeanOdds();
    }

    /// <summary>The odds of flipping all the nodes outside a group.</summary>
    public double OddsOfRest(int group)
    {
        TensorPrimitives.Subtract(ofBonds.Column(group), ofFields.Column(group), scratch);
        Vectors.AddScaled(scratch, 1, ofAllFields);
        return MeanOdds();
    }

    /// <summary>The odds of flipping a node and its parent, while each is a group by itself.</summary>
    public double OddsWithParent(int node, double coupling)
    {
        int parent = forest.Parents[node];
        Vectors.Multiply(scratch, Row(node), Row(parent), -2 * coupling);
        foreach (int member in (ReadOnlySpan<int>)[node, parent])
        {
            Vectors.AddScaled(scratch, 1, ofBonds.Column(member));
            Vectors.AddScaled(scratch, 1, ofFields.Column(member));
        }

        return MeanOdds();
    }

    private Span<double> Row(int node) => population.Row(forest.Spins[node]);

    /// <summary>The lesser of the two weights over the greater, so that a state and its flip give the same.</summary>
    private double MeanOdds()
    {
        TensorPrimitives.Abs<double>(scratch, scratch);
        TensorPrimitives.Min<double>(scratch, 100, scratch);
        TensorPrimitives.Multiply<double>(scratch, -2, scratch);
        TensorPrimitives.Exp<double>(scratch, scratch);
        return TensorPrimitives.Sum<double>(scratch) / Population.Size;
    }
}
