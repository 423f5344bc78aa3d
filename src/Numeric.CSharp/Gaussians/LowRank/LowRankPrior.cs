using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians.Priors;

namespace Wick.Numeric.Gaussians.LowRank;

/// <summary>
/// A prior with K = F Fᵀ for F of r columns. With A = I + Fᵀ T F = L Lᵀ and G = F L⁻ᵀ, Σ = G Gᵀ, and a sweep costs
/// O(N r²).
/// </summary>
/// <param name="root">F.</param>
/// <param name="mean">The prior mean.</param>
/// <param name="covariance">Gives K as the caller has it, should it be needed in full; F Fᵀ by default.</param>
internal sealed class LowRankPrior(Block<double> root, double[] mean, Func<Block<double>>? covariance = null)
    : GaussianPart(mean)
{
    /// <summary>Vectors of length N that a corrected solve holds at its peak, besides F and G.</summary>
    private const int VectorsHeld = 100;

    /// <summary>Up to this size, the work of K in full stays under a minute.</summary>
    private const int LargestInFull = 10_000;

    public override double[] PriorVariance { get; } = SquaredLengths(root, new double[root.Rows]);

    public override double SweepOperations => Size * (2.0 * root.Columns + 20) * (root.Columns + 1);

    public override bool SuitsNewtonSteps => false;

    public override double Resolution => PivotedCholesky.Resolution(root.Columns);

    /// <summary>The highest rank at which this form is the quicker for a problem of this size.</summary>
    public static int HighestRank(int size) => size < 8 ? size - 1 : size / 3;

    public override Workspace NewWorkspace() => new LowRankWorkspace(this, root);

    public override void RequireMemory(InferenceOptions options)
    {
        if (options.FullCovariance)
        {
            base.RequireMemory(options);
        }

        Hardware.RequireBytes(
            sizeof(double) * (2.0 * root.Columns + VectorsHeld) * Size,
            $"{Size} variables of rank {root.Columns} need");
    }

    public override Block<double>? Covariance()
    {
        if (Size > LargestInFull)
        {
            return null;
        }

        Hardware.RequireMemory(Size);
        if (covariance is not null)
        {
            return covariance();
        }

        var full = Block<double>.Create(Size, Size);
        Product.Multiply(full, root, root.Transposed, shape: Shape.LowerC);
        Product.Mirror(full);
        return full;
    }

    public override Block<double>? Root(int highestRank, CancellationToken cancellationToken) =>
        root.Columns <= highestRank ? root : null;

    private static double[] SquaredLengths(Block<double> rows, double[] lengths)
    {
        Array.Clear(lengths);
        for (int j = 0; j < rows.Columns; j++)
        {
            Vectors.AddProduct(lengths, rows.Column(j), rows.Column(j), 1);
        }

        return lengths;
    }

    private sealed class LowRankWorkspace(LowRankPrior prior, Block<double> root) : Workspace
    {
        /// <summary>At a site so strong that 1 − τσ² is below this, that difference keeps under ten digits.</summary>
        private const double LeastRetained = 1e-6;

        /// <summary>Below this it keeps under three, which will not do even where K is too large to form.</summary>
        private const double LeastRetainedAlone = 1e-13;

        private readonly Block<double> whitened = Block<double>.Create(root.Rows, root.Columns);
        private readonly Block<double> lower = Block<double>.Create(root.Columns, root.Columns);
        private readonly double[] weights = new double[root.Columns];

        /// <summary>The same prior in full, for sites too strong for this form.</summary>
        private Workspace? full;
        private bool inFull;

        protected override bool Combine(Sites sites, Marginals marginals, CancellationToken cancellationToken)
        {
            cancellationToken.ThrowIfCancellationRequested();
            bool factored = TryFactor(sites, cancellationToken);
            if (!factored && sites.Precision.ContainsAnyInRange(double.NegativeInfinity, -double.Epsilon))
            {
                return false;
            }

            double leastRetained = factored ? FindMarginals(sites, marginals) : 0;
            if (leastRetained < LeastRetained && full is null && prior.Covariance() is { } covariance)
            {
                full = new DensePrior(covariance, prior.Origin).NewWorkspace();
            }

            inFull = leastRetained < LeastRetained && full is not null;
            return inFull ? full!.TryCombine(sites, marginals, cancellationToken) : leastRetained > LeastRetainedAlone;
        }

        protected override Posterior Describe(Combination last, bool lasting) =>
            inFull ? (lasting ? full!.Freeze(last) : full!.Peek(last))
                : new LowRankPosterior(last, lasting ? whitened : whitened.Clone(), lower, weights);

        private bool TryFactor(Sites sites, CancellationToken cancellationToken)
        {
            for (int j = 0; j < root.Columns; j++)
            {
                Vectors.Multiply(whitened.Column(j), root.Column(j), sites.Precision, 1);
            }

            Product.Multiply(lower, root.Transposed, whitened, shape: Shape.LowerC);
            for (int j = 0; j < root.Columns; j++)
            {
                lower[j, j] += 1;
            }

            return Cholesky.TryFactor(lower, cancellationToken);
        }

        /// <summary>Returns the least |1 − τσ²|.</summary>
        private double FindMarginals(Sites sites, Marginals marginals)
        {
            root.CopyTo(whitened);
            Triangular.SolveRows(whitened, lower);
            SquaredLengths(whitened, marginals.Variance);

            // μ = F w, where w = L⁻ᵀ Gᵀ ν is the mean of the r independent variables behind the prior.
            Product.Apply(whitened.Transposed, sites.Shift, weights);
            Triangular.SolveTransposed(lower, weights);
            Product.Apply(root, weights, marginals.Offset);
            marginals.LogNormalizer = -Vectors.Dot(weights, weights) / 2 - Cholesky.HalfLogDeterminant(lower);
            double least = 1;
            ReadOnlySpan<double> precision = sites.Precision, shift = sites.Shift;
            for (int i = 0; i < root.Rows; i++)
            {
                double retained = 1 - precision[i] * marginals.Variance[i];
                least = double.MinNative(least, Math.Abs(retained));
                marginals.CavityPrecision[i] = retained / marginals.Variance[i];
                marginals.CavitySlope[i] = precision[i] * marginals.Offset[i] - shift[i];
            }

            return least;
        }
    }
}
