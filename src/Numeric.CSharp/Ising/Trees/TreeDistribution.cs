using System.Numerics.Tensors;
using Wick.Numeric.Dense;
using Wick.Numeric.Ising.Systems;

namespace Wick.Numeric.Ising.Trees;

/// <summary>
/// Spins with the weight exp(Σ hᵢ xᵢ + Σ Kᵢ xᵢ x_parent), solved exactly. Its marginals are EP's tilted distributions.
/// </summary>
/// <remarks>
/// Each node is also written as a regression on its parent, δxᵢ = aᵢ δx_parent + dᵢ εᵢ, with uncorrelated ε of variance
/// 1. That is δx = Lε. The slopes a and spreads d come from conditional probabilities, and so never cancel.
/// </remarks>
internal sealed class TreeDistribution
{
    private readonly double[] up;
    private readonly double[] down;
    private readonly double[] subtreeFields;
    private readonly double[] intercepts;
    private readonly double[] varianceShares;

    /// <param name="model">The forest.</param>
    /// <param name="parameters">h for each node, then K for each node.</param>
    public TreeDistribution(TreeModel model, double[] parameters)
    {
        int count = model.Count;
        int[] parents = model.Forest.Parents;
        (Model, Parameters, subtreeFields) = (model, parameters, parameters[..count]);
        (up, down, Mean, Product) = (new double[count], new double[count], new double[count], new double[count]);
        (Slope, Spread, Deviation, Joint) =
            (new double[count], new double[count], new double[count], new double[4 * count]);
        (intercepts, varianceShares) = (new double[count], new double[2 * count]);

        for (int node = count - 1; node >= 0; node--)
        {
            if (parents[node] != Forest.None)
            {
                subtreeFields[parents[node]] +=
                    (Spin.LogSum(FieldGiven(node, 1)) - Spin.LogSum(FieldGiven(node, -1))) / 2;
            }
        }

        for (int node = 0; node < count; node++)
        {
            // A root hangs, uncoupled, from a parent that is always up.
            int parent = parents[node];
            (double parentUp, double parentDown, double parentDeviation) =
                parent == Forest.None ? (1, 0, 0) : (up[parent], down[parent], Deviation[parent]);
            double whenUp = FieldGiven(node, 1), whenDown = FieldGiven(node, -1);
            double upIfUp = Spin.Up(whenUp), downIfUp = Spin.Up(-whenUp);
            double upIfDown = Spin.Up(whenDown), downIfDown = Spin.Up(-whenDown);

            Span<double> joint = Joint.AsSpan(4 * node, 4);
            (joint[0], joint[1]) = (parentUp * upIfUp, parentUp * downIfUp);
            (joint[2], joint[3]) = (parentDown * upIfDown, parentDown * downIfDown);
            (up[node], down[node]) = (joint[0] + joint[2], joint[1] + joint[3]);
            Mean[node] = Math.Clamp(up[node] - down[node], -1, 1);
            Product[node] = joint[0] - joint[1] - joint[2] + joint[3];
            Slope[node] = upIfUp * downIfDown - downIfUp * upIfDown;
            intercepts[node] = upIfUp - downIfDown;
            (varianceShares[2 * node], varianceShares[2 * node + 1]) =
                (4 * joint[0] * downIfUp, 4 * joint[2] * downIfDown);
            Spread[node] = Math.Sqrt(varianceShares[2 * node] + varianceShares[2 * node + 1] + model.LeastVariance);
            Deviation[node] = double.Hypot(Slope[node] * parentDeviation, Spread[node]);
            Entropy += parentUp * EntropyOf(whenUp, Math.Min(upIfUp, downIfUp))
                + parentDown * EntropyOf(whenDown, Math.Min(upIfDown, downIfDown));
        }
    }

    public TreeModel Model { get; }

    /// <summary>h for each node, then K for each node.</summary>
    public double[] Parameters { get; }

    public double[] Mean { get; }

    /// <summary>The mean of xᵢ x_parent.</summary>
    public double[] Product { get; }

    /// <summary>Four probabilities for each node: (parent, node) = (+, +), (+, −), (−, +), (−, −).</summary>
    public double[] Joint { get; }

    /// <summary>a.</summary>
    public double[] Slope { get; }

    /// <summary>d.</summary>
    public double[] Spread { get; }

    /// <summary>The standard deviation of each spin.</summary>
    public double[] Deviation { get; }

    public double Entropy { get; }

    /// <summary>Half the log odds of a node, given its parent's value.</summary>
    public double FieldGiven(int node, double parentValue) =>
        subtreeFields[node] + parentValue * Parameters[Model.Count + node];

    /// <summary>x − mean, without cancellation.</summary>
    public double Centered(int node, int value) => value > 0 ? 2 * down[node] : -2 * up[node];

    /// <summary>ε for given values of a node and its parent.</summary>
    public double Epsilon(int node, int value, int parentValue) =>
        2 * value * Spin.Up(-value * FieldGiven(node, parentValue)) / Spread[node];

    /// <summary>L Lᵀ.</summary>
    public Block<double> Covariance()
    {
        var lower = Block<double>.Create(Model.Count, Model.Count);
        for (int node = 0; node < Model.Count; node++)
        {
            lower[node, node] = 1;
        }

        MultiplyByL(lower);
        MultiplyByLTransposed(lower, lower);
        return lower;
    }

    /// <summary>
    /// One entry of L Lᵀ: the slopes up from both nodes, times the variance of the node where they meet.
    /// </summary>
    public double Covariance(int first, int second)
    {
        double slopes = 1;
        while (first != second && Math.Min(first, second) != Forest.None)
        {
            int later = Math.Max(first, second);
            (slopes, first, second) = (slopes * Slope[later], Math.Min(first, second), Model.Forest.Parents[later]);
        }

        return first == second ? slopes * Deviation[first] * Deviation[first] : 0;
    }

    /// <summary>result ← L Lᵀ vector, by one pass up the forest and one down.</summary>
    public void MultiplyByCovariance(double[] vector, double[] result)
    {
        int[] parents = Model.Forest.Parents;
        vector.CopyTo(result, 0);
        for (int node = Model.Count - 1; node >= 0; node--)
        {
            if (parents[node] != Forest.None)
            {
                result[parents[node]] += Slope[node] * result[node];
            }
        }

        for (int node = 0; node < Model.Count; node++)
        {
            result[node] = Spread[node] * Spread[node] * result[node]
                + (parents[node] == Forest.None ? 0 : Slope[node] * result[parents[node]]);
        }
    }

    /// <summary>
    /// The largest change in 2√p over the states of the edges. For a single spin, this is about |Δmean| / σ.
    /// </summary>
    public double Distance(TreeDistribution other)
    {
        double largest = 0;
        for (int i = 0; i < Joint.Length; i++)
        {
            largest = Math.Max(largest, 2 * Math.Abs(Math.Sqrt(Joint[i]) - Math.Sqrt(other.Joint[i])));
        }

        return largest;
    }

    /// <summary>
    /// The derivative of <see cref="Mean"/>, then of <see cref="Product"/>, along a change of the parameters.
    /// </summary>
    public double[] MomentChange(double[] direction)
    {
        int count = Model.Count;
        int[] parents = Model.Forest.Parents;
        double[] fields = direction[..count], change = new double[2 * count];
        for (int node = count - 1; node >= 0; node--)
        {
            if (parents[node] != Forest.None)
            {
                fields[parents[node]] += Slope[node] * fields[node] + intercepts[node] * direction[count + node];
            }
        }

        for (int node = 0; node < count; node++)
        {
            // A conditional mean moves by its variance times its field's move; each is weighted by the parent's odds.
            double whenUp = varianceShares[2 * node] * (fields[node] + direction[count + node]);
            double whenDown = varianceShares[2 * node + 1] * (fields[node] - direction[count + node]);
            double above = parents[node] == Forest.None ? 0 : change[parents[node]];
            change[node] = whenUp + whenDown + Slope[node] * above;
            change[count + node] = whenUp - whenDown + intercepts[node] * above;
        }

        return change;
    }

    /// <summary>A ← A L.</summary>
    public void MultiplyByL(Block<double> matrix)
    {
        for (int node = Model.Count - 1; node >= 0; node--)
        {
            Span<double> column = matrix.Column(node);
            if (Model.Forest.Parents[node] is int parent and not Forest.None)
            {
                Vectors.AddScaled(matrix.Column(parent), Slope[node], column);
            }

            TensorPrimitives.Multiply(column, Spread[node], column);
        }
    }

    /// <summary>
    /// result ← A Lᵀ, which turns covariances with ε into covariances with x. The two may be the same.
    /// </summary>
    public void MultiplyByLTransposed(Block<double> matrix, Block<double> result)
    {
        for (int node = 0; node < Model.Count; node++)
        {
            TensorPrimitives.Multiply(matrix.Column(node), Spread[node], result.Column(node));
            if (Model.Forest.Parents[node] is int parent and not Forest.None)
            {
                Vectors.AddScaled(result.Column(node), Slope[node], result.Column(parent));
            }
        }
    }

    private static double EntropyOf(double field, double rarer) => 2 * Math.Abs(field) * rarer - Math.Log(1 - rarer);
}
