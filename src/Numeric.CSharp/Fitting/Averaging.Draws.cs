using Wick.Numeric.Integration;

namespace Wick.Numeric.Fitting;

// Draws in place of the series, where that is not enough.
internal sealed partial class Averaging
{
    /// <summary>A result that is reliable already gets only draws that take less than this many nanoseconds.</summary>
    private const double BriefNanoseconds = 4e8;

    // A node keeps about 6000 of its draws, so more than these are shared between copies. A few give its evidence.
    private const int DrawsOfNode = 8000;
    private const int FewestDraws = 120;

    /// <summary>The same nodes with draws, if those can be afforded and turn out the more precise.</summary>
    private Stage? Sampled(Stage series)
    {
        double budget = asked.Accuracy < series.Error ? MostNanoseconds
            : series.Error > PosteriorSummary.Reliable ? UsualNanoseconds
            : BriefNanoseconds;
        double cost = model.SamplerOf(best.Solution, cancellationToken)?.DrawCost ?? double.PositiveInfinity;
        Stage? sampled = null;
        for (double draws = Math.Max(options.Samples, 2 * Math.Pow(ErrorOfDraws / Goal, 2)); ; draws *= 4)
        {
            draws = Math.Max(Math.Min(draws, budget / cost), sampled is null ? options.Samples : 0);
            budget -= draws * cost;
            if (!double.IsFinite(cost)
                || ErrorOfDraws / Math.Sqrt(Math.Max(draws, 0) / 2) > (sampled ?? series).SeriesError)
            {
                break;
            }

            int[] copies = [.. series.Nodes.Select(node => (int)Math.Ceiling(draws * node.Weight / DrawsOfNode))];
            Node[] nodes =
            [
                .. series.Nodes.SelectMany((node, m) => Enumerable.Range(0, copies[m]).Select(copy => new Node(
                    node.Values, node.Weight / copies[m], (int)Math.Max(FewestDraws, draws * node.Weight / copies[m]),
                    copy)))
            ];
            Member?[] members = SolveAll(nodes, nodes.Length);
            if (Array.Exists(members, member => member?.Sample is null))
            {
                break;
            }

            Stage next = Reweighted(series with
            {
                Nodes = nodes,
                Members = members!,
                Places = [.. series.Places.SelectMany((place, m) => Enumerable.Repeat(place, copies[m]))],
            });
            bool hasGained = !(next.SeriesError > 0.8 * sampled?.SeriesError);
            sampled = next.SeriesError > sampled?.SeriesError ? sampled : next;
            if (next.SeriesError <= Goal || next.Error <= Bound || !hasGained)
            {
                break;
            }
        }

        return sampled?.SeriesError < series.SeriesError ? sampled : null;
    }

    /// <summary>Moves the nodes' weights, and the cloud's, from the series' evidence to the sampled one.</summary>
    private Stage Reweighted(Stage stage)
    {
        double[] weights = [.. stage.Nodes.Select(node => node.Weight)];
        double[] noise = [.. stage.Members.Select(member => Math.Pow(member.Sample!.Value.StandardError, 2))];
        double ofWeights = 0;
        if (stage.Cloud is { } cloud)
        {
            double[] gaps = [.. stage.Members.Select(member =>
                member.Sample!.Value.LogZ - member.Solution.LogZEP - ShareOfLogR * (member.Solution.LogR ?? 0))];
            var surface = Surface.Through([.. stage.Places.Select(i => stage.Features[i])], gaps, noise, weights);
            weights = Cloud.Of(new double[gaps.Length][], gaps.Select((gap, m) => gap + Math.Log(weights[m]))).Weights;
            (stage, ofWeights) =
                (stage with { Cloud = cloud.Tilted(i => surface.At(stage.Features[i])) }, surface.Error);
        }

        double effective =
            1 / stage.Members.Select((member, m) => weights[m] * weights[m] / member.Sample!.Value.Effective).Sum();
        double ofDraws = ErrorOfDraws / Math.Sqrt(effective) * Watched(stage.Members, weights)
            .Select(own => Sparseness(own.Quantile, Math.Sqrt(own.Variance))).DefaultIfEmpty(1).Max();
        return stage with
        {
            Nodes = [.. stage.Nodes.Zip(weights, (node, weight) => node with { Weight = weight })],
            SeriesError = double.Hypot(ofDraws, ofWeights / 2),
        };
    }
}
