using System.Diagnostics;
using Wick.Cli.Reproduce.Contract;
using Wick.Data;
using Wick.Data.Spins;
using Wick.Data.Tables;
using Wick.Numeric;

namespace Wick.Cli.Reproduce.Spins;

/// <summary>Runs auto on competition models whose log Z is known, beside the errors of libDAI's two methods.</summary>
internal sealed class UaiModels() : Experiment("ising-uai", "Auto on UAI models, from the folder that --data names")
{
    private const string Answers = "answers.csv";

    public override Findings Run(ExperimentSettings settings)
    {
        // A file is meant for the other experiments.
        if (settings.Data is null || File.Exists(settings.Data))
        {
            return new Findings(new Report().Heading("UAI models").Paragraph(
                $"Nothing was run. Give --data a folder with the models as MODEL.uai, and {Answers} with the columns "
                + "model, logZ, bp_error and treeep_error."));
        }

        var table =
            new TextTable("model", "spins", "EP", "corrected", "auto", "estimate", "from", "BP", "TreeEP", "seconds");
        Table answers = TableReader.Read(settings.Terminal.Read(Path.Combine(settings.Data, Answers)));
        Column names = answers.Get("model"), bp = answers.Get("bp_error"), treeEP = answers.Get("treeep_error");
        foreach ((int row, double logZ) in answers.Get("logZ").Numbers(settings.Terminal.Warn).Index())
        {
            string name = names[row];
            Cell Quoted(Column column) => Cell.Number(column.TryGetNumber(row, out double value) ? value : null);
            IsingModel model =
                UaiFormat.ReadModel(settings.Terminal.Read(Path.Combine(settings.Data, $"{name}.uai"))).Build();
            long started = Stopwatch.GetTimestamp();
            IsingResult result = model.Solve(
                new() { Structure = IsingStructure.Auto },
                new() { Seed = settings.Seed, Progress = settings.Progress },
                settings.Token);
            Cell Error(double? estimate) =>
                Cell.Number(estimate is { } value ? Math.Abs(value - logZ) : null, "0.0000");
            table.Row(
                name,
                model.Count,
                Error(result.LogZEP),
                Error(result.LogZEP + result.LogR),
                Error(result.LogZ).In(Tone.Strong),
                Cell.Number(result.ErrorEstimate, "0.0000"),
                result.Method == EstimateMethod.Sampling ? "sampling" : "EP",
                Quoted(bp),
                Quoted(treeEP),
                Cell.Number(Stopwatch.GetElapsedTime(started).TotalSeconds, "0.0"));
        }

        return new Findings(new Report().Heading("Absolute error of log Z").Add(table).Paragraph(
            $"EP and corrected are sums over auto's branches. BP and TreeEP are quoted from {Answers}; "
                + "a dash means no answer."));
    }
}
