using System.CommandLine;
using Wick.Cli.Reports;
using Wick.Cli.Shell;
using Wick.Data.Problems;
using Wick.Data.Tables;
using Wick.Data.Targets;
using Wick.Data.Text;

namespace Wick.Cli.Commands;

/// <summary><c>wick solve</c>: any factor on a Gaussian prior, or on couplings and fields.</summary>
internal sealed class SolveCommand : InferenceCommand
{
    private readonly Argument<string> problem = new("PROBLEM")
    {
        Description =
            "JSON with covariance and mean (and a design and an offset), or J and theta, and the factor's parameters; "
                + "or .jsonl with one such problem a line.",
    };

    private readonly Option<string?> factor =
        Flags.Text("--factor", "FACTOR", "The factor of every variable: a name or a factor file.");
    private readonly Option<string[]> set = Flags.Set();
    private readonly Option<string?> design = Flags.Text(
        "--design", "FILE", "A matrix A. The factors act on offset + A w, and the covariance and mean are those of w.");

    public SolveCommand()
        : base(
            "solve",
            "log Z and the moments of a Gaussian with any factor on each variable.",
            "wick solve examples/counts.json --factor poisson",
            "wick solve examples/counts.json --factor examples/laplace.factor --set b=2")
    {
        factor.Required = true;
        Declare(problem, factor, set, design);
    }

    public override ExitStatus Run(ParseResult arguments, Terminal terminal)
    {
        string path = arguments.GetRequiredValue(problem);
        CheckOutputs(arguments, path, arguments.GetValue(factor), arguments.GetValue(design));
        InputFile file = terminal.Read(path);
        var choice = new FactorChoice(arguments.GetRequiredValue(factor)!, arguments.Settings(set));
        NamedMatrix? rows = arguments.GetValue(design) is { } given ? ArrayFile.ReadMatrix(terminal.Read(given)) : null;
        return RunJson(file, arguments, terminal, (json, options) =>
        {
            var latent = LatentProblem.Read(json, choice, rows);
            return new SolveAnswer(latent.Solve(options, terminal.Token), options, latent);
        });
    }
}
