using System.CommandLine;
using Wick.Cli.Shell;
using Wick.Data;
using Wick.Data.Fitting;
using Wick.Data.Json;
using Wick.Data.Targets;
using Wick.Data.Text;
using Wick.Numeric.Processes;

namespace Wick.Cli.Commands;

/// <summary><c>wick gp</c>: a Gaussian-process model of a table.</summary>
internal sealed class GpCommand : ModelCommand
{
    /// <summary>A table of more bytes than this has enough points for the packed routines.</summary>
    private const int LargeTable = 20_000;

    private readonly Option<bool> gradient =
        Flags.Switch("--gradient", "Give the gradient of EP's log evidence in the logs of the hyperparameters.");

    public GpCommand()
        : base(
            "gp",
            "Gaussian-process classification or regression, with a corrected evidence.",
            "A table with a row for each point, or .jsonl with one fit a line.",
            ModelFlags.OfKernel(),
            "wick gp examples/ionosphere_raw.csv --standardize",
            "wick gp examples/moons.csv --loo --predict examples/moons_new.csv --output predictions.csv",
            "wick gp examples/quantized.csv --factor uniform --set a=0.25 --kernel matern52 --plot fit.svg") =>
        AddAll([gradient]);

    protected override ExitStatus Run(
        InputFile file, ModelDescription description, ParseResult arguments, Terminal terminal, Fitter fit)
    {
        if (file.Bytes.Length > LargeTable)
        {
            WarmUp.Start();
        }

        var factor = FactorChoice.Of(description);
        Model Read(Table table, ModelDescription asked, Action<string> warn) =>
            Model.OfKernel(table, asked, warn, factor);
        string path = arguments.GetRequiredValue<string>("DATA");
        return JsonText.IsLines(file) || file.Extension == ".json"
            ? RunJson(
                file, arguments, terminal,
                (json, options) => fit(FileOf(json, path), Override(description, json), Read, options))
            : RunOne(arguments, terminal, options => fit(file, description, Read, options));
    }

    protected override Analysis Extend(Analysis analysis, ParseResult arguments) =>
        arguments.GetValue(gradient) ? analysis.WithGradient() : analysis;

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
}
