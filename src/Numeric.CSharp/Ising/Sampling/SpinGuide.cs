using System.Numerics.Tensors;
using Wick.Numeric.Dense;
using Wick.Numeric.Ising.Annealing;
using Wick.Numeric.Ising.Systems;
using Wick.Numeric.Ising.Trees;
using Wick.Numeric.Sampling;

namespace Wick.Numeric.Ising.Sampling;

/// <summary>
/// Draws spins parent first, each from q's conditional given the earlier ones, with its Gaussian stand-in swapped for
/// the tree's true conditional. That leaves the tree's field for the spin plus a linear function of the earlier ε.
/// </summary>
/// <remarks>
/// Two defenses keep the weights bounded where q is wrong. A few draws are made with weakened fields, and a state and
/// its mirror image count as one outcome, so a mirror mode is weighed exactly even if q knows nothing of it.
/// </remarks>
internal sealed class SpinGuide
{
    private const double WeakenedShare = 0.05;
    private const double Weakening = 0.5;
    private const int Panel = 32;

    private readonly TreeDistribution tree;
    private readonly TreeModel model;

    // Above the diagonal, column i has the field on node i from each earlier ε. Null if the tree alone guides.
    private readonly Block<double>? fieldsFromEarlier;

    // The field on each node for a conditional mean of 1.
    private readonly double[] reactions;

    /// <param name="tree">The tilted distributions.</param>
    /// <param name="sites">The sites of q; without them the tree alone is the guide.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public SpinGuide(TreeDistribution tree, double[]? sites, CancellationToken cancellationToken)
    {
        (this.tree, model) = (tree, tree.Model);
        int count = model.Count;
        reactions = new double[count];
        if (sites is null || model.IsExact)
        {
            return;
        }

        Block<double> weights = Block<double>.Create(count, count);
        fieldsFromEarlier = weights;

        // With P = U Uᵀ and U upper triangular, the conditional of εᵢ is exp(−½ (Σ_{j ≤ i} Uⱼᵢ εⱼ)²).
        var q = new TreeGaussian(tree, cancellationToken);
        q.FormExcess(tree, sites);
        Block<double> upper = q.UpperFactor();
        for (int i = 0; i < count; i++)
        {
            double excess = q.Excess[i, i];
            for (int k = i + 1; k < count; k++)
            {
                excess += upper[i, k] * upper[i, k];
            }

            reactions[i] = -excess / (tree.Spread[i] * tree.Spread[i]);
            for (int j = 0; j < i; j++)
            {
                weights[j, i] = -upper[i, i] * upper[j, i] / tree.Spread[i];
            }
        }
    }

    /// <summary>
    /// Makes some draws. Their mean weight estimates Z without bias, and the tally is indexed by node.
    /// </summary>
    public Tally Draw(int draws, Random random, CancellationToken cancellationToken)
    {
        var states = Block<double>.Create(draws, model.Count);
        double[] sharpness =
            [.. Enumerable.Range(0, draws).Select(_ => random.NextDouble() < WeakenedShare ? Weakening : 1)];
        var tally = new Tally(model.Count);
        int Choose(int draw, double field) => random.NextDouble() < Spin.Up(sharpness[draw] * field) ? 1 : -1;
        tally.Add(Weigh(states, Choose, cancellationToken), states);
        return tally;
    }

    /// <summary>The log weights that the states of a population would get if they were drawn.</summary>
    public double[] LogWeights(Population population, CancellationToken cancellationToken)
    {
        var states = Block<double>.Create(Population.Size, model.Count);
        for (int node = 0; node < model.Count; node++)
        {
            population.Row(model.Forest.Spins[node]).CopyTo(states.Column(node));
        }

        return Weigh(states, null, cancellationToken);
    }

    /// <summary>
    /// The log weight of each state and its mirror image together. The states are replaced by the mean of the two.
    /// </summary>
    private double[] Weigh(Block<double> states, Func<int, double, int>? choose, CancellationToken cancellationToken)
    {
        double[] logDrawn = Walk(states, choose, cancellationToken);
        TensorPrimitives.Negate<double>(states.Data, states.Data);
        double[] logMirrored = Walk(states, null, cancellationToken);

        double[] even = new double[states.Rows], odd = new double[states.Rows];
        foreach ((int first, int second, double coupling) in model.OffTree.Bonds)
        {
            Vectors.AddProduct(even, states.Column(first), states.Column(second), coupling);
        }

        for (int node = 0; node < model.Count; node++)
        {
            Vectors.AddScaled(odd, model.OffTree.Fields[node], states.Column(node));
            if (model.Forest.Parents[node] is int parent and not Forest.None)
            {
                Vectors.AddProduct(even, states.Column(node), states.Column(parent), model.Couplings[node]);
            }
        }

        double[] balance = Array.ConvertAll(odd, Math.Tanh);
        for (int node = 0; node < model.Count; node++)
        {
            Vectors.Multiply(states.Column(node), states.Column(node), balance, 1);
        }

        double constant = model.OffTree.LogConstant;
        return [.. even.Select((sum, k) => constant + sum + Spin.LogSum(odd[k]) - LogAdd(logDrawn[k], logMirrored[k]))];
    }

    private static double LogAdd(double first, double second) => FactorMath.LogSum(first, second, sign: 1);

    /// <summary>
    /// The log probability of drawing each state. If a way to choose is given, the states are first filled with it.
    /// </summary>
    private double[] Walk(Block<double> states, Func<int, double, int>? choose, CancellationToken cancellationToken)
    {
        int draws = states.Rows;
        var epsilons = Block<double>.Create(draws, model.Count);
        double[] sharp = new double[draws], weakened = new double[draws];
        double[] agreement = new double[draws], scratch = new double[draws];
        for (int node = 0; node < model.Count; node++)
        {
            int parent = model.Forest.Parents[node];
            Span<double> column = epsilons.Column(node), values = states.Column(node);
            if (fieldsFromEarlier is { } weights)
            {
                GatherField(node, epsilons, weights, cancellationToken);
            }

            (double Field, double IfUp, double IfDown) whenUp = Given(node, 1), whenDown = Given(node, -1);
            for (int k = 0; k < draws; k++)
            {
                (double field, double ifUp, double ifDown) =
                    parent == Forest.None || states[k, parent] > 0 ? whenUp : whenDown;
                field += column[k];
                values[k] = choose?.Invoke(k, field) ?? values[k];
                column[k] = values[k] > 0 ? ifUp : ifDown;
                agreement[k] = values[k] * field;
            }

            AddLogProbability(sharp, agreement, 1, scratch);
            AddLogProbability(weakened, agreement, Weakening, scratch);
        }

        return [.. sharp.Zip(weakened, (a, b) => LogAdd(a + Math.Log(1 - WeakenedShare), b + Math.Log(WeakenedShare)))];
    }

    /// <summary>
    /// Puts a node's field in its column of ε: from earlier panels by one product, then from its own.
    /// </summary>
    private static void GatherField(
        int node, Block<double> epsilons, Block<double> weights, CancellationToken cancellationToken)
    {
        int panel = node - node % Panel, width = Math.Min(Panel, weights.Rows - panel);
        if (node == panel && node > 0)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Product.Multiply(
                epsilons.Slice(0, panel, epsilons.Rows, width),
                epsilons.Slice(0, 0, epsilons.Rows, panel),
                weights.Slice(0, panel, panel, width));
        }

        for (int earlier = panel; earlier < node; earlier++)
        {
            Vectors.AddScaled(epsilons.Column(node), weights[earlier, node], epsilons.Column(earlier));
        }
    }

    /// <summary>Adds log P(x) = min(0, t) − log(1 + exp(−|t|)), for t = 2 × sharpness × x × field.</summary>
    private static void AddLogProbability(double[] sums, double[] agreement, double sharpness, Span<double> scratch)
    {
        TensorPrimitives.Min(agreement, 0, scratch);
        Vectors.AddScaled(sums, 2 * sharpness, scratch);
        TensorPrimitives.Abs(agreement, scratch);
        TensorPrimitives.Multiply(scratch, -2 * sharpness, scratch);
        Spin.LogOnePlusExp(scratch);
        Vectors.AddScaled(sums, -1, scratch);
    }

    /// <summary>
    /// For one value of the parent: the node's field with the earlier ε at zero, and its ε for either value.
    /// </summary>
    private (double Field, double IfUp, double IfDown) Given(int node, int parentValue)
    {
        double field = tree.FieldGiven(node, parentValue);
        field += reactions[node] * Math.Tanh(field);
        return (field, tree.Epsilon(node, 1, parentValue), tree.Epsilon(node, -1, parentValue));
    }
}
