using Wick.Numeric.Corrections;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Propagation;
using Wick.Numeric.Sampling;

namespace Wick.Numeric.Inference;

/// <summary>A result, with what further questions about the same model need. It is safe to share.</summary>
/// <param name="Result">The result.</param>
/// <param name="Point">Where EP stopped.</param>
/// <param name="Correction">The series there, if it was taken.</param>
internal sealed record Solution(InferenceResult Result, FixedPoint Point, Correction? Correction);

/// <summary>The steps that every continuous model takes from its Gaussian part and factors to a result.</summary>
internal static class Solver
{
    /// <summary>A site this much stronger than the prior may be holding on to nothing but rounding errors.</summary>
    private const double ExtremeStrength = 1e10;

    /// <summary>The variables that a message lists before it trails off.</summary>
    private const int NamedVariables = 8;

    /// <summary>
    /// Runs EP from the given sites, if any, corrects it, and refines that as far as the options ask.
    /// </summary>
    public static Solution Solve(
        SiteProblem problem, InferenceOptions options, Sites? start, CancellationToken cancellationToken) =>
        Refine(Approximate(problem, options, start, cancellationToken), options, cancellationToken);

    /// <summary>The first half of <see cref="Solve"/>: EP at its best fixed point, and the correction.</summary>
    public static Solution Approximate(
        SiteProblem problem, InferenceOptions options, Sites? start, CancellationToken cancellationToken)
    {
        problem.Part.RequireMemory(options);
        FixedPoint point = ExpectationPropagation.Solve(problem, options, start, cancellationToken);
        point = Restarts.Improve(point, options, cancellationToken);
        if (MayHaveNoMass(point) && Feasibility.FindContradiction(problem, cancellationToken) is { } variables)
        {
            string names = string.Join(", ", variables.Take(NamedVariables).Select(i => $"x[{i}]"))
                + (variables.Length > NamedVariables ? ", …" : "");
            string reason = $"Z is zero: the prior ties {names} together, to within rounding, in a way that their "
                + "factors do not allow.";
            return new Solution(InferenceResults.Impossible(reason), point, null);
        }

        var correction = Correction.Of(point, options, cancellationToken);
        return new Solution(FixedPointResult.Of(point, correction, options), point, correction);
    }

    /// <summary>The second half of <see cref="Solve"/>: whatever does not rest on the series.</summary>
    public static Solution Refine(Solution solution, InferenceOptions options, CancellationToken cancellationToken) =>
        options.Samples > 0 && double.IsFinite(solution.Result.LogZ)
            ? solution with
            {
                Result = GuidedSampler.Check(
                    solution.Result, solution.Point, solution.Correction, options, cancellationToken),
            }
            : solution;

    private static bool MayHaveNoMass(FixedPoint point)
    {
        double[] prior = point.Problem.Part.PriorVariance ?? [];
        bool extreme = false;
        for (int i = 0; i < prior.Length; i++)
        {
            extreme |= !point.Converged || point.Sites.Precision[i] * prior[i] > ExtremeStrength;
        }

        return extreme;
    }
}
