using Wick.Cli.Plots;
using Wick.Cli.Reproduce.Contract;

namespace Wick.Cli.Reproduce.Spins;

/// <summary>The paper's plot of error against coupling strength, for grids with mixed couplings.</summary>
internal sealed class CouplingSweep()
    : Experiment("ising-coupling", "Errors against coupling strength, on mixed 4 × 4 grids")
{
    private static readonly double[] Strengths = [0.1, 0.2, 0.3, 0.4, 0.6, 0.8, 1, 1.25, 1.5, 1.75, 2];

    public override Findings Run(ExperimentSettings settings)
    {
        PaperErrors[][] errors = Setting.Measure(
            Array.ConvertAll(Strengths, strength => new Setting(IsGrid: true, Coupling.Mixed, strength)),
            settings,
            model => PaperErrors.Of(model, settings.Token));
        var report = new Report();

        Plot Panel(string title, string[] methods, Func<PaperErrors, double[]> of)
        {
            double[][] means =
                [.. errors.Select(models => methods.Select((_, k) => models.Average(model => of(model)[k])).ToArray())];
            var table = new TextTable(["strength", .. methods]);
            foreach ((double strength, double[] row) in Strengths.Zip(means))
            {
                table.Row([Cell.Number(strength, "0.00"), .. row.Select(error => Cell.Number(error, "0.0e+0"))]);
            }

            report.Heading(title).Add(table);
            var plot = new Plot(title, "coupling strength", "mean absolute error", logY: true);
            foreach ((int k, string method) in methods.Index())
            {
                plot.Line(
                    method, Strengths, means.Select(row => row[k]), InkOf(method), dashed: !method.EndsWith('c'),
                    markers: true);
            }

            return plot;
        }

        Plot marginals = Panel("Error of the marginals", PaperErrors.MarginalMethods, model => model.Marginals);
        return new Findings(report, marginals, Panel("Error of log Z", PaperErrors.LogZMethods, model => model.LogZ));
    }

    private static Ink InkOf(string method) => method switch
    {
        "LBP" => Ink.Grey,
        "EC" or "EC c" => Ink.Orange,
        "EC t" or "EC tc" => Ink.Blue,
        _ => Ink.Green,
    };
}
