using System.CommandLine;
using Wick.Cli.Output;
using Wick.Cli.Shell;
using Wick.Data;

namespace Wick.Cli.Commands;

/// <summary><c>wick compare</c>: saved models of the same rows, side by side.</summary>
internal sealed class CompareCommand : WickCommand
{
    private readonly Argument<string[]> models =
        new("MODEL") { Description = "Two or more files that --save wrote.", Arity = ArgumentArity.OneOrMore };
    private readonly Option<bool> json = Flags.Json();

    public CompareCommand()
        : base(
            "compare",
            "Compare saved models of the same rows, by leave-one-out and by evidence.",
            "wick compare examples/moons_model.json examples/moons_model.json")
    {
        Add(models);
        Add(json);
    }

    public override ExitStatus Run(ParseResult arguments, Terminal terminal)
    {
        var comparison = new Comparison([.. arguments.GetRequiredValue(models).Select(path => terminal.Read(path))
            .Select(file => (file.Name, SavedModel.Read(file.Utf8, file.Name, null, terminal.Token).Fit))]);
        if (arguments.GetValue(json))
        {
            terminal.WriteJson(comparison.WriteMembers);
        }
        else
        {
            terminal.Write(AnswersReport.Of(comparison));
        }

        return ExitStatus.Done;
    }
}
