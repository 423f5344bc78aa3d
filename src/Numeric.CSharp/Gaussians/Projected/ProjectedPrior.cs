using Wick.Numeric.Dense;
using Wick.Numeric.Sparse;

namespace Wick.Numeric.Gaussians.Projected;

/// <summary>
/// x = origin + A z, for a sparse A and independent standard normal z. q gives z the precision I + Aᵀ T A.
/// </summary>
internal sealed class ProjectedPrior : GaussianPart
{
    /// <summary>Vectors of length N that a corrected solve holds at its peak.</summary>
    private const int VectorsHeld = 120;

    /// <summary>
    /// A step through sparse indices takes about as long as this many operations of a matrix product.
    /// </summary>
    private const double IndexedOperations = 50;

    private readonly Projection projection;
    private readonly SparseRows design;

    /// <param name="projection">Where A has entries.</param>
    /// <param name="values">Their values, in the order of the design as it was given.</param>
    /// <param name="origin">The prior mean of x.</param>
    public ProjectedPrior(Projection projection, double[] values, double[] origin)
        : base(origin)
    {
        (this.projection, design) = (projection, projection.Ordered(values));
        PriorVariance = design.SquaredLengths();
    }

    public override double[] PriorVariance { get; }

    public override double SweepOperations =>
        IndexedOperations * Math.Pow(design.Values.Length, 2) / Size + projection.Pattern.Operations;

    public override bool SuitsNewtonSteps => false;

    public override Workspace NewWorkspace() => new ProjectedWorkspace(projection, design);

    public override void RequireMemory(InferenceOptions options)
    {
        if (options.FullCovariance)
        {
            base.RequireMemory(options);
        }

        Hardware.RequireBytes(
            sizeof(double) * ((double)VectorsHeld * Size + projection.Pattern.NumbersHeld),
            $"{Size} rows on {design.Width} weights need");
    }

    public override Block<double>? Covariance() => InFull((j, column) =>
    {
        var row = new double[design.Width];
        design.AddTo(row, j, 1);
        design.Apply(row, column.Column(0));
    });

    public override Block<double>? Root(int highestRank, CancellationToken cancellationToken) =>
        design.Width <= highestRank
            ? design.Rearranged(IndexLists.Inverse(projection.Pattern.Places)).ToBlock()
            : null;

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
                IFactorization room = projection.Pattern.NewFactorization(design);
                (weights, isLent) = (new Weights(room, new double[design.Width], projection.Pattern.Places), false);
            }

            var (factor, mean, _) = weights;
            ReadOnlySpan<double> precision = sites.Precision, shift = sites.Shift;
            if (!factor.TryFactor(precision, marginals.Variance, cancellationToken))
            {
                return false;
            }

            design.ApplyTransposed(shift, mean);
            factor.Solve(mean);
            design.Apply(mean, marginals.Offset);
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
