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
        var sampler = new Lazy<Sampler?>(() => BlockSampler.TryCreate(series));
        return Solver.Refine(series, options, cancellationToken, ownSampler: () => sampler.Value);
    }
}
