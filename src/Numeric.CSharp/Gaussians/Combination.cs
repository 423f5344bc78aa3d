namespace Wick.Numeric.Gaussians;

/// <summary>Sites and the marginals that they gave.</summary>
/// <param name="Sites">The sites.</param>
/// <param name="Marginals">The marginals of q.</param>
/// <param name="Powers">The power D of each site's factor; null if all are 1.</param>
/// <param name="Seed">The seed of any sum that has to be sampled.</param>
internal sealed record Combination(Sites Sites, Marginals Marginals, double[]? Powers = null, int Seed = 0)
{
    /// <summary>1 / σ of each variable, and 0 for one that the prior fixes.</summary>
    public double[] InverseDeviations() =>
        Array.ConvertAll(Marginals.Variance, variance => variance > 0 ? 1 / Math.Sqrt(variance) : 0);

    /// <summary>1 − τσ², the share of q's precision that the cavity has.</summary>
    public double Retained(int i) =>
        Marginals.Variance[i] > 0 ? Marginals.CavityPrecision[i] * Marginals.Variance[i] : 1;
}
