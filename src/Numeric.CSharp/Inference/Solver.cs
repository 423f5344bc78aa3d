using Wick.Numeric.Corrections;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Propagation;
using Wick.Numeric.Sampling;

namespace Wick.Numeric.Inference;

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

    /// <summary>The first half of <see cref="Solve"/>: EP in each mode that it can find, and the corrections.</summary>
    public static Solution Approximate(
        SiteProblem problem, InferenceOptions options, Sites? start, CancellationToken cancellationToken)
    {
        problem.Part.RequireMemory(options);
        FixedPoint point = ExpectationPropagation.Solve(problem, options, start, cancellationToken);
        if (MayHaveNoMass(point) && Feasibility.FindContradiction(problem, cancellationToken) is { } variables)
        {
            string names = string.Join(", ", variables.Take(NamedVariables).Select(i => $"x[{i}]"))
                + (variables.Length > NamedVariables ? ", …" : "");
            string reason = $"Z is zero: the prior ties {names} together, to within rounding, in a way that their "
                + "factors do not allow.";
            return new Solution(InferenceResults.Impossible(reason), point, null);
        }

        bool hasOneMode = point.Size == 1 || !double.IsFinite(point.LogZ) || OtherModes.IsLogConcave(problem, point);
        OtherModes? search = hasOneMode ? null : OtherModes.Search(problem, point, options, cancellationToken);
        point = search?.Main ?? point;
        var correction = Correction.Of(point, options, cancellationToken);
        var solution = new Solution(FixedPointResult.Of(point, correction, options), point, correction)
        {
            Problem = problem,
            IsLogConcave = hasOneMode,
        };
        return search is null ? solution : ModeMixture.Combine(solution, search, options, cancellationToken);
    }

    /// <summary>The second half of <see cref="Solve"/>: whatever does not rest on the series.</summary>
    /// <param name="solution">The first half's answer.</param>
    /// <param name="options">The options.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <param name="tryExact">False for a model that has exact methods of its own.</param>
    /// <param name="ownSampler">Makes a sampler that suits the model's structure, in place of the general ones.</param>
    public static Solution Refine(
        Solution solution, InferenceOptions options, CancellationToken cancellationToken, bool tryExact = true,
        Func<Sampler?>? ownSampler = null) =>
        double.IsFinite(solution.Result.LogZ)
            ? new LatentRefinement(solution, options, ownSampler, cancellationToken).Run(tryExact)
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
