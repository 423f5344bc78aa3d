using Wick.Numeric.Gaussians;

namespace Wick.Numeric.Propagation;

/// <summary>The factors of a problem that are Gaussian. Each is its own site, exactly and from the start.</summary>
internal sealed class GaussianFactors
{
    private readonly SiteProblem problem;

    /// <summary>Each factor's one term, with a variance of 0 for a factor of any other kind.</summary>
    private readonly GaussianComponent[] terms;

    private GaussianFactors(SiteProblem problem, GaussianComponent[] terms) =>
        (this.problem, this.terms) = (problem, terms);

    /// <summary>
    /// The least variance of a site, over the prior's. It is raised where q cannot be factored without.
    /// </summary>
    public double Floor { get; set; }

    public bool AreAll => Array.TrueForAll(terms, term => term.Variance > 0);

    /// <summary>Null if no factor is Gaussian.</summary>
    public static GaussianFactors? Of(SiteProblem problem)
    {
        GaussianComponent[]? terms = null;
        for (int i = 0; i < problem.Size; i++)
        {
            if (problem.Factors[i].AsMixture()?.Single is { Variance: > 0 } term)
            {
                (terms ??= new GaussianComponent[problem.Size])[i] = term;
            }
        }

        return terms is null ? null : new GaussianFactors(problem, terms);
    }

    public bool Has(int i) => terms[i].Variance > 0;

    /// <summary>Writes their sites, and leaves the others.</summary>
    public void Write(Sites sites)
    {
        for (int i = 0; i < terms.Length; i++)
        {
            if (Has(i))
            {
                sites.Precision[i] = problem.Power(i) / VarianceOf(i);
                sites.Shift[i] = sites.Precision[i] * (terms[i].Mean - problem.Part.Origin[i]);
            }
        }
    }

    /// <summary>
    /// The log of a factor to its power at q's mean. The distance from there to the factor's own mean is taken from the
    /// site's slope, since the difference of the two would be all rounding.
    /// </summary>
    public double LogAtMean(int i, double slope)
    {
        double variance = VarianceOf(i), power = problem.Power(i);
        return power * (terms[i].LogWeight - Math.Log(Math.Tau * variance) / 2)
            - slope * slope * variance / (2 * power);
    }

    /// <summary>
    /// How far the floor may have moved log Z, given each site's α² + |R|, which is twice log Z's slope.
    /// </summary>
    public double ErrorOfFloor(Func<int, double> sensitivity)
    {
        // Where the first order is small it holds. Otherwise the slope grows in step with the precision.
        double firstOrder = 0, ratio = 1;
        for (int i = 0; i < terms.Length && Floor > 0; i++)
        {
            if (Has(i))
            {
                firstOrder += (VarianceOf(i) - terms[i].Variance) * sensitivity(i) / 2;
                ratio = Math.Max(ratio, VarianceOf(i) / terms[i].Variance);
            }
        }

        return firstOrder * (firstOrder < 0.1 ? 2 : ratio);
    }

    private double VarianceOf(int i) => Math.Max(terms[i].Variance, Floor * (problem.Part.PriorVariance?[i] ?? 0));
}
