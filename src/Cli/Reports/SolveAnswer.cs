using System.Text.Json;
using Wick.Data.Json;
using Wick.Data.Problems;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Cli.Reports;

/// <summary>The answer for any factor on a Gaussian prior, on a design or on couplings.</summary>
internal sealed class SolveAnswer(InferenceResult result, InferenceOptions options, LatentProblem problem)
    : Answer(result, options)
{
    protected override string Title =>
        $"{Prose.Count(problem.Count, "variable")} with the factor {problem.FactorSummary}";

    private WeightMoments? Weights => (Result as DesignResult)?.Weights;

    public override void WriteMembers(Utf8JsonWriter json)
    {
        base.WriteMembers(json);
        if (Weights is not null)
        {
            ResultJson.WriteWeights(json, Weights);
        }
    }

    protected override void DescribeDetails(Report report)
    {
        base.DescribeDetails(report);
        DescribeWeights(report, Weights, i => problem.WeightNames?[i] ?? $"{i}");
    }
}
