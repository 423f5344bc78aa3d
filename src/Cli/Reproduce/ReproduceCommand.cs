using System.CommandLine;
using Wick.Cli.Commands;
using Wick.Cli.Output;
using Wick.Cli.Plots;
using Wick.Cli.Reproduce.Contract;
using Wick.Cli.Shell;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Cli.Reproduce;

/// <summary><c>wick reproduce</c>: runs one experiment, or all of them.</summary>
internal sealed class ReproduceCommand : WickCommand
{
    private readonly Argument<string?> name =
        new("NAME") { Arity = ArgumentArity.ZeroOrOne, Description = "One experiment (default: all)." };
    private readonly Option<bool> list = Flags.Switch("--list", "Name and describe the experiments.");
    private readonly Option<string?> output = Flags.Text("--output", "FOLDER", "Where figures go (default: figures).");
    private readonly Option<string?> plot =
        Flags.Text("--plot", "FILE.svg", "Where the figure of one experiment goes.");
    private readonly Option<string?> data =
        Flags.Text("--data", "PATH", "A labelled table in place of Ionosphere, or the folder of models for ising-uai.");
    private readonly Option<int?> models =
        Flags.Whole("--models", "Models for each setting, or grid points for each axis.", 1, 100_000);
    private readonly Option<int?> samples = Flags.Whole("--samples", "Draws for each Monte Carlo estimate.", 0);
    private readonly Option<int?> seed = Flags.Seed();
    private readonly Option<bool> json = Flags.Switch("--json", "Print each experiment's tables as one line of JSON.");

    public ReproduceCommand()
        : base(
            "reproduce",
            "Recompute the tables and figures of Opper, Paquet and Winther (2013).",
            "wick reproduce --list",
            "wick reproduce --output figures")
    {
        Add(name);
        AddAll(list, output, plot, data, models, samples, seed, json);
    }

    private static Experiment[] Experiments() =>
    [
        new Processes.CorrectionMap(),
        new Processes.UniformNoise(),
        new Processes.BoxGrowth(),
        new Processes.CumulantPlots(),
        new Spins.IsingTables(),
        new Spins.CouplingSweep(),
        new Spins.IsingTrust(),
        new Spins.UaiModels(),
        new Trust.Calibration(),
        new Trust.SamplerAccuracy(),
        new Trust.Coverage(),
    ];

    public override ExitStatus Run(ParseResult arguments, Terminal terminal)
    {
        Experiment[] chosen = Choose(arguments.GetValue(name));
        if (arguments.GetValue(list))
        {
            var table = new TextTable();
            Array.ForEach(chosen, experiment => table.Row(experiment.Name, experiment.Description));
            terminal.Write(new Report().Add(table));
            return ExitStatus.Done;
        }

        Figure.Check(arguments.GetValue(plot));
        if (arguments.GetValue(plot) is not null && chosen.Length > 1)
        {
            throw new WickException("--plot names one figure. Name an experiment, or give a folder with --output.");
        }

        foreach (Experiment experiment in chosen)
        {
            RunOne(experiment, arguments, terminal);
            terminal.Write(experiment == chosen[^1] || arguments.GetValue(json) ? "" : "\n");
        }

        return ExitStatus.Done;
    }

    private static Experiment[] Choose(string? wanted)
    {
        Experiment[] all = Experiments();
        string[] names = Array.ConvertAll(all, experiment => experiment.Name);
        return wanted is null ? all
            : Array.IndexOf(names, wanted) is >= 0 and var index ? [all[index]]
            : throw new WickException(
                $"There is no experiment '{wanted}'.{Spelling.Suggest(wanted, names)} There are: "
                    + $"{string.Join(", ", names)}.");
    }

    private void RunOne(Experiment experiment, ParseResult arguments, Terminal terminal)
    {
        using ProgressBar progress = terminal.StartProgress();
        Findings findings = experiment.Run(new ExperimentSettings(
            arguments.GetValue(seed) ?? 0,
            arguments.GetValue(models),
            arguments.GetValue(samples),
            arguments.GetValue(data),
            progress,
            terminal));

        string? figure = findings.Panels.Count == 0
            ? null
            : arguments.GetValue(plot) ?? InFolder(arguments, $"{experiment.Name}.svg");
        if (figure is not null)
        {
            Figure.Save(figure, findings.Panels);
            findings.Report.Paragraph($"The figure is in {figure}.", Tone.Faint);
        }

        if (!arguments.GetValue(json))
        {
            terminal.Write(findings.Report);
            return;
        }

        terminal.WriteJson(writer =>
        {
            writer.WriteString("name", experiment.Name);
            writer.WriteString("figure", figure);
            findings.Report.WriteTables(writer);
        });
    }

    private string InFolder(ParseResult arguments, string fileName)
    {
        string folder = arguments.GetValue(output) is { Length: > 0 } given ? given : "figures";
        Directory.CreateDirectory(folder);
        return Path.Combine(folder, fileName);
    }
}
