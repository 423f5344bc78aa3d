using System.CommandLine;
using Wick.Cli.Reports;
using Wick.Cli.Shell;
using Wick.Data.Assembly;
using Wick.Data.Json;
using Wick.Data.Tables;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Cli.Commands;

/// <summary><c>wick gp</c>: a Gaussian-process model of a table.</summary>
internal sealed class GpCommand : InferenceCommand
{
    private readonly Argument<string> data =
        new("DATA") { Description = "A table with a row for each point, or .jsonl with one fit a line." };
    private readonly Option<string?> factor =
        Flags.Text("--factor", "FACTOR", "The likelihood: a name or a factor file (default probit).");
    private readonly Option<string[]> set = Flags.Set();
    private readonly Option<string?> target =
        Flags.Text("--target", "COLUMN", "The column of y, by name or number (default: the last).");
    private readonly Option<string?> positive =
        Flags.Text("--positive", "LABEL", "The positive class (default: the larger or later label).");
    private readonly Option<string?> features =
        Flags.Text("--features", "A,B,…", "Use only these columns as features.");
    private readonly Option<string?> ignore = Flags.Text("--ignore", "A,B,…", "Leave these columns out.");
    private readonly Option<bool> standardize =
        Flags.Switch("--standardize", "Scale each feature to mean 0 and variance 1.");
    private readonly Option<string?> kernel =
        Flags.Choice("--kernel", "The covariance function (default se).", GpRequest.KernelNames);
    private readonly Option<string?> lengthscale =
        Flags.Text("--lengthscale", "X|X,X,…", "One, or one for each feature (default: learned).");
    private readonly Option<double?> amplitude =
        Flags.Positive("--amplitude", "The prior standard deviation (default: learned).");
    private readonly Option<bool> ard = Flags.Switch("--ard", "Give each feature a lengthscale of its own.");
    private readonly Option<double?> priorMean =
        Flags.Finite("--prior-mean", "The prior mean of the latent function (default 0).");
    private readonly Option<bool> gradient =
        Flags.Switch("--gradient", "Give the gradient of EP's log evidence in the logs of the hyperparameters.");
    private readonly Option<bool> leaveOneOut = Flags.Switch("--loo", "Score each point as predicted from the others.");
    private readonly Option<string?> predict =
        Flags.Text("--predict", "NEW.csv", "Predict the rows of a table with the same features.");

    public GpCommand()
        : base(
            "gp",
            "Gaussian-process classification or regression, with a corrected evidence.",
            "wick gp examples/ionosphere_raw.csv --standardize",
            "wick gp examples/moons.csv --loo --predict examples/moons_new.csv --output predictions.csv",
            "wick gp examples/quantized.csv --factor uniform --set a=0.25 --kernel matern52 --plot fit.svg") =>
        Declare(
            data, factor, set, target, positive, features, ignore, standardize, kernel, lengthscale, amplitude, ard,
            priorMean,
            gradient, leaveOneOut, predict);

    public override ExitStatus Run(ParseResult arguments, Terminal terminal)
    {
        string path = arguments.GetRequiredValue(data);
        CheckOutputs(arguments, path, arguments.GetValue(predict));
        GpRequest request = ReadRequest(arguments);
        InputFile file = terminal.Read(path);
        var choice = new FactorChoice(arguments.GetValue(factor) ?? "probit", arguments.Settings(set));
        InputFile? newFile = arguments.GetValue(predict) is { } newPath ? terminal.Read(newPath) : null;

        GpAnswer Solve(InputFile table, GpRequest asked, InferenceOptions options)
        {
            var training = new TrainingData(new DataTable(table), choice, asked);
            NewData? newData =
                newFile is null ? null : new NewData(new DataTable(newFile with { Warn = table.Warn }), training);
            return GpAnswer.Solve(training, newData, asked, options, terminal.Token);
        }

        return JsonText.IsLines(file) || file.Extension == ".json"
            ? RunJson(file, arguments, terminal, (json, options) => Solve(
                TableOf(json, path), Override(request, json), options))
            : RunOne(arguments, terminal, options => Solve(file, request, options));
    }

    private static InputFile TableOf(JsonProblem json, string listPath) =>
        InputFile.Read(Path.Combine(Path.GetDirectoryName(listPath) ?? "", json.Text("data")), json.Warn);

    private static GpRequest Override(GpRequest request, JsonProblem json)
    {
        json.WarnOfKeysOtherThan("data", "kernel", "lengthscale", "amplitude");
        return request with
        {
            KernelName = json.Has("kernel") ? json.Text("kernel") : request.KernelName,
            Lengthscales = json.Has("lengthscale") ? json.List("lengthscale") : request.Lengthscales,
            Amplitude = json.Has("amplitude") ? json.Number("amplitude") : request.Amplitude,
        };
    }

    private static double[] ReadLengthscales(string text) =>
        VectorOption.TryReadList(text) is [_, ..] values
            && Array.TrueForAll(values, value => value > 0 && double.IsFinite(value))
            ? values
            : throw new WickException($"--lengthscale must be a number above 0, or a list of them, but got '{text}'.");

    private GpRequest ReadRequest(ParseResult arguments) => new()
    {
        Target = arguments.GetValue(target),
        Positive = arguments.GetValue(positive),
        Features = arguments.GetValue(features)?.Split(',', StringSplitOptions.TrimEntries),
        Ignored = arguments.GetValue(ignore)?.Split(',', StringSplitOptions.TrimEntries) ?? [],
        Standardize = arguments.GetValue(standardize),
        KernelName = arguments.GetValue(kernel) ?? "se",
        Lengthscales = arguments.GetValue(lengthscale) is { } text ? ReadLengthscales(text) : null,
        Amplitude = arguments.GetValue(amplitude),
        Ard = arguments.GetValue(ard),
        PriorMean = arguments.GetValue(priorMean),
        Gradient = arguments.GetValue(gradient),
        LeaveOneOut = arguments.GetValue(leaveOneOut),
    };
}
