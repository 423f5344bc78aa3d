using Wick.Cli.Plots;
using Wick.Cli.Reproduce.Contract;
using Wick.Data;
using Wick.Data.Columns;
using Wick.Data.Fitting;
using Wick.Data.Tables;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Cli.Reproduce.Processes;

/// <summary>
/// The paper's map of log R for a classifier over its hyperparameters, at second order and by Monte Carlo.
/// </summary>
internal sealed class CorrectionMap()
    : Experiment("gp-map", "log R of a classifier over lengthscale and amplitude, against Monte Carlo")
{
    private const string OwnData = "ionosphere.csv";
    private const string Credit = "Ionosphere is by V. Sigillito, S. Wing, L. Hutton and K. Baker, 1989 "
        + "(UCI Machine Learning Repository, doi:10.24432/C5W01B, CC BY 4.0).";

    public override Findings Run(ExperimentSettings settings)
    {
        var description = new ModelDescription { Standardize = true };
        var data = Model.OfKernel(
            TableReader.Read(Read(settings)), description, settings.Terminal.Warn).Data;
        double[,] inputs = CodedFeature.Inputs(data.Features);

        // Standardized points lie about √features from their centre.
        int side = Math.Max(2, settings.Models ?? 7);
        double centre = Math.Round(Math.Log(inputs.GetLength(1))) / 2;
        double[] logLengthscales = Grid.Even(centre - 0.5, centre + 2.5, side), logAmplitudes = Grid.Even(-1, 5, side);
        var options = new InferenceOptions { Samples = settings.Samples ?? 4000, Seed = settings.Seed };
        var table = new TextTable(
            "log lengthscale", "log amplitude", "log Z (EP)", "second order", "Monte Carlo", "standard error");
        double[,] second = new double[side, side], sampled = new double[side, side];
        for (int k = 0; k < side * side; k++)
        {
            settings.Progress.Report(Name, k, (double)k / (side * side));
            var (i, j) = Math.DivRem(k, side);
            Kernel kernel = Kernel.SquaredExponential(Math.Exp(logLengthscales[i]), Math.Exp(logAmplitudes[j]));
            InferenceResult result =
                new GaussianProcess(inputs, data.Factors, kernel).Fit(options, settings.Token).Result;
            (second[i, j], sampled[i, j]) =
                (result.LogR ?? double.NaN, result.Sampled?.LogZ - result.LogZEP ?? double.NaN);
            double?[] row =
                [logLengthscales[i], logAmplitudes[j], result.LogZEP, second[i, j], sampled[i, j],
                    result.Sampled?.StandardError];
            table.Row([.. row.Select(value => Cell.Number(value, "0.000"))]);
        }

        Plot Map(string title, double[,] values) => new Plot(title, "log lengthscale", "log amplitude")
            .HeatMap("log R", logLengthscales, logAmplitudes, values)
            .Contours(logLengthscales, logAmplitudes, values, [0.01, 0.1, 0.2, 0.4, 0.6, 1]);
        var report = new Report().Heading(
            $"log R on {Path.GetFileName(settings.Data) ?? OwnData}, standardized, "
                + $"N = {data.Factors.Length}").Add(table);
        if (settings.Data is null)
        {
            report.Paragraph(Credit, Tone.Faint);
        }

        return options.Samples > 0
            ? new Findings(report, Map("Second order", second), Map("Monte Carlo", sampled))
            : new Findings(report, Map("Second order", second));
    }

    private static InputFile Read(ExperimentSettings settings)
    {
        using Stream own = typeof(CorrectionMap).Assembly.GetManifestResourceStream(OwnData)!;
        return settings.Data is { } path
            ? settings.Terminal.Read(path)
            : InputFile.Read(OwnData, own, settings.Terminal.Warn);
    }
}
