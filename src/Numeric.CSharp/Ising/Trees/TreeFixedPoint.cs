namespace Wick.Numeric.Ising.Trees;

/// <summary>Where EP on a forest stopped.</summary>
/// <param name="Tree">The tilted distributions.</param>
/// <param name="Gaussian">q; null if EP did not converge, or if the forest is exact and q only has its moments.</param>
/// <param name="LogZ">log Z_EP.</param>
/// <param name="Sweeps">The number of tree distributions that were tried.</param>
internal sealed record TreeFixedPoint(TreeDistribution Tree, TreeGaussian? Gaussian, double LogZ, int Sweeps)
{
    /// <summary>The sites of q; null if EP did not converge.</summary>
    public double[]? Sites { get; init; }

    public double Seconds { get; init; }
}
