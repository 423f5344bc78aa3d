using Wick.Cli.Plots;
using Wick.Cli.Shell;

namespace Wick.Cli.Reproduce.Contract;

/// <summary>One table or figure of the paper. Derive from it, and list it in ReproduceCommand.</summary>
internal abstract class Experiment(string name, string description)
{
    public string Name => name;

    public string Description => description;

    public abstract Findings Run(ExperimentSettings settings);
}

/// <summary>What the command line asks of an experiment. Null leaves the choice to the experiment.</summary>
/// <param name="Seed">The seed of everything random.</param>
/// <param name="Models">Random models for each setting, or grid points for each axis.</param>
/// <param name="Samples">Draws for each Monte Carlo estimate.</param>
/// <param name="Data">A data file to use in place of the experiment's own.</param>
/// <param name="Progress">Takes reports from any thread.</param>
/// <param name="Terminal">For warnings and cancellation.</param>
internal sealed record ExperimentSettings(
    int Seed, int? Models, int? Samples, string? Data, ProgressBar Progress, Terminal Terminal)
{
    public CancellationToken Token => Terminal.Token;
}

/// <summary>
/// An experiment's report, whose tables are also its JSON, and the panels of its figure, if it has one.
/// </summary>
internal sealed record Findings(Report Report, params IReadOnlyList<Plot> Panels);
