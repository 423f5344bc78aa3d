using System.Text.Json;
using Wick.Cli.Output;
using Wick.Cli.Plots;
using Wick.Data.Assembly;
using Wick.Data.Json;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Cli.Reports;

/// <summary>The probability of a box, and the moments of the Gaussian inside it.</summary>
internal sealed class BoxAnswer(InferenceResult result, InferenceOptions options, BoxProblem box)
    : Answer(result, options)
{
    protected override string Title => $"Gaussian box in {Prose.Count(box.Lower.Length, "dimension")}";

    protected override string Quantity => "log P";

    public override void WriteMembers(Utf8JsonWriter json)
    {
        ResultJson.WriteProbability(json, Result);
        base.WriteMembers(json);
        if (box.Names is not null)
        {
            json.WriteStrings("variables", box.Names);
        }
    }

    public override Plot[] Draw(CancellationToken token)
    {
        double[] edges = [.. MomentPlots.Indices(box.Lower.Length).SelectMany(i => new[] { i - 0.5, i + 0.5 })];
        Plot means = MomentPlots.Means(Result)
            .Line("limits", edges, box.Lower.SelectMany(limit => new[] { limit, limit }), Ink.Grey)
            .Line(null, edges, box.Upper.SelectMany(limit => new[] { limit, limit }), Ink.Grey);
        return [means, MomentPlots.Changes(Result)];
    }

    protected override string Label(int site) =>
        box.Names is null ? base.Label(site) : SafeText.Shortened(box.Names[site], LongestLabel);

    protected override void ExtendEvidence(TextTable evidence) =>
        evidence.Row(new Cell("P", Tone: Tone.Strong), new Cell(Cell.Exp(Result.LogZ), Result.LogZ, Tone.Strong));
}
