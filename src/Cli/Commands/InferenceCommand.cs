using System.CommandLine;
using System.Text.Json;
using Wick.Cli.Output;
using Wick.Cli.Plots;
using Wick.Cli.Reports;
using Wick.Cli.Shell;
using Wick.Data.Json;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Cli.Commands;

/// <summary>What gp, box, ising and solve share: one problem or a batch in, and a report, JSON and files out.</summary>
internal abstract class InferenceCommand(string name, string description, params string[] examples)
    : WickCommand(name, description, examples)
{
    private readonly InferenceFlags flags = new();
    private readonly Option<string?> output =
        Flags.Text("--output", "FILE.csv", "Write a table with a row for each variable or prediction.");

    protected delegate Answer JsonSolver(JsonProblem problem, InferenceOptions options);

    protected delegate Answer BatchSolver(int index, Action<string> warn, InferenceOptions options);

    /// <summary>The options that name files to write; none suits a batch.</summary>
    protected virtual Option<string?>[] Outputs => [output, flags.Plot];

    /// <summary>Adds the command's own symbols, followed by the shared ones.</summary>
    protected void Declare(Argument input, params IEnumerable<Option> options)
    {
        Add(input);
        AddAll([.. options, output, .. flags]);
    }

    /// <summary>
    /// Fails before the work if an output could not be written, or would replace one of these inputs.
    /// </summary>
    protected void CheckOutputs(ParseResult arguments, params string?[] inputs)
    {
        Figure.Check(arguments.GetValue(flags.Plot));
        var taken = new HashSet<string>();
        foreach (Option<string?> option in Outputs)
        {
            OutputFile.Check(arguments.GetValue(option), inputs);
            if (arguments.GetValue(option) is not (null or "-") and var path && !taken.Add(Path.GetFullPath(path)))
            {
                throw new WickException($"Cannot write '{path}': two outputs have that name.");
            }
        }
    }

    /// <summary>Whether the report is printed, and with it any warnings that it holds.</summary>
    protected bool PrintsReport(ParseResult arguments) =>
        !arguments.GetValue(flags.Json) && Outputs.All(output => arguments.GetValue(output) != "-");

    /// <summary>Solves the problem in a JSON file, or each of those in a JSON Lines file.</summary>
    protected ExitStatus RunJson(InputFile file, ParseResult arguments, Terminal terminal, JsonSolver solve)
    {
        Answer Solve(ReadOnlyMemory<byte> text, int line, Action<string> warn, InferenceOptions options)
        {
            using JsonDocument document = JsonText.Parse(text, file.Name, line);
            return solve(new JsonProblem(document.RootElement, warn), options);
        }

        if (!JsonText.IsLines(file))
        {
            return RunOne(arguments, terminal, options => Solve(file.Utf8, 1, terminal.Warn, options));
        }

        List<(int Number, ReadOnlyMemory<byte> Text)> lines = JsonText.Lines(file);
        return RunBatch(
            arguments,
            terminal,
            lines.Count,
            i => $"{file.Name}, line {lines[i].Number}",
            (i, warn, options) => Solve(lines[i].Text, lines[i].Number, warn, options));
    }

    protected ExitStatus RunOne(ParseResult arguments, Terminal terminal, Func<InferenceOptions, Answer> solve)
    {
        using ProgressBar progress = terminal.StartProgress();
        Answer answer = solve(flags.Read(arguments) with { Progress = terminal.ShowsProgress ? progress : null });
        if (!WriteFiles(answer, arguments, terminal))
        {
            if (arguments.GetValue(flags.Json))
            {
                terminal.WriteJson(answer.WriteMembers);
            }
            else
            {
                terminal.Write(answer.Describe());
            }
        }

        if (answer.Status == ExitStatus.NotConverged)
        {
            terminal.Warn("EP did not converge.");
        }

        return answer.Status;
    }

    protected ExitStatus RunBatch(
        ParseResult arguments, Terminal terminal, int count, Func<int, string> place, BatchSolver solve)
    {
        if (Array.Find(Outputs, option => arguments.GetValue(option) is not null) is { } misplaced)
        {
            throw new WickException(
                $"{misplaced.Name} is for one problem. A batch prints one line of JSON for each of its problems.");
        }

        InferenceOptions options = flags.Read(arguments);
        return new Batch(count, place, (index, warn) => solve(index, warn, options)).Run(terminal);
    }

    /// <summary>
    /// Writes the files that were asked for, and says whether one of them took the place of the report.
    /// </summary>
    protected virtual bool WriteFiles(Answer answer, ParseResult arguments, Terminal terminal)
    {
        if (arguments.GetValue(flags.Plot) is { } figure)
        {
            Draw(answer, figure, terminal);
        }

        return Deliver(arguments.GetValue(output), answer.ToCsv, terminal);
    }

    /// <summary>Writes text to a file, if one is named, and says whether that was "-", the standard output.</summary>
    public static bool Deliver(string? path, Func<string> text, Terminal terminal)
    {
        if (path == "-")
        {
            terminal.Write(text());
        }
        else if (path is not null)
        {
            OutputFile.Write(path, text());
        }

        return path == "-";
    }

    private static void Draw(Answer answer, string path, Terminal terminal)
    {
        if (answer.Result.Mean.Count == 0)
        {
            terminal.Warn($"With Z = 0 there is no distribution to draw, so {path} was not written.");
        }
        else
        {
            Figure.Save(path, answer.Draw(terminal.Token));
        }
    }
}
