using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians.Priors;

/// <summary>A prior N(mean, K), with K held in full. K may be singular.</summary>
internal sealed class DensePrior(Block<double> covariance, double[] mean) : GaussianPart(mean)
{
    public override double[] PriorVariance { get; } = covariance.Diagonal();

    public override Workspace NewWorkspace() => new DenseWorkspace(covariance);

    public override Block<double>? Covariance() => covariance;
}
