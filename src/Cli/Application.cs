using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using Wick.Cli.Commands;
using Wick.Cli.Reproduce;
using Wick.Cli.Shell;

namespace Wick.Cli;

/// <summary>Parses a command line, runs it, and turns every failure into a message and an exit status.</summary>
internal static class Application
{
    private static readonly string[] Examples =
    [
        "wick gp examples/ionosphere_raw.csv --standardize",
        "wick box examples/box.json",
        "wick gp --help",
    ];

    public static WickCommand[] Commands() =>
    [
        new GpCommand(),
        new GlmCommand(),
        new PredictCommand(),
        new CompareCommand(),
        new BoxCommand(),
        new IsingCommand(),
        new SolveCommand(),
        new CumulantsCommand(),
        new DeriveCommand(),
        new PairingsCommand(),
        new CheckCommand(),
        new ReproduceCommand(),
    ];

    public static ExitStatus Run(string[] arguments, Terminal terminal)
    {
        try
        {
            return Dispatch(arguments, terminal);
        }
        catch (Exception failure)
        {
            (ExitStatus status, string message) = Failures.Describe(failure);
            terminal.Fail(message);
            return status;
        }
    }

    private static ExitStatus Dispatch(string[] arguments, Terminal terminal)
    {
        var root = new Command("wick", "Expectation propagation that corrects itself and says how wrong it may be.")
        {
            new HelpOption(),
            new Option<bool>("--version") { Description = "Show the version.", Action = new ShowVersion() },
        };

        // Scripts call box in loops, where setting up the other commands would cost as much as the answer.
        foreach (WickCommand known in arguments is ["box", ..] ? [new BoxCommand()] : Commands())
        {
            root.Add(known);
        }

        // Without response files, a path or a label may start with @.
        var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false };
        ParseResult parsed = root.Parse(arguments.Length == 0 ? ["--help"] : arguments, configuration);
        var command = parsed.CommandResult.Command as WickCommand;
        if (parsed.Action is HelpAction or ShowVersion)
        {
            return ShowInformation(parsed, command?.Examples ?? Examples, terminal);
        }

        if (command is null || parsed.Errors.Count > 0)
        {
            terminal.Fail(UsageErrors.Describe(parsed));
            return ExitStatus.BadInput;
        }

        UsageErrors.RejectMistypedOptions(parsed);
        return command.Run(parsed, terminal);
    }

    private static ExitStatus ShowInformation(ParseResult parsed, IReadOnlyList<string> examples, Terminal terminal)
    {
        using var text = new StringWriter { NewLine = "\n" };
        parsed.Invoke(new InvocationConfiguration { Output = text, ProcessTerminationTimeout = null });
        string ending = parsed.Action is HelpAction ? $"\n\nExamples:\n  {string.Join("\n  ", examples)}\n" : "\n";
        terminal.Write(text.ToString().TrimEnd() + ending);
        return ExitStatus.Done;
    }

    private sealed class ShowVersion : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            parseResult.InvocationConfiguration.Output.Write(
                typeof(Application).Assembly.GetName().Version!.ToString(3));
            return 0;
        }
    }
}
