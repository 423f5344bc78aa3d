using System.CommandLine;
using Wick.Cli.Reports;
using Wick.Cli.Shell;
using Wick.Data;
using Wick.Data.Assembly;
using Wick.Data.Json;
using Wick.Data.Tables;
using Wick.Data.Text;
using Wick.Numeric;
using Wick.Numeric.Processes;

namespace Wick.Cli.Commands;

/// <summary><c>wick gp</c>: a Gaussian-process model of a table.</summary>
internal sealed class GpCommand : InferenceCommand
{
    /// <summary>A table of more bytes than this has enough points for the packed routines.</summary>
    private const int LargeTable = 20_000;

    private readonly Argument<string> data =
        new("DATA") { Description = "A table with a row for each point, or .jsonl with one fit a line." };
    private readonly TableFlags table = new();
    private readonly Option<string?> kernel = Flags.Text(
        "--kernel",
        "EXPRESSION",
        "se (the default), exponential, matern32, matern52, rq, periodic, linear or constant, joined by + and *, "
            + "with fixed values in brackets: \"se + periodic(period=1, columns=time)\".");
    private readonly Option<string?> lengthscale =
        Flags.Text("--lengthscale", "X|X,X,…", "One, or one for each feature (default: learned).");
    private readonly Option<double?> amplitude =
        Flags.Positive("--amplitude", "The prior standard deviation (default: learned).");
    private readonly Option<bool> ard = Flags.Switch("--ard", "Give each feature a lengthscale of its own.");
    private readonly Option<double?> priorMean =
        Flags.Finite("--prior-mean", "The prior mean of the latent function (default 0).");
    private readonly Option<int?> inducing =
        Flags.Whole("--inducing", "Fit a sparse model with N inducing points, in time linear in the rows.", least: 1);
    private readonly Option<bool> gradient =
        Flags.Switch("--gradient", "Give the gradient of EP's log evidence in the logs of the hyperparameters.");

    public GpCommand()
        : base(
            "gp",
            "Gaussian-process classification or regression, with a corrected evidence.",
            "wick gp examples/ionosphere_raw.csv --standardize",
            "wick gp examples/moons.csv --loo --predict examples/moons_new.csv --output predictions.csv",
            "wick gp examples/quantized.csv --factor uniform --set a=0.25 --kernel matern52 --plot fit.svg") =>
        Declare(
            data,
            [.. table.All, kernel, lengthscale, amplitude, ard, priorMean, inducing, gradient]);

    protected override Option<string?>[] Outputs => [.. base.Outputs, table.Save];

    public override ExitStatus Run(ParseResult arguments, Terminal terminal)
    {
        string path = arguments.GetRequiredValue(data);
        CheckOutputs(arguments, path, arguments.GetValue(table.Predict));
        ModelDescription description = ReadDescription(arguments);
        TableOptions reading = table.ReadOptions(arguments);
        InputFile file = terminal.Read(path);
        if (file.Bytes.Length > LargeTable)
        {
            WarmUp.Start();
        }

        var factor = FactorChoice.Of(description);
        InputFile? newFile = arguments.GetValue(table.Predict) is { } newPath ? terminal.Read(newPath) : null;
        (bool wantsGradient, bool wantsLeftOut) = (arguments.GetValue(gradient), arguments.GetValue(table.LeaveOneOut));

        GpAnswer Solve(InputFile source, ModelDescription asked, InferenceOptions options)
        {
            Action<string> warn = source.Warn;
            var model = new TableModel(TableReader.Read(source, reading), asked, factor, warn);
            NewData? newData = newFile is null
                ? null
                : model.Code(TableReader.Read(newFile with { Warn = warn }, reading with { Sheet = null }), warn);
            TableFit fit = model.Fit(options, terminal.Token);
            foreach (string warning in fit.Warnings)
            {
                warn(warning);
            }

            var outcome = new FitOutcome(fit)
            {
                Forecast = newData is null ? null : fit.Process.Predict(newData, warn, terminal.Token),
            };
            outcome = wantsGradient ? outcome.WithGradient() : outcome;
            return new GpAnswer(wantsLeftOut ? outcome.WithLeftOut() : outcome, options);
        }

        GpAnswer SolveJson(JsonProblem json, InferenceOptions options) =>
            Solve(FileOf(json, path), Override(description, json), options);

        return JsonText.IsLines(file) || file.Extension == ".json"
            ? RunJson(file, arguments, terminal, SolveJson)
            : RunOne(arguments, terminal, options => Solve(file, description, options));
    }

    protected override bool WriteFiles(Answer answer, ParseResult arguments, Terminal terminal) =>
        Deliver(arguments.GetValue(table.Save), () => SavedModel.ToJson(((GpAnswer)answer).Fit), terminal)
        | base.WriteFiles(answer, arguments, terminal);

    private static InputFile FileOf(JsonProblem json, string listPath) =>
        InputFile.Read(Path.Combine(Path.GetDirectoryName(listPath) ?? "", json.Text("data")), json.Warn);

    private static ModelDescription Override(ModelDescription description, JsonProblem json)
    {
        json.WarnOfKeysOtherThan("data", "kernel", "lengthscale", "amplitude");
        return description with
        {
            Kernel = json.Has("kernel") ? json.Text("kernel") : description.Kernel,
            Lengthscale = json.Has("lengthscale") ? json.List("lengthscale") : description.Lengthscale,
            Amplitude = json.Has("amplitude") ? json.Number("amplitude") : description.Amplitude,
        };
    }

    private static double[] ReadLengthscales(string text) =>
        VectorOption.TryReadList(text) is [_, ..] values && values.All(value => value > 0 && double.IsFinite(value))
            ? values
            : throw new WickException($"--lengthscale must be a number above 0, or a list of them, but got '{text}'.");

    private ModelDescription ReadDescription(ParseResult arguments) => table.ReadDescription(arguments) with
    {
        Kernel = arguments.GetValue(kernel) ?? "se",
        Lengthscale = arguments.GetValue(lengthscale) is { } text ? ReadLengthscales(text) : null,
        Amplitude = arguments.GetValue(amplitude),
        Ard = arguments.GetValue(ard),
        PriorMean = arguments.GetValue(priorMean),
        Inducing = arguments.GetValue(inducing),
    };
}
