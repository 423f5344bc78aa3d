namespace Wick.Numeric;

/// <summary>The term exp(LogWeight) N(x; Mean, Variance) of a mixture.</summary>
/// <param name="LogWeight">The log of the weight.</param>
/// <param name="Mean">The mean.</param>
/// <param name="Variance">The variance, which is 0 for a point mass.</param>
public readonly record struct GaussianComponent(double LogWeight, double Mean, double Variance);

/// <summary>The factor t(x) = exp(LogConstant) + the sum of its components.</summary>
/// <param name="LogConstant">−∞ if there is no constant term.</param>
/// <param name="Components">The terms, each with a weight above 0 and a finite variance.</param>
internal sealed record GaussianMixture(double LogConstant, GaussianComponent[] Components)
{
    /// <summary>The only term, if the factor is one Gaussian.</summary>
    public GaussianComponent? Single =>
        Components is [var only] && double.IsNegativeInfinity(LogConstant) ? only : null;

    /// <summary>Sorts out generated terms; null if the parameters make a weight or a variance negative.</summary>
    public static GaussianMixture? Of(GaussianComponent[] terms)
    {
        double logConstant = double.NegativeInfinity;
        List<GaussianComponent> components = new(terms.Length);
        foreach (GaussianComponent term in terms)
        {
            if (!(term.LogWeight < double.PositiveInfinity && double.IsFinite(term.Mean) && term.Variance >= 0))
            {
                return null;
            }

            if (double.IsPositiveInfinity(term.Variance))
            {
                logConstant = FactorMath.LogSum(logConstant, term.LogWeight, 1);
            }
            else if (double.IsFinite(term.LogWeight))
            {
                components.Add(term);
            }
        }

        return new(logConstant, [.. components]);
    }
}
