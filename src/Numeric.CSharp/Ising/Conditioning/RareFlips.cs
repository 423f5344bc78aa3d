using Wick.Numeric.Ising.Annealing;
using Wick.Numeric.Ising.Systems;
using Wick.Numeric.Ising.Trees;

namespace Wick.Numeric.Ising.Conditioning;

/// <summary>
/// The mass of rare flips that a tree overlooks. To the tree, flipping a group of spins breaks some edges, each at its
/// own price, so it can make that far rarer than it is. The series shows only the first few powers of such a factor.
/// </summary>
internal static class RareFlips
{
    /// <summary>
    /// For each spin, the overlooked probability of flipping it from typical states, alone or in a group.
    /// </summary>
    public static double[] Overlooked(TreeDistribution tree, Population population, Calibration calibration)
    {
        TreeModel model = tree.Model;
        Forest forest = model.Forest;
        int[] children = [.. Enumerable.Range(0, model.Count).Where(node => forest.Parents[node] != Forest.None)];
        double[] treeCouplings = tree.Parameters[model.Count..];
        Bond[] OnTree(double[] couplings) =>
            Array.ConvertAll(children, node => new Bond(forest.Parents[node], node, couplings[node]));
        Bond[] bonds = [.. OnTree(model.Couplings), .. model.OffTree.Bonds];
        var truth = new FlipOdds(model.OffTree.Fields, bonds, forest, population);
        var believed = new FlipOdds(tree.Parameters[..model.Count], OnTree(treeCouplings), forest, population);
        double Excess(double odds, double ofTree) => Math.Max(0, odds - calibration.ExplainedOdds * ofTree);

        double[] overlooked =
            [.. Enumerable.Range(0, model.Count).Select(node => Excess(truth.Odds(node), believed.Odds(node)))];
        foreach (int node in children)
        {
            overlooked[node] += Excess(
                truth.OddsWithParent(node, model.Couplings[node]), believed.OddsWithParent(node, treeCouplings[node]));
        }

        // Larger groups overlap, and many describe one event, so only the heaviest counts.
        int[] fromLeaves = [.. children.OrderDescending()];
        int[] fromStrongest = [.. children.OrderByDescending(node => Math.Abs(model.Couplings[node]))];
        (double mass, int member) = new[] { fromLeaves, fromStrongest }
            .Max(order => HeaviestGroup(order, forest, truth, believed, calibration.ExplainedOddsOfGroups));
        overlooked[member] += mass;
        return forest.BySpin(overlooked);
    }

    /// <summary>
    /// Joins each node to its parent in turn. Of the groups on the way and their complements, returns the largest
    /// overlooked probability, and a node at that group's border.
    /// </summary>
    private static (double Mass, int Member) HeaviestGroup(
        int[] order, Forest forest, FlipOdds truth, FlipOdds believed, double explained)
    {
        var sets = new DisjointSets(forest.Count);
        List<int>[] members = [.. Enumerable.Range(0, forest.Count).Select(node => new List<int> { node })];
        (double Mass, int Member) heaviest = (0, 0);
        void Consider(double mass, int member) => heaviest = mass > heaviest.Mass ? (mass, member) : heaviest;
        foreach (int node in order)
        {
            int parent = forest.Parents[node], first = sets.Find(node).Root, second = sets.Find(parent).Root;
            foreach ((int set, int inside, int outside) in new[] { (first, node, parent), (second, parent, node) })
            {
                Consider(members[set].Count > 2 ? truth.Odds(set) - explained * believed.Odds(set) : 0, inside);
                Consider(truth.OddsOfRest(set) - explained * believed.OddsOfRest(set), outside);
            }

            // The larger set keeps its root, so only the smaller one's bonds need a visit.
            (int root, int other) = members[first].Count < members[second].Count ? (second, first) : (first, second);
            truth.Join(root, other, members[other], sets);
            believed.Join(root, other, members[other], sets);
            members[root].AddRange(members[other]);
            sets.TryJoin(root, other);
        }

        truth.Separate();
        believed.Separate();
        return heaviest;
    }
}
