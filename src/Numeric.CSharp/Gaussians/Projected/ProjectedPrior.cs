using Wick.Numeric.Dense;
using Wick.Numeric.Sparse;

namespace Wick.Numeric.Gaussians.Projected;

/// <summary>
/// x = origin + A diag(scales) z, for a sparse A and independent standard normal z. q gives z the precision
/// I + Aᵀ T A. The blocks are eliminated first, so a sweep is linear in N and cubic only in the shared weights.
/// </summary>
internal sealed class ProjectedPrior : GaussianPart
{
    /// <summary>Vectors of length N that a corrected solve holds at its peak.</summary>
    private const int VectorsHeld = 120;

    /// <summary>Matrices of the shared weights that it holds.</summary>
    private const int MatricesHeld = 7;

    /// <summary>Up to this size, the work of K in full stays under a minute.</summary>
    private const int LargestInFull = 10_000;

    /// <summary>
    /// A step through sparse indices takes about as long as this many operations of a matrix product.
    /// </summary>
    private const double IndexedOperations = 50;

    private readonly Projection projection;
    private readonly SparseRows design;

    /// <param name="projection">A.</param>
    /// <param name="scales">The prior deviation of each weight, which may be zero, in the order of A as given.</param>
    /// <param name="origin">The prior mean of x.</param>
    public ProjectedPrior(Projection projection, double[] scales, double[] origin)
        : base(origin)
    {
        var arranged = new double[scales.Length];
        for (int j = 0; j < scales.Length; j++)
        {
            arranged[projection.Pattern.Places[j]] = scales[j];
        }

        (this.projection, design) = (projection, projection.Pattern.Design.Scaled(arranged));
        PriorVariance = design.SquaredLengths();
    }

    public override double[] PriorVariance { get; }

    public override double SweepOperations =>
        IndexedOperations * Math.Pow(design.Values.Length, 2) / Size + Math.Pow(projection.Pattern.Shared, 3);

    public override bool SuitsNewtonSteps => false;

    public override Workspace NewWorkspace() => new ProjectedWorkspace(projection, design);

    public override void RequireMemory(InferenceOptions options)
    {
        if (options.FullCovariance)
        {
            base.RequireMemory(options);
        }

        int shared = projection.Pattern.Shared;
        Hardware.RequireBytes(
            sizeof(double) * ((double)VectorsHeld * Size + (double)MatricesHeld * shared * shared),
            $"{Size} rows, with {shared} weights outside the largest group, need");
    }

    public override Block<double>? Covariance()
    {
        if (Size > LargestInFull)
        {
            return null;
        }

        Hardware.RequireMemory(Size);
        var full = Block<double>.Create(Size, Size);
        var row = new double[design.Width];
        for (int j = 0; j < Size; j++)
        {
            Array.Clear(row);
            design.AddTo(row, j, 1);
            design.Apply(row, full.Column(j));
        }

        return full;
    }

    public override Block<double>? Root(int highestRank, CancellationToken cancellationToken) =>
        design.Width <= highestRank ? design.ToBlock() : null;

    private sealed class ProjectedWorkspace(Projection projection, SparseRows design) : Workspace
    {
        /// <summary>At a site so strong that 1 − τσ² is below this, that difference keeps under three digits.</summary>
        private const double LeastRetained = 1e-13;

        private Weights? weights;

        /// <summary>Whether a posterior reads the weights, so that the next sweep needs others.</summary>
        private bool isLent;

        protected override bool Combine(Sites sites, Marginals marginals, CancellationToken cancellationToken)
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (weights is null || isLent)
            {
                var room = new ArrowFactor(projection.Pattern, design);
                (weights, isLent) = (new Weights(room, new double[design.Width], new double[design.Width]), false);
            }

            var (factor, mean, variance) = weights;
            ReadOnlySpan<double> precision = sites.Precision, shift = sites.Shift;
            if (!factor.TryFactor(precision, cancellationToken))
            {
                return false;
            }

            design.ApplyTransposed(shift, mean);
            factor.Solve(mean);
            design.Apply(mean, marginals.Offset);
            factor.FindVariances(marginals.Variance, variance);
            marginals.LogNormalizer = -Vectors.Dot(mean, mean) / 2 - factor.HalfLogDeterminant;
            double least = 1;
            for (int i = 0; i < design.Count; i++)
            {
                double retained = 1 - precision[i] * marginals.Variance[i];
                least = double.MinNative(least, Math.Abs(retained));
                marginals.CavityPrecision[i] = retained / marginals.Variance[i];
                marginals.CavitySlope[i] = precision[i] * marginals.Offset[i] - shift[i];
            }

            return least > LeastRetained;
        }

        protected override Posterior Describe(Combination last, bool lasting)
        {
            isLent = true;
            return new ProjectedPosterior(last, projection, weights!);
        }
    }
}
