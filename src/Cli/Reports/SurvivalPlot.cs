using Wick.Cli.Plots;
using Wick.Data;
using Wick.Data.Fitting;
using Wick.Data.Targets;
using Wick.Numeric;

namespace Wick.Cli.Reports;

/// <summary>The survival curves of some predicted rows, or else of training rows from across the fit.</summary>
internal static class SurvivalPlot
{
    private static readonly Ink[] Inks = [Ink.Blue, Ink.Orange, Ink.Green, Ink.Purple, Ink.Yellow, Ink.Sky];

    /// <summary>The training rows that are drawn, by their rank in the latent function.</summary>
    private static readonly (string Name, double Rank)[] Typical =
        [("10th percentile of the rows", 0.1), ("median row", 0.5), ("90th percentile", 0.9)];

    /// <summary>One panel, or none unless the target is a time.</summary>
    public static Plot[] Of(Analysis analysis)
    {
        Fit fit = analysis.Fit;
        if (!fit.Responder.HasSurvival)
        {
            return [];
        }

        Responder responder = analysis.Forecast?.Responder ?? fit.Responder;
        (string Name, RowPrediction Row)[] rows = analysis.Forecast is { } forecast
            ? [.. forecast.Rows.Take(Inks.Length).Select(row => (forecast.Data.Roles.Table.Place(row.Row), row))]
            : TypicalRows(fit);
        if (SurvivalCurves.Times(responder, rows.Select(entry => entry.Row)) is not { } times)
        {
            return [];
        }

        Plot plot = new Plot("Survival", "time", "probability of outlasting it", logX: true).RangeY(-0.03, 1.03);
        foreach (var ((name, row), ink) in rows.Zip(Inks))
        {
            plot.Line(name, times, responder.WithSurvival(row, times).Survival ?? [], ink);
        }

        return [plot];
    }

    private static (string, RowPrediction)[] TypicalRows(Fit fit)
    {
        int[] ranked = [.. Enumerable.Range(0, fit.Data.Count).OrderBy(i => fit.Result.Mean[i])];
        RowPrediction At(int i) => fit.Responder.Describe(
            new Prediction { Mean = fit.Result.Mean[i], Variance = fit.Result.Variance[i] },
            fit.Data.Selection.Rows[i]);
        return [.. Typical.Select(typical => (typical.Name, At(ranked[(int)(typical.Rank * ranked.Length)])))];
    }
}
