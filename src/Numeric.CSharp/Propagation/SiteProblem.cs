using System.Runtime.CompilerServices;
using Wick.Numeric.Gaussians;

namespace Wick.Numeric.Propagation;

/// <summary>p(x) ∝ f₀(x) ∏ tₙ(xₙ)^Dₙ, as EP sees it. It is immutable. Null powers are all 1.</summary>
internal sealed record SiteProblem(GaussianPart Part, Factor[] Factors, double[]? Powers = null)
{
    /// <summary>Set if each factor is on two predictors. The factors are then repeated for a row's variables.</summary>
    public ParameterLink? Link { get; init; }

    public int Size => Factors.Length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Power(int site) => Powers?[site] ?? 1;

    /// <summary>The factors of some variables, under a Gaussian part for those alone.</summary>
    public SiteProblem Restrict(GaussianPart part, int[] variables) => new(
        part, Array.ConvertAll(variables, i => Factors[i]), Powers is null ? null : Array.ConvertAll(variables, Power));
}
