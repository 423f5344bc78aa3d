using MathNet.Numerics.Statistics;
using Wick.Cli.Reproduce.Contract;

namespace Wick.Cli.Reproduce.Spins;

/// <summary>The paper's two tables of errors on 16-spin models, with its figure beside each of ours.</summary>
internal sealed class IsingTables()
    : Experiment("ising-tables", "Errors of the marginals and of log Z in twelve Ising settings")
{
    public override Findings Run(ExperimentSettings settings)
    {
        PaperErrors[][] errors =
            Setting.Measure(PaperFigures.Settings, settings, model => PaperErrors.Of(model, settings.Token));
        var marginals = new TextTable(["setting", .. Headings(PaperErrors.MarginalMethods), "LD (paper)"]);
        var logZ = new TextTable(["setting", .. Headings(PaperErrors.LogZMethods)]);
        foreach ((PaperFigures paper, PaperErrors[] models) in PaperFigures.All.Zip(errors))
        {
            Cell quoted = Cell.Number(paper.LogDeterminant, "0.000").In(Tone.Faint);
            marginals.Row([paper.Setting.Name, .. Compare(models, model => model.Marginals, paper.Marginals), quoted]);
            logZ.Row([paper.Setting.Name, .. Compare(models, model => model.LogZ, paper.LogZ)]);
        }

        PaperErrors[] all = [.. errors.SelectMany(models => models)];
        TextTable converged = new TextTable("solver", "converged", "models")
            .Row("factorized", all.Count(model => model.FactorizedConverged), all.Length)
            .Row("tree", all.Count(model => model.TreeConverged), all.Length);
        return new Findings(new Report()
            .Heading($"Average absolute deviation of the marginals, over {errors[0].Length} models a setting")
            .Add(marginals)
            .Heading("Absolute deviation of log Z").Add(logZ)
            .Paragraph(
                "LBP is loopy belief propagation, LD the log-determinant relaxation, EC factorized EP and EC t EP on a "
                + "tree; c adds the correction of orders 3 and 4, and εc the ε-expansion. Excess is the most by which "
                + "an error in the row is above the paper's, in standard errors of their difference.")
            .Heading("Fixed points found").Add(converged));
    }

    private static string[] Headings(string[] methods) =>
        [.. methods.SelectMany(method => new[] { method, "paper" }), "excess"];

    private static IEnumerable<Cell> Compare(PaperErrors[] models, Func<PaperErrors, double[]> errors, double[] paper)
    {
        double excess = double.NegativeInfinity;
        for (int k = 0; k < paper.Length; k++)
        {
            // The paper's figure is a mean over 100 other models, with about the same scatter.
            (double mean, double deviation) = models.Select(model => errors(model)[k]).MeanStandardDeviation();
            excess = Math.Max(excess, (mean - paper[k]) / (deviation * Math.Sqrt(1.0 / models.Length + 1.0 / 100)));
            yield return Cell.Number(mean, "0.0000");
            yield return Cell.Number(paper[k], "0.0000").In(Tone.Faint);
        }

        yield return Cell.Number(excess, "0.0");
    }
}
