using System.Numerics.Tensors;
using Wick.Numeric.Dense;
using Wick.Numeric.Ising.Annealing;
using Wick.Numeric.Ising.Systems;
using Wick.Numeric.Ising.Trees;

namespace Wick.Numeric.Ising.Conditioning;

/// <summary>
/// The mass of rare flips that a tree overlooks. To the tree, flipping an inner spin breaks several edges, each at its
/// own price, so it can make that far rarer than it is. The series shows only the first few powers of such a factor.
/// </summary>
internal static class RareFlips
{
    /// <summary>Up to this factor, a difference in probability is what q and its correction are there for.</summary>
    public const double Explained = 2;

    /// <summary>
    /// For each spin, the overlooked probability of flipping it alone, or with its parent, from typical states.
    /// </summary>
    public static double[] Overlooked(TreeDistribution tree, Population population)
    {
        TreeModel model = tree.Model;
        Forest forest = model.Forest;
        double[] treeCouplings = tree.Parameters[model.Count..];
        Block<double> truth =
            Stabilities(forest, model.OffTree.Fields, model.Couplings, model.OffTree.Bonds, population);
        Block<double> believed = Stabilities(forest, tree.Parameters, treeCouplings, [], population);
        double[] overlooked = new double[model.Count], scratch = new double[Population.Size];

        double Odds(Block<double> stabilities, int node, int other, double coupling)
        {
            stabilities.Column(node).CopyTo(scratch);
            if (other != Forest.None)
            {
                Vectors.AddScaled(scratch, 1, stabilities.Column(other));
                Vectors.AddProduct(
                    scratch, population.Row(forest.Spins[node]), population.Row(forest.Spins[other]), -2 * coupling);
            }

            // The lesser of the two weights over the greater, so that a state and its flip give the same.
            TensorPrimitives.Abs<double>(scratch, scratch);
            TensorPrimitives.Min<double>(scratch, 100, scratch);
            TensorPrimitives.Multiply<double>(scratch, -2, scratch);
            TensorPrimitives.Exp<double>(scratch, scratch);
            return TensorPrimitives.Sum<double>(scratch) / Population.Size;
        }

        for (int node = 0; node < model.Count; node++)
        {
            foreach (int other in new[] { Forest.None, forest.Parents[node] }.Distinct())
            {
                double explained = Explained * Odds(believed, node, other, treeCouplings[node]);
                overlooked[forest.Spins[node]] += Math.Max(
                    0, Odds(truth, node, other, model.Couplings[node]) - explained);
            }
        }

        return overlooked;
    }

    /// <summary>Each spin times its local field, for each state (rows) and node (columns).</summary>
    private static Block<double> Stabilities(
        Forest forest, double[] fields, double[] couplings, Bond[] others, Population population)
    {
        var result = Block<double>.Create(Population.Size, forest.Count);
        IEnumerable<Bond> onTree = Enumerable.Range(0, forest.Count).Where(node => forest.Parents[node] != Forest.None)
            .Select(node => new Bond(forest.Parents[node], node, couplings[node]));
        foreach ((int first, int second, double coupling) in onTree.Concat(others))
        {
            Vectors.AddScaled(result.Column(first), coupling, population.Row(forest.Spins[second]));
            Vectors.AddScaled(result.Column(second), coupling, population.Row(forest.Spins[first]));
        }

        for (int node = 0; node < forest.Count; node++)
        {
            TensorPrimitives.AddMultiply(
                result.Column(node), fields[node], population.Row(forest.Spins[node]), result.Column(node));
        }

        return result;
    }
}
