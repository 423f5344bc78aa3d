using Wick.Numeric.Gaussians;
using Wick.Numeric.Propagation;
using Wick.Numeric.Sampling;

namespace Wick.Numeric.Inference;

/// <summary>Solves a model on a design, with the sampler that suits its blocks.</summary>
internal static class ProjectedSolver
{
    public static Solution Solve(
        SiteProblem problem, InferenceOptions options, Sites? start, CancellationToken cancellationToken)
    {
        Solution series = Solver.Approximate(problem, options, start, cancellationToken);

        // The general samplers can find other modes, where the problem is small enough for them.
        var sampler = new Lazy<Sampler?>(() =>
            series.IsLogConcave || problem.Size > ParticleSampler.LargestSize ? BlockSampler.TryCreate(series) : null);
        return Solver.Refine(series, options, cancellationToken, ownSampler: () => sampler.Value);
    }
}
