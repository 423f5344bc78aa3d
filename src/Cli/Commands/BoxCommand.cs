using System.CommandLine;
using Wick.Cli.Reports;
using Wick.Cli.Shell;
using Wick.Data.Problems;
using Wick.Data.Tables;
using Wick.Numeric;

namespace Wick.Cli.Commands;

/// <summary><c>wick box</c>: the probability that a Gaussian or t vector lies between limits.</summary>
internal sealed class BoxCommand : InferenceCommand
{
    private readonly Argument<string?> problem = new("PROBLEM")
    {
        Arity = ArgumentArity.ZeroOrOne,
        Description = "JSON with covariance, mean, lower, upper, design and df; "
            + "or .jsonl with one such problem a line; or - for standard input.",
    };

    private readonly Option<string?> covariance =
        Flags.Text("--covariance", "FILE", "The covariance as a table, in place of PROBLEM.");
    private readonly Option<string?> lower = VectorOption.Create("--lower", "Lower limits (default -inf).");
    private readonly Option<string?> upper = VectorOption.Create("--upper", "Upper limits (default inf).");
    private readonly Option<string?> mean = VectorOption.Create("--mean", "The mean (default 0).");
    private readonly Option<string?> design = Flags.Text(
        "--design", "FILE", "A matrix A. The limits act on A w, and the covariance and mean are those of w.");
    private readonly Option<double?> df = Flags.Real(
        "--df", "Degrees of freedom of a multivariate t, whose scale matrix is the covariance; inf is the normal.",
        "a number above 0", value => value > 0);
    private readonly Option<double?> quantile =
        Flags.Probability("--quantile", "Find the common limit c that gives this probability, ignoring other limits.");
    private readonly Option<string?> tails = Flags.Choice(
        "--tails", "For --quantile: every x < c (the default), x > c, or |x| < c.", "lower", "upper", "both");
    private readonly Option<bool> gradient =
        Flags.Switch("--gradient", "Differentiate log P in the mean, the limits and the covariance.");
    private readonly Option<int?> draws =
        Flags.Whole("--draws", "Draw this many points from inside the box; --output then writes them.", 1);

    public BoxCommand()
        : base(
            "box",
            "The probability that a Gaussian or t vector lies in a box, its moments, critical values and draws.",
            "wick box examples/box.json",
            "wick box --covariance examples/covariance.csv --lower 0 --upper inf --samples 10000",
            "wick box --covariance examples/covariance.csv --df 20 --quantile 0.95 --tails both",
            "wick box examples/boxes.jsonl") =>
        Declare(problem, covariance, lower, upper, mean, design, df, quantile, tails, gradient, draws);

    public override ExitStatus Run(ParseResult arguments, Terminal terminal)
    {
        BoxRequest request = ReadRequest(arguments);
        Answer Solve(BoxProblem box, InferenceOptions options) =>
            new BoxAnswer(box.Solve(request, options, terminal.Token), options, box, request.Tails);

        string? path = arguments.GetValue(problem), matrixPath = arguments.GetValue(covariance);
        string? designPath = arguments.GetValue(design);
        CheckOutputs(
            arguments, path, matrixPath, designPath, arguments.GetValue(lower), arguments.GetValue(upper),
            arguments.GetValue(mean));
        NamedMatrix? rows = designPath is null ? null : ArrayFile.ReadMatrix(terminal.Read(designPath));
        if (path is null)
        {
            return matrixPath is null
                ? throw new WickException(
                    "Give a PROBLEM file, or --covariance FILE with --lower and --upper. See 'wick box --help'.")
                : RunOne(
                    arguments, terminal, options => Solve(ReadFlags(matrixPath, rows, arguments, terminal), options));
        }

        if (Array.Find([covariance, lower, upper, mean], option => arguments.GetValue(option) is not null) is { } extra)
        {
            throw new WickException($"'{path}' is taken for a whole JSON problem, which {extra.Name} cannot change. "
                + "For a matrix in a table, write --covariance FILE, and put commas between the numbers of a list.");
        }

        double? degrees = arguments.GetValue(df);
        return RunJson(
            terminal.Read(path), arguments, terminal,
            (json, options) => Solve(BoxProblem.Read(json, rows, degrees), options));
    }

    private BoxRequest ReadRequest(ParseResult arguments) =>
        arguments.GetValue(tails) is not null && arguments.GetValue(quantile) is null
            ? throw new WickException("--tails says which limit --quantile is to find, so it needs that too.")
            : new BoxRequest
            {
                Quantile = arguments.GetValue(quantile),
                Tails =
                    arguments.GetValue(tails) switch { "upper" => Tails.Upper, "both" => Tails.Both, _ => Tails.Lower },
                Gradient = arguments.GetValue(gradient),
                Draws = arguments.GetValue(draws) ?? 0,
            };

    private BoxProblem ReadFlags(string matrixPath, NamedMatrix? rows, ParseResult arguments, Terminal terminal)
    {
        double[,] matrix = ArrayFile.ReadSquare(terminal.Read(matrixPath), out string?[] names, out int? decimals);
        Terminal.ReleaseInput();
        rows = rows is null ? null : ArrayFile.WithColumnsInOrder(rows, names);
        string?[] limited = rows?.RowNames ?? names;
        double[] Read(Option<string?> option, double absent) =>
            option.Read(arguments, limited, terminal) ?? [.. Enumerable.Repeat(absent, limited.Length)];

        double[] low = Read(lower, double.NegativeInfinity), high = Read(upper, double.PositiveInfinity);
        return new BoxProblem(matrix, low, high, mean.Read(arguments, names, terminal), terminal.Warn)
        {
            Design = rows,
            DegreesOfFreedom = arguments.GetValue(df),
            Names = ArrayFile.AsLabels(names) ?? (rows is null ? null : ArrayFile.AsLabels(rows.ColumnNames)),
            PrintedDecimals = decimals,
        };
    }
}
