using Wick.Cli.Plots;
using Wick.Data;
using Wick.Data.Fitting;
using Wick.Data.Terms;
using Wick.Data.Text;

namespace Wick.Cli.Reports;

/// <summary>Draws the effects of a formula's terms.</summary>
internal static class EffectPlots
{
    /// <summary>The names that fit up the side of a panel.</summary>
    private const int MostRows = 25;

    private const int MostCoefficientPanels = 3;
    private const int MostGroupPanels = 5;

    /// <summary>Of more levels than this, evenly spaced ranks look the same.</summary>
    private const int MostLevels = 600;

    /// <summary>A forest plot of the coefficients, each smooth, and each random effect's levels in order.</summary>
    public static Plot[] Of(Fit fit)
    {
        string axis = $"mean and {PosteriorReport.Percent(fit.Level)} interval";

        // The intercept is on another scale, and seldom of interest.
        Coefficient[] shown =
            [.. fit.Coefficients.Where(row => row.Name != DesignCode.Intercept || fit.Coefficients.Count == 1)];
        string Heading(int panel) => shown.Length <= MostRows
            ? "Coefficients"
            : $"Coefficients from number {panel * MostRows + 1}, of {shown.Length}";
        return
        [
            .. shown.Chunk(MostRows).Take(MostCoefficientPanels)
                .Select((rows, panel) => Forest(Heading(panel), axis, rows, Ink.Blue)),
            .. fit.Smooths.SelectMany(smooth => smooth.Curves.Select(curve => Banded(smooth, curve, axis))),
            .. fit.Groups.Take(MostGroupPanels).Select(group => Levels(group, axis)),
        ];
    }

    private static Plot Forest(string title, string axis, IEnumerable<Coefficient> rows, Ink ink) =>
        new Plot(title, axis, "")
            .Intervals([.. rows.Select(row => (row.Name, row.Mean, row.Lower, row.Upper))], ink);

    private static Plot Banded(Smooth smooth, Curve curve, string axis) => new Plot(
            smooth.Curves.Length == 1 ? smooth.Name : $"{smooth.Name}, with the other inputs at their means",
            curve.Input.Name, axis, xKind: curve.Input.Kind)
        .Band(null, curve.At, curve.Points.Select(at => at.Lower), curve.Points.Select(at => at.Upper), Ink.Blue)
        .Line(null, [curve.At[0], curve.At[^1]], [0, 0], Ink.Grey, dashed: true)
        .Line(null, curve.At, curve.Points.Select(at => at.Mean), Ink.Blue);

    private static Plot Levels(GroupEffects group, string axis)
    {
        string title = $"Effects of {SafeText.Shortened(group.Name)}, sd {Cell.Number(group.Sd, "G3")}";
        Coefficient[] levels = [.. group.Levels.OrderBy(level => level.Mean)];
        if (levels.Length <= MostRows)
        {
            return Forest(title, axis, Enumerable.Reverse(levels), Ink.Green);
        }

        int[] ranks = [.. Enumerable.Range(0, levels.Length).Where(k => k % (levels.Length / MostLevels + 1) == 0)];
        double[] x = Array.ConvertAll(ranks, k => k + 1.0);
        return new Plot(title, "rank of the level", axis)
            .Strokes(null, x, ranks.Select(k => levels[k].Lower), ranks.Select(k => levels[k].Upper), Ink.Sky, 0.8)
            .Line(null, [1, levels.Length], [0, 0], Ink.Grey, dashed: true)
            .Points(null, x, ranks.Select(k => levels[k].Mean), Ink.Green, MomentPlots.MarkerSize(ranks.Length));
    }
}
