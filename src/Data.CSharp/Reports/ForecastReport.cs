using Wick.Data.Rows;
using Wick.Data.Targets;
using Wick.Data.Text;

namespace Wick.Data.Reports;

/// <summary>The table of predictions in a report. Its headings tell the latent function from the target.</summary>
internal static class ForecastReport
{
    /// <summary>More probabilities than this do not fit on a line, so only the likeliest level's is shown.</summary>
    private const int MostLevelsShown = 6;

    /// <summary>Adds whichever there are of the scores of leave-one-out, those of a forecast, and its rows.</summary>
    public static void AddWithScores(Report report, Scores? leftOut, Forecast? forecast)
    {
        var scores = new TextTable();
        if (leftOut is not null)
        {
            scores.Row("leave-one-out", leftOut.ToString());
        }

        if (forecast?.Scores is { } held)
        {
            scores.Row(forecast.Data.Roles.Table.Name, held.ToString());
        }

        if (leftOut is not null || forecast?.Scores is not null)
        {
            report.Add(scores);
        }

        if (forecast is not null)
        {
            Add(report, forecast);
        }
    }

    public static void Add(Report report, Forecast forecast)
    {
        (string Heading, Func<RowPrediction, Cell> Cell)[] columns = [.. Columns(forecast)];
        NewData data = forecast.Data;
        report.AddRows(
            new TextTable(["prediction for", .. columns.Select(column => column.Heading)]),
            forecast.Rows.Count,
            i => [
                TrainingSummary.Place(data.Roles.Table, data.Selection, data.Features, i),
                .. columns.Select(column => column.Cell(forecast.Rows[i])),
            ]);
    }

    private static IEnumerable<(string, Func<RowPrediction, Cell>)> Columns(Forecast forecast)
    {
        static Cell Chance(double? probability) => Cell.Number(probability, "0.0000");
        TargetCode code = forecast.Responder.Code;
        if (code.Form != TargetForm.Multinomial)
        {
            yield return ("latent mean", row => Cell.Number(row.Latent?.Mean, "G5"));
            yield return ("latent variance", row => Cell.Number(row.Latent?.Variance, "G5"));
        }

        if (code.Classes is { } classes)
        {
            yield return ($"P({SafeText.Shortened(classes.PositiveName)})", row => Chance(row.Probability));
        }
        else if (forecast.Levels is { Count: > MostLevelsShown })
        {
            yield return ("likeliest", row => SafeText.Shortened(row.Label ?? ""));
            yield return ("its probability", row => Chance(row.Probabilities?.Max()));
        }
        else if (forecast.Levels is { } levels)
        {
            foreach (var (place, level) in levels.Index())
            {
                yield return ($"P({SafeText.Shortened(level)})", row => Chance(row.Probabilities?[place]));
            }
        }
        else if (forecast.Responder.HasResponse)
        {
            yield return ("mean of y", row => Cell.Number(row.Response?.Mean, "G5"));
            yield return ($"{PosteriorReport.Percent(forecast.Responder.Level)} from", row =>
                Cell.Number(row.Response?.Lower, "G5"));
            yield return ("to", row => Cell.Number(row.Response?.Upper, "G5"));
        }
    }
}
