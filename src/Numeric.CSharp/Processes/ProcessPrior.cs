using Wick.Numeric.Dense;
using Wick.Numeric.Fitting;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Gaussians.LowRank;
using Wick.Numeric.Gaussians.Priors;
using Wick.Numeric.Models;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Processes;

/// <summary>A kernel on some inputs, as a Gaussian part in the structure that suits it. It is immutable.</summary>
internal abstract class ProcessPrior(Kernel kernel, Block<double> inputs) : LatentPrior
{
    /// <summary>
    /// The rank up to which any kernel matrix is probed: smooth kernels on few features often have no more.
    /// </summary>
    private const int ProbedRank = 32;

    /// <summary>The learned constant in the mean of every point.</summary>
    public double Constant { get; private set; }

    public Kernel Kernel => kernel;

    public Block<double> Inputs => inputs;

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
        Block<double> Full()
        {
            RequireMemoryInFull(inputs.Rows);
            return matrix.Full(cancellationToken);
        }

        if (!kernel.IsTrusted)
        {
            var prior = Prior.Checked(Full(), mean, "K");
            return prior.LowRank is { } found
                ? LowRankProcess.Exact(kernel, inputs, found, prior.Part)
                : new DenseProcess(kernel, inputs, prior.Part) { Note = prior.Note };
        }

        int rank =
            Math.Min(LowRankPrior.HighestRank(inputs.Rows), Math.Max(ProbedRank, kernel.RankBound(inputs.Columns)));
        return PivotedCholesky.Of(kernel.Diagonal(inputs), matrix.Column, rank, cancellationToken) is { } lowRank
            ? LowRankProcess.Exact(
                kernel, inputs, lowRank,
                new LowRankPrior(lowRank.Root, mean, () => matrix.Full(CancellationToken.None)))
            : new DenseProcess(kernel, inputs, new DensePrior(Full(), mean));
    }

    /// <summary>
    /// ∂ log Z_EP / ∂ log h = ½ Σ (α αᵀ − R)ᵢⱼ ∂Kᵢⱼ / ∂ log h at a fixed point, for each hyperparameter h, where α is
    /// the sites' slope at the mean and R = (K + T⁻¹)⁻¹.
    /// </summary>
    public abstract double[] Gradient(FixedPoint point, CancellationToken cancellationToken);

    /// <summary>Further inputs, described for the posterior.</summary>
    public abstract NewPoints At(Block<double> points);

    public override IEnumerable<Batch> At(ModelRows rows, bool holdsDraws)
    {
        Block<double> points = rows.Terms[0].Numbers;
        int most = holdsDraws ? Predictor.PointsAtOnce : PointsAtOnce;
        for (int first = 0; first < points.Rows; first += most)
        {
            int count = Math.Min(most, points.Rows - first);
            yield return new Batch(
                At(points.Slice(first, 0, count, points.Columns)),
                [.. Enumerable.Range(first, count).Select(i => Constant + (rows.Offset?[i] ?? 0))]);
        }
    }

    public override Batch Together(Quantities asked) => new(
        At(asked.Rows!.Terms[0].Numbers),
        [.. Enumerable.Range(0, asked.Rows.Terms[0].Count).Select(i => Constant + (asked.Rows.Offset?[i] ?? 0))]);

    public ProcessPrior WithConstant(double constant)
    {
        var copy = (ProcessPrior)MemberwiseClone();
        copy.Constant = constant;
        return copy;
    }

    private static void RequireMemoryInFull(int size)
    {
        try
        {
            Hardware.RequireMemory(size);
        }
        catch (WickException refusal)
        {
            throw new WickException(
                $"{refusal.Message} `Inducing = 256` fits a sparse model with any kernel. On one feature, the kernels "
                + "exponential, matern32 and matern52, their sums and a constant are exact at any size: "
                + "`Kernel = matern32`.");
        }
    }

    /// <summary>Further inputs, described by the kernel alone.</summary>
    protected class KernelPoints(ProcessPrior prior, Block<double> points) : NewPoints
    {
        public override double[] PriorVariance { get; } = prior.Kernel.Diagonal(points);

        protected Block<double> Inputs => points;

        public override Block<double> Covariances() => prior.Kernel.Evaluate(points, prior.Inputs);

        public override Block<double> Among() => prior.Kernel.Evaluate(points, points);

        public override Block<double> Loadings() => throw new NotSupportedException("The prior has no root.");
    }

    private sealed class DenseProcess(Kernel kernel, Block<double> inputs, GaussianPart part)
        : ProcessPrior(kernel, inputs)
    {
        public override GaussianPart Part => part;

        public override NewPoints At(Block<double> points) => new KernelPoints(this, points);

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
}
