using System.Text.Json;
using Wick.Cli.Output;
using Wick.Cli.Plots;
using Wick.Data.Assembly;
using Wick.Data.Json;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Cli.Reports;

/// <summary>A fitted Gaussian process, with whatever was asked of it.</summary>
internal sealed class GpAnswer : Answer
{
    private readonly GaussianProcessFit fit;
    private readonly TrainingData data;
    private readonly GpRequest request;
    private readonly IReadOnlyList<double>? gradient;
    private readonly IReadOnlyList<LeftOut>? leftOut;
    private readonly Forecast? forecast;

    private GpAnswer(
        GaussianProcessFit fit, InferenceOptions options, TrainingData data, GpRequest request, Forecast? forecast)
        : base(fit.Result, options)
    {
        (this.fit, this.data, this.request, this.forecast) = (fit, data, request, forecast);
        gradient = request.Gradient && fit.Result.Converged && fit.Result.Mean.Count > 0 ? fit.GradientInLogs() : null;
        leftOut = request.LeaveOneOut && fit.Result.Mean.Count > 0 ? fit.LeaveOneOut() : null;
    }

    protected override string Title =>
        $"Gaussian-process {(Classes is null ? "model" : "classification")} of {data.Roles.Table.File.Name}";

    protected override string Quantity => "log evidence";

    private ClassLabels? Classes => data.Likelihood.Classes;

    private double[] Lengthscales =>
        [.. fit.Kernel.Hyperparameters.Where(entry => entry.Name == "lengthscale").Select(entry => entry.Value!.Value)];

    private double Amplitude => fit.Kernel.Hyperparameters.Single(entry => entry.Name == "amplitude").Value!.Value;

    public static GpAnswer Solve(
        TrainingData data, NewData? newData, GpRequest request, InferenceOptions options, CancellationToken token)
    {
        Func<double[], double>? priorMean = request.PriorMean is { } constant ? _ => constant : null;
        var process =
            new GaussianProcess(data.Inputs(), data.Factors, request.CreateKernel(data.Features.Length), priorMean);
        GaussianProcessFit fit = process.Fit(options, token);
        return new GpAnswer(fit, options, data, request, newData?.Predict(fit, token));
    }

    public override void WriteMembers(Utf8JsonWriter json)
    {
        base.WriteMembers(json);
        json.WriteObject("hyperparameters", () =>
        {
            if (request.HasManyLengthscales)
            {
                json.WriteReals("lengthscale", Lengthscales);
            }
            else
            {
                json.WriteReal("lengthscale", Lengthscales[0]);
            }

            json.WriteReal("amplitude", Amplitude);
        });
        json.WriteStrings("features", data.Roles.Features.Select(column => column.Heading ?? column.Name));
        if (Classes is not null)
        {
            json.WriteString("positiveLabel", Classes.PositiveName);
        }

        if (request.Gradient)
        {
            json.WriteReals("gradientInLogs", gradient);
        }

        if (leftOut is not null)
        {
            json.WriteObject("loo", () =>
            {
                ScoresOf(leftOut).WriteMembers(json);
                json.WriteReals("mean", [.. leftOut.Select(point => point.Mean)]);
                json.WriteReals("variance", [.. leftOut.Select(point => point.Variance)]);
                json.WriteReals("logPredictive", [.. leftOut.Select(point => point.LogPredictive)]);
            });
        }

        forecast?.WriteMembers(json);
    }

    public override CsvOutput Tabulate() => forecast?.Tabulate(Classes) ?? base.Tabulate()
        .Numbers("looMean", leftOut?.Select(point => point.Mean))
        .Numbers("looVariance", leftOut?.Select(point => point.Variance))
        .Numbers("looLogPredictive", leftOut?.Select(point => point.LogPredictive));

    public override Plot[] Draw(CancellationToken token) => new GpPlots(fit, data, token).Draw();

    protected override string SiteName(int site) => $"line {data.Roles.Features[0].LineOf(site)}";

    protected override void DescribeModel(Report report)
    {
        string size = $"{Prose.Count(data.Factors.Length, "point")}, {Prose.Count(data.Features.Length, "feature")}";
        string scaled = request.Standardize ? ", standardized" : "";
        string[] constant =
            [.. data.Roles.Features.Where((_, j) => data.Scaling.IsConstant[j]).Select(column => column.Name)];
        string idle = constant.Length == 0 || data.Factors.Length == 1 ? "" : $" ({Prose.List(constant)} constant)";
        string lengthscale = request.HasManyLengthscales
            ? "a lengthscale for each feature"
            : $"lengthscale {Cell.Number(Lengthscales[0], "G5")}";
        report.Add(new TextTable()
            .Row("data", size + scaled + idle)
            .Row("target", DescribeTarget())
            .Row("factor", data.Likelihood.Description)
            .Row(
                "kernel",
                $"{request.KernelName}, {lengthscale}, amplitude {Cell.Number(Amplitude, "G5")}{DescribeLearning()}"));
    }

    protected override void DescribeDetails(Report report)
    {
        if (gradient is not null || request.HasManyLengthscales)
        {
            DescribeHyperparameters(report);
        }

        var scores = new TextTable();
        if (leftOut is not null)
        {
            scores.Row("leave-one-out", ScoresOf(leftOut).ToString());
        }

        if (forecast?.Scores is { } held)
        {
            scores.Row(forecast.Roles.Table.File.Name, held.ToString());
        }

        if (leftOut is not null || forecast?.Scores is not null)
        {
            report.Add(scores);
        }

        if (forecast is not null)
        {
            string probability = Classes is null ? "" : $"P({SafeText.Shortened(Classes.PositiveName)})";
            AddRows(
                report, new TextTable("prediction for", "mean", "variance", probability), forecast.Points.Count, i =>
            [
                $"line {forecast.Roles.Features[0].LineOf(i)}",
                Cell.Number(forecast.Points[i].Mean, "G5"),
                Cell.Number(forecast.Points[i].Variance, "G5"),
                forecast.Probabilities is null ? "" : Cell.Number(forecast.Probabilities[i], "0.0000"),
            ]);
        }
    }

    private Scores ScoresOf(IReadOnlyList<LeftOut> points) =>
        Scores.Of(
            data.Likelihood, data.Targets, [.. points.Select(point => point.LogPredictive)],
            points.Select(point => point.Mean));

    private string DescribeTarget()
    {
        int positives = data.Targets?.Count(y => y == 1) ?? 0;
        return Classes is null
            ? data.Roles.Target?.Name ?? "none"
            : $"{data.Roles.Target!.Name}: '{SafeText.Shortened(Classes.PositiveName)}' is positive ({positives}), "
                + $"'{SafeText.Shortened(Classes.NegativeName)}' is negative ({data.Factors.Length - positives})";
    }

    private string DescribeLearning() => (request.Lengthscales, request.Amplitude) switch
    {
        (null, null) => " (learned)",
        (null, _) => " (lengthscale learned)",
        (_, null) => " (amplitude learned)",
        _ => "",
    };

    private void DescribeHyperparameters(Report report)
    {
        double[] values = [.. Lengthscales, Amplitude];
        var table = new TextTable(
            "hyperparameter", "value", gradient is null ? "" : "gradient of EP's log evidence in its log");

        string NameOf(int j) =>
            request.HasManyLengthscales ? $"lengthscale of {data.Roles.Features[j].Name}" : "lengthscale";

        // The shortest lengthscales mark the features that matter most.
        int[] order = [values.Length - 1, .. Enumerable.Range(0, values.Length - 1).OrderBy(j => values[j])];
        AddRows(report, table, order.Length, rank =>
        [
            rank == 0 ? "amplitude" : NameOf(order[rank]),
            values[order[rank]],
            gradient is null ? "" : Cell.Number(gradient[order[rank]]),
        ], "--json");
    }
}
