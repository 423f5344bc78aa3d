using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Gaussians.LowRank;
using Wick.Numeric.Models;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Processes;

/// <summary>
/// A kernel seen through some points P: Q = K_NP K_PP⁻¹ K_PN = F Fᵀ, where F = K_NP L⁻ᵀ and K_PP = L Lᵀ. Either that is
/// all of K, or the points are inducing points, and each variable keeps the rest of its variance as noise of its own.
/// </summary>
internal sealed class LowRankProcess : ProcessPrior
{
    /// <summary>The rows of K_NP that are worked on at once.</summary>
    private const int PanelHeight = 960;

    /// <summary>The kernel's diagonal is differentiated in square blocks of this size.</summary>
    private const int DiagonalBlock = 16;

    /// <summary>
    /// The share of its variance that is added to each inducing point. Without it, points that the others all but fix
    /// would come and go as the lengthscale changes, and the evidence would jump.
    /// </summary>
    private const double Jitter = 1e-10;

    /// <summary>Rounding lets the points explain at most this share more than a variance.</summary>
    private const double Excess = 1e-4;

    private readonly Block<double> root, pivots, lower;
    private readonly bool isSparse;

    private LowRankProcess(
        Kernel kernel, Block<double> inputs, Block<double> root, Block<double> pivots, Block<double> lower,
        GaussianPart part, bool isSparse)
        : base(kernel, inputs) =>
        (this.root, this.pivots, this.lower, Part, this.isSparse) = (root, pivots, lower, part, isSparse);

    public override GaussianPart Part { get; }

    /// <summary>A kernel matrix that has a low rank.</summary>
    public static LowRankProcess Exact(Kernel kernel, Block<double> inputs, PivotedCholesky found, GaussianPart part) =>
        new(kernel, inputs, found.Root, inputs.SelectRows(found.Pivots), found.Root.SelectRows(found.Pivots), part,
            isSparse: false);

    /// <summary>The sparse model with these inducing points.</summary>
    /// <exception cref="WickException">It does not fit in memory, or the kernel is no covariance.</exception>
    public static LowRankProcess Sparse(
        Kernel kernel, Block<double> inputs, double[] mean, Block<double> inducing, CancellationToken cancellationToken)
    {
        LowRankPrior.RequireMemory(inputs.Rows, inducing.Rows);
        var (pivots, lower) = Factor(kernel, inducing, cancellationToken);
        var root = Block<double>.Create(inputs.Rows, pivots.Rows);
        double[] variance = kernel.Diagonal(inputs), leftover = [.. variance];
        double operations = (100.0 + inputs.Columns + pivots.Rows) * inputs.Rows * pivots.Rows;
        Workers.ForRanges(inputs.Rows, PanelHeight, operations, (from, to) =>
        {
            cancellationToken.ThrowIfCancellationRequested();
            Block<double> panel = root.Slice(from, 0, to - from, root.Columns);
            kernel.Fill(inputs.Slice(from, 0, to - from, inputs.Columns), pivots, panel);
            Triangular.SolveRows(panel, lower);
            Vectors.AddSquares(leftover.AsSpan(from), panel, -1);
        });
        for (int i = 0; i < leftover.Length; i++)
        {
            leftover[i] = leftover[i] >= -Excess * variance[i] ? Math.Max(leftover[i], 0) : throw new WickException(
                $"The kernel must be finite and positive semi-definite, but is not at inputs[{i}].");
        }

        double share = Vectors.Sum(leftover) / Math.Max(Vectors.Sum(variance), double.Epsilon);
        return new(kernel, inputs, root, pivots, lower, new LowRankPrior(root, mean, null, leftover), isSparse: true)
        {
            Note = $"The evidence is that of the sparse model with {inducing.Rows} inducing points, and the error "
                + "estimate does not cover its distance from the full process. The points leave "
                + FormattableString.Invariant($"{100 * share:0.##}% of the prior's variance as independent noise."),
        };
    }

    public override NewPoints At(Block<double> points) => new ProjectedPoints(this, points);

    /// <summary>
    /// With Ω = α αᵀ − R, B = F L⁻¹ and H = Ω B, the gradient is H · ∂K_NP − ½ Bᵀ H · ∂K_PP. In a sparse model Ω's
    /// diagonal acts on the kernel's own instead.
    /// </summary>
    public override double[] Gradient(FixedPoint point, CancellationToken cancellationToken)
    {
        int rank = root.Columns;
        double[] slope = point.Marginals.CavitySlope, pull = new double[rank];
        double[] gradient = new double[Kernel.Hyperparameters.Count], diagonal = new double[root.Rows];
        Product.Apply(root.Transposed, slope, pull);
        for (int i = 0; i < root.Rows && isSparse; i++)
        {
            diagonal[i] = slope[i] * slope[i] - point.Sites.Precision[i] * point.Posterior.State.Retained(i);
        }

        Block<double> inverse = lower.Clone(), inner = Block<double>.Create(rank, rank), among = inner.Clone();
        Triangular.Invert(inverse, cancellationToken: cancellationToken);
        Block<double> solved = Block<double>.Create(Math.Min(PanelHeight, root.Rows), rank), weights = solved.Clone();
        for (int first = 0; first < root.Rows && rank > 0; first += PanelHeight)
        {
            cancellationToken.ThrowIfCancellationRequested();
            int count = Math.Min(PanelHeight, root.Rows - first);
            Block<double> rows = root.Slice(first, 0, count, rank);
            Block<double> byRoot = solved.Slice(0, 0, count, rank), panel = weights.Slice(0, 0, count, rank);
            point.Posterior.SolveForRoot(root, first, byRoot);
            for (int k = 0; k < rank; k++)
            {
                Vectors.AddScaled(byRoot.Column(k), -pull[k], slope.AsSpan(first, count));
                Vectors.AddProduct(byRoot.Column(k), rows.Column(k), diagonal.AsSpan(first), 1);
            }

            Product.Multiply(panel, byRoot, inverse, -1, shape: Shape.LowerB);
            Kernel.AddGradient(Inputs.Slice(first, 0, count, Inputs.Columns), pivots, panel, gradient);
            Product.Multiply(inner, rows.Transposed, panel, accumulate: true);
        }

        Product.Multiply(among, inverse.Transposed, inner, -0.5, shape: Shape.UpperA);
        if (isSparse)
        {
            AddJitter(among);
            AddDiagonalGradient(diagonal, gradient);
        }

        Kernel.AddGradient(pivots, pivots, among, gradient);
        return gradient;
    }

    /// <summary>The inducing points that have any variance, and their L.</summary>
    private static (Block<double> Pivots, Block<double> Lower) Factor(
        Kernel kernel, Block<double> inducing, CancellationToken cancellationToken)
    {
        Block<double> among = new KernelMatrix(kernel, inducing).Full(cancellationToken);
        among = kernel.IsTrusted ? among : Prior.Checked(among, new double[among.Rows], "K").Part.Covariance()!.Value;
        AddJitter(among);
        PivotedCholesky found = PivotedCholesky.Of(among, among.Rows, cancellationToken)!;
        return (inducing.SelectRows(found.Pivots), found.Root.SelectRows(found.Pivots));
    }

    private static void AddJitter(Block<double> matrix)
    {
        for (int j = 0; j < matrix.Rows; j++)
        {
            matrix[j, j] *= 1 + Jitter;
        }
    }

    /// <summary>Adds ½ Σ Ωᵢᵢ ∂Kᵢᵢ.</summary>
    private void AddDiagonalGradient(double[] diagonal, double[] gradient)
    {
        var weights = Block<double>.Create(DiagonalBlock, DiagonalBlock);
        for (int first = 0; first < diagonal.Length; first += DiagonalBlock)
        {
            int count = Math.Min(DiagonalBlock, diagonal.Length - first);
            for (int i = 0; i < count; i++)
            {
                weights[i, i] = diagonal[first + i] / 2;
            }

            Block<double> points = Inputs.Slice(first, 0, count, Inputs.Columns);
            Kernel.AddGradient(points, points, weights.Slice(0, 0, count, count), gradient);
        }
    }

    private sealed class ProjectedPoints(LowRankProcess prior, Block<double> points) : KernelPoints(prior, points)
    {
        private readonly LowRankProcess process = prior;

        public override Block<double> Covariances()
        {
            if (!process.isSparse)
            {
                return base.Covariances();
            }

            var covariances = Block<double>.Create(Inputs.Rows, process.root.Rows);
            Product.Multiply(covariances, Loadings(), process.root.Transposed);
            return covariances;
        }

        public override Block<double> Loadings()
        {
            Block<double> rows = process.Kernel.Evaluate(Inputs, process.pivots);
            Triangular.SolveRows(rows, process.lower);
            return rows;
        }
    }
}
