using Wick.Numeric.Gaussians;
using Wick.Numeric.Learning;
using Wick.Numeric.Models;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Fitting;

/// <summary>A model without its terms: what was observed, and how to learn from it.</summary>
internal sealed record Training(Likelihood Likelihood)
{
    public Factor[] Factors => Likelihood.Factors;

    /// <summary>How many times each row counts; null if once.</summary>
    public double[]? Powers { get; private init; }

    /// <summary>What is added to each row's latent value as it is.</summary>
    public double[]? Offset { get; init; }

    /// <summary>For several classes, each row's class and their number. The factors are then the margins'.</summary>
    public (int[] Labels, int Count)? Classes { get; init; }

    /// <summary>The terms that predict a parameter of the factors, if any do.</summary>
    public SecondPredictor? Second { get; init; }

    /// <summary>Whether learning goes on from EP's evidence to the corrected one.</summary>
    public bool LearnsCorrected { get; init; }

    /// <summary>The values that an earlier search found, which is then not repeated.</summary>
    public double[]? Values { get; init; }

    /// <summary>What is asked of the intervals; null if the fit has none to judge.</summary>
    public Intervals? Intervals { get; init; }

    /// <summary>Whether a classifier with skewed latent values predicts from draws.</summary>
    public bool DrawsForClasses { get; init; } = true;

    /// <summary>The solutions that an earlier integration found, which is then not repeated.</summary>
    public Mixture? Mixture { get; init; }

    /// <summary>The sites that EP starts from if there is no search.</summary>
    public Sites? Start { get; private init; }

    public double[] Counts => Powers ?? [.. Enumerable.Repeat(1.0, Factors.Length)];

    /// <exception cref="WickException">A power is missing, or is not above zero.</exception>
    public Training WithPowers(IEnumerable<double> powers) =>
        this with { Powers = Inputs.Powers(powers, Factors.Length) };

    /// <exception cref="WickException">The numbers are not two for each factor, or none.</exception>
    public Training StartingFrom(IEnumerable<double> sites) =>
        this with { Start = Inputs.Sites(sites, (Second is null ? 1 : ParameterLink.Variables) * Factors.Length) };

    /// <exception cref="WickException">No factor has a parameter of such a name that can be learned.</exception>
    public Training Learning(IReadOnlyList<string> parameters) =>
        parameters.Count == 0 ? this : this with { Likelihood = Likelihood.Adding(parameters) };
}
