using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians.Priors;

/// <summary>
/// With τ = s d² and s = ±1, B = S + D K D = L S Lᵀ. Negative sites are ordered last, so that q is proper exactly when
/// both blocks have a Cholesky factor. Then Σ = T⁻¹ − T⁻¹ D B⁻¹ D T⁻¹.
/// </summary>
/// <param name="Inverse">W = L⁻¹.</param>
/// <param name="Order">The variable at each position of B.</param>
/// <param name="Root">d, by position.</param>
/// <param name="Positives">The number of sites that are not negative.</param>
internal sealed record SignedFactor(Block<double> Inverse, int[] Order, double[] Root, int Positives)
{
    public int Sign(int position) => position < Positives ? 1 : -1;
}
