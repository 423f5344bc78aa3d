using Wick.Numeric.Sparse;

namespace Wick.Numeric.Gaussians;

/// <summary>q of the weights z behind a projected prior, numbered as in its design.</summary>
/// <param name="Factor">Their precision, in an order of its own.</param>
/// <param name="OrderedMean">Their mean, in that order.</param>
/// <param name="Places">The place of each weight in that order.</param>
internal sealed record Weights(IFactorization Factor, double[] OrderedMean, int[] Places)
{
    public double Mean(int j) => OrderedMean[Places[j]];

    /// <summary>For a weight with itself, or for two that share a row of the design or of the prior.</summary>
    public double Covariance(int j, int k) => Factor.Inverse(Places[j], Places[k]);

    /// <summary>P⁻¹ Aᵀ (w × scale) in the factor's order, which is X w for the weights if the scale is 1 / σ.</summary>
    public double[] Pull(double[] siteWeights, double[] scale)
    {
        double[] scaled = new double[scale.Length], solved = new double[Places.Length];
        Dense.Vectors.Multiply(scaled, siteWeights, scale, 1);
        Factor.Design.ApplyTransposed(scaled, solved);
        Factor.Solve(solved);
        return solved;
    }
}
