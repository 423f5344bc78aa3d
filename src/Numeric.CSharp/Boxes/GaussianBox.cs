using MathNet.Numerics.LinearAlgebra;
using Wick.Numeric.Boxes;
using Wick.Numeric.Inference;
using Wick.Numeric.Models;
using Wick.Numeric.Propagation;

namespace Wick.Numeric;

/// <summary>log P(lower &lt; x &lt; upper) for x ~ N(mean, covariance), and the moments of x inside that box.</summary>
/// <remarks>
/// Perfectly correlated variables have their limits merged. If the limits that are left fall into independent groups of at
/// most three, the best estimates come from quadrature, to about 1e-10; EP's values are reported beside them.
/// </remarks>
public sealed class GaussianBox
{
    private readonly Prior prior;
    private readonly Limits limits;

    /// <summary>Describes the problem. Limits may be infinite, and the covariance singular. The mean is 0 by default.</summary>
    /// <exception cref="WickException">A shape or an entry is wrong, or the matrix is no covariance.</exception>
    public GaussianBox(
        double[,] covariance, IEnumerable<double> lower, IEnumerable<double> upper, IEnumerable<double>? mean = null)
    {
        ArgumentNullException.ThrowIfNull(lower);
        ArgumentNullException.ThrowIfNull(upper);
        prior = Prior.From(covariance, mean);
        limits = new Limits(
            prior,
            Inputs.Vector(lower, prior.Size, nameof(lower), allowInfinite: true),
            Inputs.Vector(upper, prior.Size, nameof(upper), allowInfinite: true));
    }

    /// <inheritdoc cref="GaussianBox(double[,], IEnumerable{double}, IEnumerable{double}, IEnumerable{double})"/>
    public GaussianBox(
        Matrix<double> covariance, IEnumerable<double> lower, IEnumerable<double> upper, IEnumerable<double>? mean = null)
        : this(covariance.ToArray(), lower, upper, mean)
    {
    }

    /// <summary>Computes log P as <see cref="InferenceResult.LogZ"/>, which is −∞ for a box without mass.</summary>
    public InferenceResult Solve(InferenceOptions? options = null, CancellationToken cancellationToken = default)
    {
        if (limits.Contradiction is { } reason)
        {
            return InferenceResults.Impossible(reason);
        }

        Factor[] factors = limits.Factors();
        options = Inputs.Options(options, factors);
        InferenceResult result =
            prior.Noted(Solver.Solve(new SiteProblem(prior.Part, factors), options, null, cancellationToken).Result);
        if (double.IsFinite(result.LogZ) && limits.SmallGroups() is { } groups)
        {
            result = ExactBox.Refine(result, prior, factors, groups, cancellationToken);
        }

        return result.Method == EstimateMethod.CorrectedEP
            ? WithinBounds(result, factors)
            : result with { LogZ = Math.Min(result.LogZ, 0) };
    }

    /// <summary>No box is more probable than its least probable side, but the correction can overshoot that.</summary>
    private InferenceResult WithinBounds(InferenceResult result, Factor[] factors)
    {
        double bound = 0;
        for (int i = 0; i < factors.Length; i++)
        {
            bound = Math.Min(bound, factors[i].LogMass(prior.Mean[i], prior.Covariance[i, i]));
        }

        List<string> notes = [.. result.Notes];
        double logZ = result.LogZ <= bound ? result.LogZ : (Math.Min(result.LogZEP, bound) + bound) / 2;
        if (result.LogZ - bound > 1e-9)
        {
            notes.Add("The correction overshoots: it makes the box more probable than one of its sides. The best estimate is "
                + "halfway between EP's value and that bound.");
        }

        if (logZ > -0.1 && result.ErrorEstimate > Math.Max(-logZ / 4, 1e-9))
        {
            notes.Add("P is so near 1 that the error estimate leaves 1 − P uncertain. Sample if that is what you need.");
        }

        return result with { LogZ = logZ, Notes = notes.AsReadOnly() };
    }
}
