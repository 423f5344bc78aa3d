using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Gaussians.LowRank;
using Wick.Numeric.Gaussians.Priors;
using Wick.Numeric.Models;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Processes;

/// <summary>A kernel on some inputs, as a Gaussian part in the structure that suits it. It is immutable.</summary>
internal abstract class ProcessPrior(Kernel kernel, Block<double> inputs)
{
    /// <summary>
    /// The rank up to which any kernel matrix is probed: smooth kernels on few features often have no more.
    /// </summary>
    private const int ProbedRank = 32;

    public Kernel Kernel => kernel;

    public Block<double> Inputs => inputs;

    public abstract GaussianPart Part { get; }

    /// <summary>What was done to the kernel's matrix, if anything.</summary>
    public string? Note { get; private init; }

    /// <summary>How many further points are predicted at once.</summary>
    public virtual int PointsAtOnce => Predictor.PointsAtOnce;

    /// <summary>Chooses the structure.</summary>
    public static ProcessPrior Of(
        Kernel kernel, Block<double> inputs, double[] mean, CancellationToken cancellationToken)
    {
        if (MarkovProcess.Suits(kernel, inputs))
        {
            return new MarkovProcess(kernel, inputs, mean);
        }

        var matrix = new KernelMatrix(kernel, inputs);
        if (!kernel.IsTrusted)
        {
            var prior = Prior.Checked(matrix.Full(cancellationToken), mean, "K");
            return prior.LowRank is { } found
                ? new LowRankProcess(kernel, inputs, found, prior.Part)
                : new DenseProcess(kernel, inputs, prior.Part) { Note = prior.Note };
        }

        int rank =
            Math.Min(LowRankPrior.HighestRank(inputs.Rows), Math.Max(ProbedRank, kernel.RankBound(inputs.Columns)));
        return PivotedCholesky.Of(kernel.Diagonal(inputs), matrix.Column, rank, cancellationToken) is { } lowRank
            ? new LowRankProcess(
                kernel, inputs, lowRank,
                new LowRankPrior(lowRank.Root, mean, () => matrix.Full(CancellationToken.None)))
            : new DenseProcess(kernel, inputs, new DensePrior(matrix.Full(cancellationToken), mean));
    }

    /// <summary>
    /// ∂ log Z_EP / ∂ log h = ½ Σ (α αᵀ − R)ᵢⱼ ∂Kᵢⱼ / ∂ log h at a fixed point, for each hyperparameter h, where α is
    /// the sites' slope at the mean and R = (K + T⁻¹)⁻¹.
    /// </summary>
    public abstract double[] Gradient(FixedPoint point, CancellationToken cancellationToken);

    /// <summary>Further inputs, described for the posterior.</summary>
    public abstract NewPoints At(Block<double> points);

    /// <summary>Further inputs, with the pivots from which their loadings come if the prior has a low rank.</summary>
    protected class KernelPoints(ProcessPrior prior, Block<double> points, PivotedCholesky? lowRank) : NewPoints
    {
        public override double[] PriorVariance { get; } = prior.Kernel.Diagonal(points);

        public override Block<double> Covariances() => prior.Kernel.Evaluate(points, prior.Inputs);

        public override Block<double> Loadings() =>
            lowRank!.Extend(prior.Kernel.Evaluate(points, prior.Inputs.SelectRows(lowRank.Pivots)));
    }

    private sealed class DenseProcess(Kernel kernel, Block<double> inputs, GaussianPart part)
        : ProcessPrior(kernel, inputs)
    {
        public override GaussianPart Part => part;

        public override NewPoints At(Block<double> points) => new KernelPoints(this, points, null);

        public override double[] Gradient(FixedPoint point, CancellationToken cancellationToken)
        {
            double[] slope = point.Marginals.CavitySlope;
            return new KernelMatrix(Kernel, Inputs).Contract((j, column) =>
            {
                // An entry below the diagonal stands for its mirror image too.
                point.Posterior.SolveColumn(j, j, column);
                for (int i = 0; i < column.Length; i++)
                {
                    column[i] = slope[j] * slope[j + i] - column[i];
                }

                column[0] /= 2;
            }, cancellationToken);
        }
    }

    /// <summary>K = B K_PP Bᵀ for the pivots P, where B = K_NP K_PP⁻¹ = F L⁻¹ and L is the pivots' rows of F.</summary>
    private sealed class LowRankProcess(Kernel kernel, Block<double> inputs, PivotedCholesky lowRank, GaussianPart part)
        : ProcessPrior(kernel, inputs)
    {
        /// <summary>The rows of K_NP that are differentiated at once.</summary>
        private const int PanelHeight = 2048;

        public override GaussianPart Part => part;

        public override NewPoints At(Block<double> points) => new KernelPoints(this, points, lowRank);

        /// <summary>With H = (α αᵀ − R) B, the gradient is H · ∂K_NP − ½ Bᵀ H · ∂K_PP.</summary>
        public override double[] Gradient(FixedPoint point, CancellationToken cancellationToken)
        {
            Block<double> root = lowRank.Root, byRoot = point.Posterior.SolveForRoot(root);
            double[] slope = point.Marginals.CavitySlope, gradient = new double[Kernel.Hyperparameters.Count];
            for (int k = 0; k < root.Columns; k++)
            {
                Vectors.AddScaled(byRoot.Column(k), -Vectors.Dot(slope, root.Column(k)), slope);
            }

            Block<double> inverse = root.SelectRows(lowRank.Pivots), pivots = Inputs.SelectRows(lowRank.Pivots);
            Triangular.Invert(inverse, cancellationToken: cancellationToken);
            Block<double> inner = Block<double>.Create(root.Columns, root.Columns), among = inner.Clone();
            Block<double> weights = Block<double>.Create(Math.Min(PanelHeight, root.Rows), root.Columns);
            for (int first = 0; first < root.Rows && root.Columns > 0; first += PanelHeight)
            {
                cancellationToken.ThrowIfCancellationRequested();
                int count = Math.Min(PanelHeight, root.Rows - first);
                Block<double> panel = weights.Slice(0, 0, count, root.Columns);
                Product.Multiply(panel, byRoot.Slice(first, 0, count, root.Columns), inverse, -1, shape: Shape.LowerB);
                Kernel.AddGradient(Inputs.Slice(first, 0, count, Inputs.Columns), pivots, panel, gradient);
                Product.Multiply(inner, root.Slice(first, 0, count, root.Columns).Transposed, panel, accumulate: true);
            }

            Product.Multiply(among, inverse.Transposed, inner, -0.5, shape: Shape.UpperA);
            Kernel.AddGradient(pivots, pivots, among, gradient);
            return gradient;
        }
    }
}
