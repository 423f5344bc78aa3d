using Wick.Numeric.Gaussians;

namespace Wick.Numeric.Propagation;

/// <summary>p(x) ∝ f₀(x) ∏ tₙ(xₙ)^Dₙ, as EP sees it. It is immutable. Null powers are all 1.</summary>
internal sealed record SiteProblem(GaussianPart Part, Factor[] Factors, double[]? Powers = null)
{
    public int Size => Factors.Length;

    public double Power(int site) => Powers?[site] ?? 1;
}
