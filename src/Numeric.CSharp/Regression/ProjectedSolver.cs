using Wick.Numeric.Gaussians;
using Wick.Numeric.Inference;
using Wick.Numeric.Propagation;
using Wick.Numeric.Sampling;

namespace Wick.Numeric.Regression;

/// <summary>Solves a model on a design, with the sampler that suits its blocks.</summary>
internal static class ProjectedSolver
{
    /// <summary>
    /// The draws that check a series that is not reliable, if they take no more nanoseconds than this.
    /// </summary>
    private const int FewestDraws = 156;
    private const int MostDraws = 1200;
    private const double UsualCost = 2e8;
    private const double MostCost = 2e9;

    public static Solution Solve(
        SiteProblem problem, InferenceOptions options, Sites? start, CancellationToken cancellationToken)
    {
        Solution series = Solver.Approximate(problem, options, start, cancellationToken);

        // The general samplers can find other modes, where the problem is small enough for them.
        var sampler = new Lazy<Sampler?>(() =>
            series.IsLogConcave || problem.Size > ParticleSampler.LargestSize ? BlockSampler.TryCreate(series) : null);
        bool checks = options is { Accuracy: null, Samples: 0, Orders.Count: > 0 }
            && series.Result is { Converged: true, Verdict: Verdict.Rough or Verdict.Unreliable }
            && FewestDraws * sampler.Value?.DrawCost < MostCost;
        if (!checks)
        {
            return Solver.Refine(series, options, cancellationToken, ownSampler: () => sampler.Value);
        }

        // So few draws settle log Z, but say less of any one weight than the series does.
        int draws = (int)Math.Clamp(UsualCost / sampler.Value!.DrawCost, FewestDraws, MostDraws);
        Solution solution =
            Solver.Refine(series, options with { Samples = draws }, cancellationToken, ownSampler: () => sampler.Value);
        return solution.Result.Method == EstimateMethod.Sampling ? solution with { Draw = null } : solution;
    }
}
