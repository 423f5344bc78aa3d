using Wick.Numeric.Dense;
using Wick.Numeric.Sparse;

namespace Wick.Numeric.Gaussians.Projected;

/// <summary>
/// x = origin + A z, for a sparse A. The weights z are independent standard normals, apart from any that a sparse prior
/// precision ties together. q adds Aᵀ T A to their precision.
/// </summary>
internal sealed class ProjectedPrior : GaussianPart
{
    private readonly Projection projection;
    private readonly SparseRows design;
    private readonly WeightPrior? ties;

    /// <summary>The prior's own precision, if it has ties.</summary>
    private readonly IFactorization? tied;

    /// <param name="projection">Where A has entries.</param>
    /// <param name="values">Their values, in the order of the design as it was given.</param>
    /// <param name="origin">The prior mean of x.</param>
    /// <param name="prior">The ties, with their entries where the projection's prior had them.</param>
    public ProjectedPrior(Projection projection, double[] values, double[] origin, WeightPrior? prior = null)
        : base(origin)
    {
        (this.projection, design) = (projection, projection.Ordered(values));
        ties = prior?.Rearranged(projection.Pattern.Places, design.Width);
        (tied, PriorVariance) = ties is null ? (null, design.SquaredLengths()) : (NewFactorization(), new double[Size]);
        if (tied?.TryFactor(new double[Size], PriorVariance, CancellationToken.None) == false)
        {
            throw new WickException("The prior ties some effects so tightly that its precision is lost to rounding.");
        }
    }

    public override double[] PriorVariance { get; }

    public override double SweepOperations =>
        BlockPattern.IndexedOperations * Math.Pow(design.Values.Length, 2) / Size + projection.Pattern.Operations;

    public override bool SuitsNewtonSteps => false;

    public override Workspace NewWorkspace() => new ProjectedWorkspace(this, projection, design);

    /// <summary>The projection has seen to all but the full covariance.</summary>
    public override void RequireMemory(InferenceOptions options)
    {
        if (options.FullCovariance)
        {
            base.RequireMemory(options);
        }
    }

    public override Block<double>? Covariance() => InFull(Column);

    public override Block<double>? Root(int highestRank, CancellationToken cancellationToken) =>
        tied is not null ? RootFrom(Column, highestRank, cancellationToken)
        : design.Width <= highestRank ? design.Rearranged(IndexLists.Inverse(projection.Pattern.Places)).ToBlock()
        : null;

    private IFactorization NewFactorization() =>
        ties is null ? projection.Pattern.NewFactorization(design) : new TiedFactor(projection.Pattern, design, ties);

    private void Column(int j, Block<double> column)
    {
        var row = new double[design.Width];
        design.AddTo(row, j, 1);
        tied?.Solve(row);
        design.Apply(row, column.Column(0));
    }

    private sealed class ProjectedWorkspace(ProjectedPrior prior, Projection projection, SparseRows design) : Workspace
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
                IFactorization room = prior.NewFactorization();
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
            marginals.LogNormalizer = -(prior.ties?.Energy(mean) ?? Vectors.Dot(mean, mean)) / 2
                - (factor.HalfLogDeterminant - (prior.tied?.HalfLogDeterminant ?? 0));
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
