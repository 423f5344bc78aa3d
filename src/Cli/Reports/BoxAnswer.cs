using System.Text.Json;
using Wick.Cli.Plots;
using Wick.Data.Json;
using Wick.Data.Problems;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Cli.Reports;

/// <summary>The probability of a box, the moments inside it, and whatever else was requested.</summary>
internal sealed class BoxAnswer(BoxResult result, InferenceOptions options, BoxProblem box, Tails tails)
    : Answer(result, options)
{
    // A smaller relative error is out of sight in the digits of 1 − P.
    private const double VisiblePercent = 1e-4;

    private readonly IReadOnlyList<string>? names = box.LimitedNames;

    protected override string Title =>
        (box.DegreesOfFreedom is < double.PositiveInfinity and var df
            ? $"Box of a t with {Prose.Number(df)} {(df == 1 ? "degree" : "degrees")} of freedom,"
            : "Gaussian box")
        + (box.Design is null
            ? $" in {Prose.Count(box.Lower.Length, "dimension")}"
            : $" on {Prose.Count(box.Lower.Length, "combination")} of {Prose.Count(GivenCount, "weight")}");

    protected override string Quantity => "log P";

    private int GivenCount => box.Covariance.GetLength(0);

    public override void WriteMembers(Utf8JsonWriter json)
    {
        BoxJson.WriteHead(json, result);
        base.WriteMembers(json);
        if (names is not null)
        {
            json.WriteStrings("variables", names);
        }

        BoxJson.WriteTail(json, result);
    }

    /// <summary>A row for each draw, if there are any, and otherwise for each variable.</summary>
    protected override CsvOutput Tabulate()
    {
        if (result.Draws is not { } draws)
        {
            return base.Tabulate()
                .Numbers("gradientMean", box.Design is null ? result.Gradient?.Mean : null)
                .Numbers("gradientLower", result.Gradient?.Lower)
                .Numbers("gradientUpper", result.Gradient?.Upper);
        }

        var table = new CsvOutput();
        foreach (int i in Enumerable.Range(0, GivenCount))
        {
            table.Numbers(box.Names?[i] ?? $"{(box.Design is null ? 'x' : 'w')}{i}", draws.Select(point => point[i]));
        }

        return table;
    }

    public override Plot[] Draw(CancellationToken token)
    {
        double[] edges = [.. MomentPlots.Indices(box.Lower.Length).SelectMany(i => new[] { i - 0.5, i + 0.5 })];
        IEnumerable<double> Steps(double[] limits, double? common) =>
            limits.SelectMany(limit => new[] { common ?? limit, common ?? limit });
        double? limit = result.Quantile, open = limit is null ? null : double.PositiveInfinity;
        Plot means = MomentPlots.Means(result)
            .Line(
                "limits", edges, Steps(box.Lower, tails == Tails.Upper ? limit : tails == Tails.Both ? -limit : -open),
                Ink.Grey)
            .Line(null, edges, Steps(box.Upper, tails == Tails.Upper ? open : limit), Ink.Grey);
        return [means, MomentPlots.Changes(result)];
    }

    protected override string Label(int site) =>
        names is null ? base.Label(site) : SafeText.Shortened(names[site], LongestLabel);

    protected override void ExtendEvidence(TextTable evidence)
    {
        evidence.Row(new Cell("P", Tone: Tone.Strong), new Cell(Cell.Exp(result.LogZ), result.LogZ, Tone.Strong));
        double? percent = 100 * result.ErrorEstimate * Math.Exp(result.LogZ) / result.Complement;
        bool isTelling = result.Complement is > 0 and < 0.5 && percent is >= VisiblePercent and < 100;
        evidence.Row(
            new Cell("1 − P", Tone: Tone.Strong), Cell.Number(result.Complement).In(Tone.Strong),
            EvidenceTable.Remark(isTelling ? $"to within {EvidenceTable.Error(percent!.Value)}%" : ""));
        if (result.Quantile is { } limit)
        {
            string meaning = tails switch { Tails.Lower => "x < c", Tails.Upper => "x > c", _ => "|x| < c" };
            evidence.Row(
                new Cell("limit c", Tone: Tone.Strong), Cell.Number(limit).In(Tone.Strong),
                EvidenceTable.Remark(
                    $"for every {meaning}, to within {EvidenceTable.Error(result.QuantileError ?? 0)}"));
        }
    }

    protected override void DescribeDetails(Report report)
    {
        base.DescribeDetails(report);
        DescribeWeights(report, result.Weights, GivenLabel);
        if (result.Gradient is { } gradient)
        {
            report.AddRows(
                new TextTable("gradient in", "lower", "upper"), box.Lower.Length,
                i => [Label(i), gradient.Lower[i], gradient.Upper[i]], "--json");
            report.AddRows(
                new TextTable("gradient in", "mean", "variance"), GivenCount,
                i => [GivenLabel(i), gradient.Mean[i], gradient.Covariance[i][i]], "--json");
            report.Paragraph("--json also gives the gradient of log P in each covariance.", Tone.Faint);
        }

        if (result.Draws is { } draws)
        {
            string made = Prose.Count(draws.Count, result.DrawsAreExact ? "exact, independent draw" : "draw");
            report.Paragraph($"Made {made}; --output FILE.csv or --json gives the points.");
        }
    }

    private string GivenLabel(int i) => box.Names is null ? $"{i}" : SafeText.Shortened(box.Names[i], LongestLabel);
}
