using Wick.Data.Fitting;
using Wick.Data.Text;
using static Wick.Data.Reports.PosteriorReport;

namespace Wick.Data.Reports;

/// <summary>Means, contrasts, draws, residuals and comparisons, in words and as CSV.</summary>
internal static class AnswersReport
{
    private const int RowsShown = 50;

    public static Report Add(Report report, Answers answers)
    {
        string[] ends = Ends(answers.Level);
        foreach (var (key, rows) in answers.Lists)
        {
            bool isMean = key is "means" or "predictedMeans", isJoint = key == "contrasts" && rows.Count > 1;
            string? mapped = !isMean ? answers.RatioName
                : !answers.IsIdentity && rows.Any(row => row.Response is not null) ? "mean of y"
                : null;
            string heading = key switch { "means" => "level", "predictedMeans" => "row", _ => key[..^1] };
            var table = new TextTable(
            [
                heading, "mean", "sd", .. ends, .. isMean ? Array.Empty<string>() : ["P(> 0)"],
                .. isJoint ? ["jointly from", "to"] : Array.Empty<string>(),
                .. mapped is null ? Array.Empty<string>() : [mapped, .. ends],
            ]);
            foreach (Estimate row in rows.Take(RowsShown))
            {
                Limits? other = row.Response ?? row.Ratio;
                IEnumerable<Cell> Cells(params double[] values) => values.Select(value => Rounded(value, row.Sd));
                table.Row(
                [
                    SafeText.Shortened(row.Name), .. Cells(row.Mean, row.Sd, row.Lower, row.Upper),
                    .. isMean ? Array.Empty<Cell>() : [Cell.Number(row.ProbabilityPositive, "0.000")],
                    .. isJoint ? Cells(row.Simultaneous!.Lower, row.Simultaneous.Upper) : [],
                    .. mapped is null ? [] : new[] { other?.Value, other?.Lower, other?.Upper }
                        .Select(value => Cell.Number(value, "G4")),
                ]);
            }

            report.Add(table);
            if (rows.Count > RowsShown)
            {
                report.Paragraph(
                    $"These are the first {RowsShown} of {rows.Count}; the JSON has them all.", Tone.Faint);
            }
        }

        if (answers.Residuals.Where(double.IsFinite).ToArray() is [_, ..] residuals)
        {
            report.Paragraph(
                $"The quantile residuals have a mean square of {Cell.Number(residuals.Average(r => r * r), "0.00")}, "
                + $"and {Prose.Percent(residuals.Average(r => Math.Abs(r) > 2 ? 1.0 : 0))} are beyond ±2. "
                + "A right model has about 1 and 5%.");
        }

        return answers.Draws.Count == 0 ? report
            : report.Paragraph($"The JSON has the draws of {answers.Draws.Count} quantities.", Tone.Faint);
    }

    public static Report Of(Comparison comparison) => comparison.Notes.Aggregate(
        new Report().Heading("Models of the same rows").Add(comparison.Models.Aggregate(
            new TextTable("model", "leave-one-out", "difference", "standard error", "log evidence", "difference"),
            (table, model) => table.Row(
            [
                model.Name,
                .. new[] { model.LogPredictive, model.Difference, model.StandardError, model.LogZ }
                    .Append(model.LogZDifference).Select(value => Cell.Number(value, "0.0")),
            ]))),
        (report, note) => report.Paragraph(note, Tone.Faint));

    /// <summary>The residuals, or else the estimates, or else the draws; null if none was asked for.</summary>
    public static string? ToCsv(Answers answers, Fit fit)
    {
        var csv = new CsvOutput();
        if (answers.Residuals.Count > 0)
        {
            return csv.Text("row", fit.Data.Selection.Rows.Select(row => $"{row}"))
                .Numbers("looMean", fit.LeftOut.Select(point => point.Latent?.Mean ?? double.NaN))
                .Numbers("looLogPredictive", fit.LeftOut.Select(point => point.LogPredictive))
                .Numbers("residual", answers.Residuals).ToString();
        }

        Estimate[] rows = [.. answers.Lists.SelectMany(list => list.Rows)];
        if (rows.Length == 0)
        {
            return answers.Draws.Count == 0 ? null
                : answers.Draws.Aggregate(csv, (table, own) => table.Numbers(own.Key, own.Value)).ToString();
        }

        void Add(string heading, Func<Estimate, double?> value) => csv.Numbers(
            heading, rows.Any(row => value(row) is not null) ? rows.Select(row => value(row) ?? double.NaN) : null);
        void AddEnds(string name, Func<Estimate, Limits?> limits)
        {
            Add($"{name}Lower", row => limits(row)?.Lower);
            Add($"{name}Upper", row => limits(row)?.Upper);
        }

        csv.Text("table", answers.Lists.SelectMany(list => list.Rows.Select(_ => list.Key)))
            .Text("name", rows.Select(row => row.Name));
        Add("mean", row => row.Mean);
        Add("sd", row => row.Sd);
        Add("lower", row => row.Lower);
        Add("upper", row => row.Upper);
        Add("probabilityPositive", row => row.ProbabilityPositive);
        AddEnds("simultaneous", row => row.Simultaneous);
        Add("response", row => row.Response?.Value);
        AddEnds("response", row => row.Response);
        Add("ratio", row => row.Ratio?.Value);
        AddEnds("ratio", row => row.Ratio);
        return csv.ToString();
    }
}
