using Wick.Numeric.Generated;

namespace Wick.Numeric.Ising.Trees;

/// <summary>The second-order correction to EP on a forest.</summary>
/// <remarks>
/// The general sum runs over edges with power 1 and nodes with power 1 − degree, and its parts cancel badly when spins
/// are nearly frozen. So the cancelling is done first. Whitened as (u, ε), with u the parent, an edge's cumulant
/// κ(l, 0) is the parent's own, and "edge less parent" is the edge's tensor with that entry zeroed. Every node then has
/// one tensor with power 1 (a root has its own cumulant), and terms[l] is the sum over pairs of ⟨κᵢ, M^⊗l κⱼ⟩ / l!.
/// </remarks>
internal sealed class TreeCorrection
{
    public const int HighestOrder = 6;

    private readonly TreeDistribution tree;
    private readonly TreeGaussian q;
    private readonly int[] parents;
    private readonly CancellationToken cancellationToken;
    private readonly (double Total, double[] Sizes)?[] sums = new (double, double[])?[HighestOrder + 1];

    // By node and order; entry k has k indices on ε, and the rest on u.
    private readonly double[][][] cumulants;

    /// <param name="tree">The tilted distributions at the fixed point.</param>
    /// <param name="q">The Gaussian at the fixed point.</param>
    /// <param name="quietVariance">
    /// A parent with less variance than this is treated as fixed. Its rare flips otherwise enter the truncated series
    /// with a weight that does not shrink with their probability.
    /// </param>
    /// <param name="cancellationToken">Stops the work.</param>
    public TreeCorrection(
        TreeDistribution tree, TreeGaussian q, double quietVariance, CancellationToken cancellationToken)
    {
        (this.tree, this.q, parents, this.cancellationToken) = (tree, q, tree.Model.Forest.Parents, cancellationToken);
        cumulants = [.. Enumerable.Range(0, parents.Length).Select(node => CumulantsOf(node, quietVariance))];
    }

    public double Term(int order) => Sum(order).Total;

    /// <summary>The absolute values of a term's parts, each shared between its two nodes.</summary>
    public double[] Sizes(int order) => Sum(order).Sizes;

    /// <summary>
    /// The shift of each node's mean: a cumulant of the next order has one index left open, and q carries it to every
    /// spin. So the highest order adds nothing here.
    /// </summary>
    public double[] MeanShift(IEnumerable<int> orders)
    {
        double[] shift = new double[parents.Length];
        for (int i = 0; i < parents.Length; i++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            double onParent = 0, onEpsilon = 0;
            foreach (int order in orders.Where(order => order < HighestOrder))
            {
                ReadOnlySpan<double> open = cumulants[i][order + 1];
                for (int j = 0; j < parents.Length; j++)
                {
                    onParent += i == j || parents[i] == Forest.None ? 0 : Contract(order, open[..^1], i, j);
                    onEpsilon += i == j ? 0 : Contract(order, open[1..], i, j);
                }
            }

            for (int node = 0; node < parents.Length; node++)
            {
                int parent = parents[i];
                shift[node] += onEpsilon * q.Cross[i, node]
                    + (parent == Forest.None ? 0 : onParent * q.Covariance[node, parent] / tree.Deviation[parent]);
            }
        }

        return shift;
    }

    private (double Total, double[] Sizes) Sum(int order)
    {
        if (sums[order] is { } known)
        {
            return known;
        }

        (double total, double[] sizes) = (0, new double[parents.Length]);
        for (int j = 0; j < parents.Length; j++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            for (int i = 0; i < j; i++)
            {
                double part = Contract(order, cumulants[j][order], j, i);
                total += part;
                sizes[i] += Math.Abs(part) / 2;
                sizes[j] += Math.Abs(part) / 2;
            }
        }

        return sums[order] ??= (total, sizes);
    }

    /// <summary>⟨a, M^⊗l κⱼ⟩ / l!, for a tensor a on node i.</summary>
    private double Contract(int order, ReadOnlySpan<double> a, int i, int j)
    {
        ReadOnlySpan<double> b = cumulants[j][order];
        double between = q.Whitened[j, i];
        return (parents[i], parents[j]) switch
        {
            (Forest.None, Forest.None) => PairTerms.NodeNode(order, a[order], b[order], between),
            (_, Forest.None) => PairTerms.EdgeNode(order, a, b[order], q.ParentCovariance(j, i), between),
            (Forest.None, _) => PairTerms.EdgeNode(order, b, a[order], q.ParentCovariance(i, j), between),
            (int first, int second) => PairTerms.EdgeEdge(
                order,
                a,
                b,
                q.Covariance[second, first] / (tree.Deviation[first] * tree.Deviation[second]),
                q.ParentCovariance(j, i),
                q.ParentCovariance(i, j),
                between),
        };
    }

    private double[][] CumulantsOf(int node, double quietVariance)
    {
        const int Orders = HighestOrder + 1;
        int parent = parents[node];
        double parentVariance = parent == Forest.None ? 0 : tree.Deviation[parent] * tree.Deviation[parent];
        double activity = 1 / (1 + Math.Pow(quietVariance / parentVariance, 4));
        double[] moments = new double[Orders * Orders];
        for (int state = 0; state < 4; state++)
        {
            int parentValue = state < 2 ? 1 : -1, value = state % 2 == 0 ? 1 : -1;
            double u = parent == Forest.None ? 0 : tree.Centered(parent, parentValue) / tree.Deviation[parent];
            double epsilon = tree.Epsilon(node, value, parentValue);
            double weight = tree.Joint[4 * node + state];
            for (int a = 0; a < Orders; a++, weight *= u)
            {
                double term = weight;
                for (int b = 0; a + b < Orders; b++, term *= epsilon)
                {
                    // ε has mean zero for either value of the parent.
                    moments[Orders * a + b] += b == 1 ? 0 : term;
                }
            }
        }

        double[][] byOrder = new double[Orders][];
        for (int order = 3; order < Orders; order++)
        {
            byOrder[order] = new double[order + 1];
            MomentsToCumulants.Joint(order, moments, byOrder[order]);
            byOrder[order][0] = 0;
            for (int k = 1; k < order; k++)
            {
                byOrder[order][k] *= activity;
            }
        }

        return byOrder;
    }
}
