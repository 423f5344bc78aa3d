using Wick.Data.Assembly;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Cli.Reports;

/// <summary>The answer for any factor on a Gaussian prior or on couplings.</summary>
internal sealed class SolveAnswer(InferenceResult result, InferenceOptions options, LatentProblem problem)
    : Answer(result, options)
{
    protected override string Title =>
        $"{Prose.Count(problem.Count, "variable")} with the factor {problem.FactorSummary}";
}
