using System.CommandLine;
using Wick.Cli.Reports;
using Wick.Cli.Shell;
using Wick.Data.Assembly;
using Wick.Data.Tables;
using Wick.Numeric;

namespace Wick.Cli.Commands;

/// <summary><c>wick box</c>: the probability that a Gaussian vector lies between limits.</summary>
internal sealed class BoxCommand : InferenceCommand
{
    private readonly Argument<string?> problem = new("PROBLEM")
    {
        Arity = ArgumentArity.ZeroOrOne,
        Description =
            "JSON with covariance, mean, lower and upper; or .jsonl with one such problem a line; "
                + "or - for standard input.",
    };

    private readonly Option<string?> covariance =
        Flags.Text("--covariance", "FILE", "The covariance as a table, in place of PROBLEM.");
    private readonly Option<string?> lower = VectorOption.Create("--lower", "Lower limits (default -inf).");
    private readonly Option<string?> upper = VectorOption.Create("--upper", "Upper limits (default inf).");
    private readonly Option<string?> mean = VectorOption.Create("--mean", "The mean (default 0).");

    public BoxCommand()
        : base(
            "box",
            "The probability that a Gaussian vector lies in a box, and its moments there.",
            "wick box examples/box.json",
            "wick box --covariance examples/covariance.csv --lower 0 --upper inf --samples 10000",
            "wick box examples/boxes.jsonl") =>
        Declare(problem, covariance, lower, upper, mean);

    public override ExitStatus Run(ParseResult arguments, Terminal terminal)
    {
        Answer Solve(BoxProblem box, InferenceOptions options) =>
            new BoxAnswer(box.Solve(options, terminal.Token), options, box);

        string? path = arguments.GetValue(problem);
        string? matrixPath = arguments.GetValue(covariance);
        CheckOutputs(
            arguments, path, matrixPath, arguments.GetValue(lower), arguments.GetValue(upper),
            arguments.GetValue(mean));
        if (path is null)
        {
            return matrixPath is null
                ? throw new WickException(
                    "Give a PROBLEM file, or --covariance FILE with --lower and --upper. See 'wick box --help'.")
                : RunOne(arguments, terminal, options => Solve(ReadFlags(matrixPath, arguments, terminal), options));
        }

        if (Array.Find([covariance, lower, upper, mean], option => arguments.GetValue(option) is not null) is { } extra)
        {
            throw new WickException($"'{path}' is taken for a whole JSON problem, which {extra.Name} cannot change. "
                + "For a matrix in a table, write --covariance FILE, and put commas between the numbers of a list.");
        }

        return RunJson(
            terminal.Read(path), arguments, terminal, (json, options) => Solve(BoxProblem.Read(json), options));
    }

    private BoxProblem ReadFlags(string matrixPath, ParseResult arguments, Terminal terminal)
    {
        double[,] matrix = ArrayFile.ReadSquare(terminal.Read(matrixPath), out string?[] names, out int? decimals);
        double[] Read(Option<string?> option, double absent) =>
            option.Read(arguments, names, terminal) ?? [.. Enumerable.Repeat(absent, names.Length)];

        double[] low = Read(lower, double.NegativeInfinity), high = Read(upper, double.PositiveInfinity);
        return new BoxProblem(matrix, low, high, mean.Read(arguments, names, terminal), terminal.Warn)
        {
            Names = ArrayFile.AsLabels(names),
            PrintedDecimals = decimals,
        };
    }
}
