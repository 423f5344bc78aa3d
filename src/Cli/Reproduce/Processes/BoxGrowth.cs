using Wick.Cli.Plots;
using Wick.Cli.Reproduce.Contract;
using Wick.Numeric;

namespace Wick.Cli.Reproduce.Processes;

/// <summary>
/// The paper's Gaussian process in a box, where EP drifts from the truth as the points crowd together.
/// </summary>
internal sealed class BoxGrowth() : Experiment("gp-box", "A Gaussian process in a box, as the points and the box grow")
{
    public override Findings Run(ExperimentSettings settings)
    {
        int[] sizes = [5, 10, 20, 50, 100, 200, 500];
        double[] widths = [.. Grid.Even(0.2, 2, settings.Models ?? 10).Select(root => root * root)];
        int done = 0;
        Case Solve(MarkovBox box)
        {
            settings.Progress.Report(Name, done, (double)done++ / (sizes.Length + widths.Length));
            var options = new InferenceOptions { Samples = settings.Samples ?? 10_000, Seed = settings.Seed };
            return new Case(box, box.ToBox().Solve(null, settings.Token),
                box.ToBox().Solve(options, settings.Token).Sampled?.LogZ, box.Exact());
        }

        Case[] bySize = [.. sizes.Select(size => Solve(MarkovBox.OfPaper(size, 1)))];
        Case[] byWidth = [.. widths.Select(a => Solve(MarkovBox.OfPaper(100, a)))];
        var report = new Report()
            .Heading("log P(|x| < 1) at N even points of [0, 1], with the kernel exp(−|s − s′| / 2)")
                .Add(Tabulate("N", bySize, c => c.Box.Size))
            .Heading("log P(|x| < a) at 100 points").Add(Tabulate("a", byWidth, c => c.Box.Upper))
            .Paragraph("The truth is from the transfer operator. At N = 100 and a = 1 the paper has log R = 0.41, and "
                + "0.64 at second order.");

        double[] counts = [.. sizes.Select(size => (double)size)], s = Grid.Even(0, 1, 100);
        Case paper = bySize.Single(c => c.Box.Size == 100);
        return new Findings(
            report,
            new Plot("EP drifts as the points crowd", "N", "log Z", logX: true)
                .Line("truth", counts, bySize.Select(c => c.Truth.LogZ), Ink.Black)
                .Line("EP", counts, bySize.Select(c => c.Result.LogZEP), Ink.Orange, markers: true)
                .Line("corrected", counts, bySize.Select(c => c.Result.LogZ), Ink.Blue, markers: true)
                .Points("sampled", counts, bySize.Select(c => c.Sampled ?? double.NaN), Ink.Green, 4, hollow: true),
            new Plot("EP is exact for small and large boxes", "half-width a (N = 100)", "log R")
                .Line("truth", widths, byWidth.Select(c => c.Truth.LogZ - c.Result.LogZEP), Ink.Black)
                .Line(
                    "second order", widths, byWidth.Select(c => c.Result.LogR ?? double.NaN), Ink.Blue, markers: true),
            new Plot("The variance (N = 100, a = 1)", "s", "variance")
                .Line("truth", s, paper.Truth.Variance, Ink.Black)
                .Line("EP", s, paper.Result.VarianceEP, Ink.Orange)
                .Line("raw shift", s, paper.Result.VarianceEP.Zip(paper.Result.VarianceShift!, (v, shift) => v + shift),
                    Ink.Purple, dashed: true)
                .Line("damped", s, paper.Result.Variance, Ink.Blue, dashed: true));
    }

    private static TextTable Tabulate(string label, Case[] cases, Func<Case, double> key)
    {
        var table =
            new TextTable(label, "truth", "EP", "corrected", "sampled", "true log R", "second order", "error estimate");
        foreach (Case c in cases)
        {
            double?[] values = [c.Truth.LogZ, c.Result.LogZEP, c.Result.LogZ, c.Sampled, c.Truth.LogZ - c.Result.LogZEP,
                c.Result.LogR, c.Result.ErrorEstimate];
            table.Row([key(c), .. values.Select(value => Cell.Number(value, "0.000"))]);
        }

        return table;
    }

    private sealed record Case(MarkovBox Box, InferenceResult Result, double? Sampled, Truth Truth);
}
