using MathNet.Numerics.Distributions;
using Wick.Cli.Plots;
using Wick.Data;
using Wick.Data.Fitting;

namespace Wick.Cli.Reports;

/// <summary>Draws marginal means, their differences, and residuals.</summary>
internal static class AnswerPlots
{
    /// <summary>The names that fit up the side of a panel.</summary>
    private const int MostRows = 28;

    /// <summary>More points than this only hide each other.</summary>
    private const int MostPoints = 2000;

    public static IEnumerable<Plot> Of(Answers answers, Fit fit)
    {
        string interval = $"{PosteriorReport.Percent(answers.Level)} interval";
        if (answers.Means.Count > 0)
        {
            bool hasResponse = answers.Means.All(mean => mean.Response is not null);
            yield return Forest(
                "Marginal means", $"{(hasResponse ? "mean of y" : "linear predictor")} and {interval}", answers.Means,
                mean => hasResponse ? mean.Response! : mean.Interval);
            yield return Forest(
                "Contrasts", $"difference and simultaneous {interval}", answers.Contrasts, own => own.Simultaneous!);
        }

        int[] rows =
            [.. Enumerable.Range(0, answers.Residuals.Count).Where(i => double.IsFinite(answers.Residuals[i]))];
        if (rows.Length == 0)
        {
            yield break;
        }

        // Evenly spaced ranks, and the largest.
        rows = [.. rows.OrderBy(i => answers.Residuals[i])];
        int[] ranks = [.. Enumerable.Range(0, rows.Length)
            .Where(k => k % (rows.Length / MostPoints + 1) == 0 || k == rows.Length - 1)];
        double[] expected = Array.ConvertAll(ranks, k => Normal.InvCDF(0, 1, (k + 0.5) / rows.Length));
        double[] seen = Array.ConvertAll(ranks, k => answers.Residuals[rows[k]]);
        double size = MomentPlots.MarkerSize(ranks.Length);
        yield return new Plot("Quantile residuals", "normal quantile", "residual")
            .Line(null, [expected[0], expected[^1]], [expected[0], expected[^1]], Ink.Grey, dashed: true)
            .Points(null, expected, seen, Ink.Blue, size);
        if (fit.LeftOut[0].Latent is not null)
        {
            double[] x = Array.ConvertAll(ranks, k => fit.LeftOut[rows[k]].Latent!.Value.Mean);
            yield return new Plot("Residuals by prediction", "linear predictor, from the other rows", "residual")
                .Line(null, [x.Min(), x.Max()], [0, 0], Ink.Grey, dashed: true)
                .Points(null, x, seen, Ink.Blue, size);
        }
    }

    private static Plot Forest(string title, string axis, IReadOnlyList<Estimate> rows, Func<Estimate, Limits> of) =>
        new Plot(rows.Count > MostRows ? $"{title}: the first {MostRows} of {rows.Count}" : title, axis, "").Intervals(
            [.. rows.Take(MostRows).Select(row => (row.Name, of(row).Value, of(row).Lower, of(row).Upper))], Ink.Blue);
}
