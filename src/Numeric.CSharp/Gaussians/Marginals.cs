namespace Wick.Numeric.Gaussians;

/// <summary>
/// What EP needs to know of q. A cavity is exp(slope (x − μ) − precision (x − μ)² / 2) about q's mean μ, a form that
/// holds for any sign of the precision. Gaussian parts compute it directly, since 1/σ² − τ cancels for strong sites.
/// </summary>
internal sealed class Marginals(int count)
{
    /// <summary>The mean less the Gaussian part's origin.</summary>
    public double[] Offset { get; } = new double[count];

    /// <summary>Zero only for a variable that the prior fixes.</summary>
    public double[] Variance { get; } = new double[count];

    public double[] CavityPrecision { get; } = new double[count];

    public double[] CavitySlope { get; } = new double[count];

    /// <summary>log ∫ f₀ ∏ sites, with each site scaled to equal 1 at q's mean.</summary>
    public double LogNormalizer { get; set; }
}
