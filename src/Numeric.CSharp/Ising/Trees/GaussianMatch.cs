using System.Numerics.Tensors;
using Wick.Numeric.Dense;

namespace Wick.Numeric.Ising.Trees;

/// <summary>
/// Finds the Gaussian q that has the model's couplings off the tree, and the moments of a tree distribution on it.
/// </summary>
/// <remarks>
/// In the tree's coordinates δx = Lε, q has the precision P = I − E, where E = Lᵀ(J_off + T)L and T, the unknown, is
/// zero off the tree. With uᵢ for the standardized parent of node i, the moments match when ⟨εᵢ²⟩ = 1 and ⟨εᵢ uᵢ⟩ = 0.
/// That is the minimum of the convex function −log det P − tr(T Σ_tree), which Newton's method finds by adding
/// αᵢ εᵢ² + 2βᵢ εᵢ uᵢ to εᵀPε. For a frozen spin αᵢ is of the order of dᵢ², so every step here keeps the relative
/// accuracy of small entries.
/// </remarks>
internal sealed class GaussianMatch
{
    private const int MostSteps = 100;

    /// <summary>The function is self-concordant, so a full step is safe below this Newton decrement.</summary>
    private const double SafeDecrement = 0.1;

    /// <summary>
    /// Above this decrement a shortened step can end next to the edge of the positive definite matrices, along which
    /// Newton's method crawls. So only a share of it is taken.
    /// </summary>
    private const double FarDecrement = 10;
    private const double ShareOfFarStep = 0.6;

    private readonly int count;
    private readonly int[] parents;
    private readonly int[] children;
    private readonly Block<double> hessian;
    private readonly CancellationToken cancellationToken;
    private TreeDistribution tree;

    public GaussianMatch(TreeDistribution start, CancellationToken cancellationToken)
    {
        (tree, count, parents) = (start, start.Model.Count, start.Model.Forest.Parents);
        this.cancellationToken = cancellationToken;
        children = [.. Enumerable.Range(0, count).Where(node => parents[node] != Forest.None)];
        Sites = new double[2 * count];
        Gaussian = new TreeGaussian(start, cancellationToken);
        hessian = Block<double>.Create(count + children.Length, count + children.Length);
    }

    /// <summary>
    /// T: its diagonal, then its entry for each node and that node's parent. It carries over as the next start.
    /// </summary>
    public double[] Sites { get; private set; }

    /// <summary>The Newton steps that may still be taken, over all calls.</summary>
    public long StepsLeft { get; set; } = int.MaxValue;

    /// <summary>The length of the last Newton step, in the norm of the Hessian.</summary>
    public double LastStep { get; private set; }

    /// <summary>q at <see cref="Sites"/>, as they were before the last step.</summary>
    public TreeGaussian Gaussian { get; }

    /// <summary>
    /// Takes Newton steps until one is shorter than <paramref name="lastStep"/>, which leaves an error of about its
    /// square in <see cref="Sites"/>. The matrices are those from before that step.
    /// </summary>
    /// <returns>
    /// What q's fluctuations add to log Z, or null if that is below <paramref name="least"/> or rounding prevents a
    /// solution.
    /// </returns>
    public double? Solve(TreeDistribution target, double[] start, double lastStep, double least)
    {
        (tree, Sites) = (target, start);
        double objective = Evaluate();
        if (!double.IsFinite(objective))
        {
            objective = AddPrecision(leastMultiple: 0.01, mostMultiple: 2);
            objective = double.IsFinite(objective) ? objective : Restart();
        }

        for (int iteration = 0; iteration < MostSteps && double.IsFinite(objective); iteration++)
        {
            if (objective / 2 < least || StepsLeft-- <= 0)
            {
                return null;
            }

            Gaussian.Invert();
            double[] descent = Descent(), step = [.. descent];
            FillHessian();
            if (!Cholesky.TryFactor(hessian, cancellationToken))
            {
                return null;
            }

            Cholesky.Solve(hessian, step);
            double decrement = Vectors.Dot(step, descent), before = objective;
            double[] from = Sites;
            Move(from, step, 1);
            if (decrement <= lastStep * lastStep)
            {
                LastStep = Math.Sqrt(Math.Abs(decrement));
                return (objective - decrement / 2) / 2;
            }

            objective = Evaluate();
            double length = 1;
            while (!(objective <= before - length * decrement / 8) && decrement > SafeDecrement && length > 1e-12)
            {
                Move(from, step, length /= 2);
                objective = Evaluate();
            }

            if (length < 1 && decrement > FarDecrement)
            {
                Move(from, step, ShareOfFarStep * length);
                objective = Evaluate();
            }
        }

        return null;
    }

    /// <summary>Forms E and factors P. Returns the objective, which is +∞ unless P is positive definite.</summary>
    private double Evaluate()
    {
        Gaussian.FormExcess(tree, Sites);
        double trace = 0;
        for (int j = 0; j < count; j++)
        {
            trace += Sites[j] * tree.Deviation[j] * tree.Deviation[j];
        }

        foreach (int node in children)
        {
            trace += 2 * Sites[count + node] * tree.Slope[node] * Math.Pow(tree.Deviation[parents[node]], 2);
        }

        return -Gaussian.Factor() - trace;
    }

    /// <summary>
    /// A start for when the last T leaves P indefinite: cancel E on the tree, which is right to first order in the
    /// other couplings, and add precision.
    /// </summary>
    private double Restart()
    {
        Sites = new double[2 * count];
        Gaussian.FormExcess(tree, Sites);
        double[] step = new double[hessian.Rows];
        tree.MultiplyByLTransposed(Gaussian.Excess, Gaussian.Cross);
        for (int k = 0; k < children.Length; k++)
        {
            step[count + k] = Gaussian.ParentCovariance(children[k], children[k]);
        }

        for (int node = 0; node < count; node++)
        {
            step[node] = Gaussian.Excess[node, node];
        }

        Move(Sites, step, 1);
        Gaussian.FormExcess(tree, Sites);
        return AddPrecision(leastMultiple: 1, mostMultiple: 1e15);
    }

    /// <summary>
    /// Adds to each αᵢ a rising multiple of what two spins would need, until P is well inside the positive definite
    /// matrices.
    /// </summary>
    private double AddPrecision(double leastMultiple, double mostMultiple)
    {
        double[] from = Sites, step = new double[hessian.Rows];
        for (int node = 0; node < count; node++)
        {
            double squares = Vectors.Dot(Gaussian.Excess.Column(node), Gaussian.Excess.Column(node));
            step[node] = 2 * squares / (1 + Math.Sqrt(1 + 4 * squares));
        }

        for (double multiple = leastMultiple; multiple < mostMultiple; multiple *= 3)
        {
            Move(from, step, multiple);
            if (double.IsFinite(Evaluate()))
            {
                Move(from, step, 1.5 * multiple);
                return Evaluate();
            }
        }

        return double.PositiveInfinity;
    }

    /// <summary>
    /// Minus the gradient in α, then in β. ⟨εᵢ²⟩ − 1 is taken from P⁻¹ − I = E P⁻¹, which does not cancel.
    /// </summary>
    private double[] Descent()
    {
        double[] descent = new double[hessian.Rows];
        for (int node = 0; node < count; node++)
        {
            descent[node] = Vectors.Dot(Gaussian.Excess.Column(node), Gaussian.Whitened.Column(node));
        }

        for (int k = 0; k < children.Length; k++)
        {
            descent[count + k] = 2 * Gaussian.ParentCovariance(children[k], children[k]);
        }

        return descent;
    }

    /// <summary>Half the covariance under q of the statistics εᵢ² and 2εᵢuᵢ, by Wick's theorem.</summary>
    private void FillHessian()
    {
        int[] nodes = children, above = [.. children.Select(node => parents[node])];
        double[] scales = [.. above.Select(parent => 1 / tree.Deviation[parent])];
        Block<double> transposed = Gaussian.TransposeCross();
        for (int j = 0; j < count; j++)
        {
            ReadOnlySpan<double> withEpsilon = Gaussian.Whitened.Column(j), spinsWithEpsilon = transposed.Column(j);
            Span<double> column = hessian.Column(j);
            TensorPrimitives.Multiply(withEpsilon[j..], withEpsilon[j..], column[j..count]);
            for (int k = 0; k < nodes.Length; k++)
            {
                column[count + k] = 2 * scales[k] * withEpsilon[nodes[k]] * spinsWithEpsilon[above[k]];
            }
        }

        for (int l = 0; l < nodes.Length; l++)
        {
            ReadOnlySpan<double> withEpsilon = Gaussian.Whitened.Column(nodes[l]);
            ReadOnlySpan<double> spinsWithEpsilon = transposed.Column(nodes[l]);
            ReadOnlySpan<double> withParent = Gaussian.Cross.Column(above[l]);
            ReadOnlySpan<double> spinsWithParent = Gaussian.Covariance.Column(above[l]);
            Span<double> column = hessian.Column(count + l)[count..];
            for (int k = l; k < nodes.Length; k++)
            {
                column[k] = 2 * scales[k] * scales[l] * (withEpsilon[nodes[k]] * spinsWithParent[above[k]]
                    + withParent[nodes[k]] * spinsWithEpsilon[above[k]]);
            }
        }
    }

    /// <summary>Sets T to its start less a step in α and β, using εᵢ = (δxᵢ − aᵢ δx_parent) / dᵢ.</summary>
    private void Move(double[] from, double[] step, double length)
    {
        Sites = [.. from];
        for (int node = 0; node < count; node++)
        {
            Sites[node] -= length * step[node] / (tree.Spread[node] * tree.Spread[node]);
        }

        for (int k = 0; k < children.Length; k++)
        {
            int node = children[k];
            double slope = tree.Slope[node], spread = tree.Spread[node];
            double alpha = length * step[node] / (spread * spread);
            double beta = length * step[count + k] / (spread * tree.Deviation[parents[node]]);
            Sites[count + node] += alpha * slope - beta;
            Sites[parents[node]] += slope * (2 * beta - alpha * slope);
        }
    }
}
