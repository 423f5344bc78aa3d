using Wick.Numeric.Gaussians;
using Wick.Numeric.Propagation;
using Wick.Numeric.Sampling;

namespace Wick.Numeric.Inference;

/// <summary>
/// Solves a model on a design, with the sampler that suits its blocks. The series' error adds up over the levels of a
/// group, and the sampler's hardly does, so a series that is not reliable is checked by a few draws.
/// </summary>
internal static class ProjectedSolver
{
    /// <summary>The check takes as many draws as fit in this many nanoseconds, within these limits.</summary>
    private const double UsualCost = 2e8;
    private const int FewestDraws = 132;
    private const int MostDraws = 12_000;

    /// <summary>It is left out if it would take more than this, and more for each row than learning does.</summary>
    private const double MostCost = 2e9;
    private const double MostCostOfRow = 5e4;

    /// <summary>Fewer draws settle log Z, but say less of any one weight than the series does.</summary>
    private const int DrawsForWeights = 2400;

    public static Solution Solve(
        SiteProblem problem, InferenceOptions options, Sites? start, CancellationToken cancellationToken)
    {
        Solution series = Solver.Approximate(problem, options, start, cancellationToken);

        // The general samplers can find other modes, where the problem is small enough for them.
        var sampler = new Lazy<Sampler?>(() =>
            series.IsLogConcave || problem.Size > ParticleSampler.LargestSize ? BlockSampler.TryCreate(series) : null);
        bool checks = options is { Accuracy: null, Samples: 0, Orders.Count: > 0 }
            && series.Result is { Converged: true, Verdict: Verdict.Rough or Verdict.Unreliable }
            && FewestDraws * sampler.Value?.DrawCost < Math.Max(MostCost, MostCostOfRow * problem.Size);
        if (!checks)
        {
            return Solver.Refine(series, options, cancellationToken, ownSampler: () => sampler.Value);
        }

        int draws = (int)Math.Clamp(UsualCost / sampler.Value!.DrawCost, FewestDraws, MostDraws);
        Solution solution =
            Solver.Refine(series, options with { Samples = draws }, cancellationToken, ownSampler: () => sampler.Value);
        var again = new InferenceOptions { Seed = options.Seed };
        return solution.Result.Method != EstimateMethod.Sampling ? solution : solution with
        {
            Draw = draws < DrawsForWeights ? null : token => sampler.Value.Estimate(draws, true, again, token)?.Draws,
        };
    }
}
