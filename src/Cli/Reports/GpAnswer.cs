using System.Text.Json;
using Wick.Cli.Output;
using Wick.Cli.Plots;
using Wick.Cli.Shell;
using Wick.Data;
using Wick.Data.Assembly;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Cli.Reports;

/// <summary>A fitted Gaussian process, with whatever was asked of it.</summary>
internal sealed class GpAnswer(FitOutcome outcome, InferenceOptions options) : Answer(outcome.Fit.Result, options)
{
    private readonly TrainingData data = outcome.Data;
    private readonly ModelDescription description = outcome.Fit.Model.Description;

    protected override string Title =>
        $"Gaussian-process {(data.Classes is null ? "model" : "classification")} of {data.Roles.Table.Name}";

    protected override string Quantity => "log evidence";

    public override void WriteMembers(Utf8JsonWriter json) => outcome.WriteMembers(json, FlagWording.Of);

    public override string ToCsv() => outcome.Forecast?.ToCsv() ?? base.ToCsv();

    public override Plot[] Draw(CancellationToken token) => new GpPlots(outcome.Fit.Process, data, token).Draw();

    protected override CsvOutput Tabulate()
    {
        CsvOutput csv = base.Tabulate()
            .Numbers("looMean", outcome.LeftOut?.Select(point => point.Mean))
            .Numbers("looVariance", outcome.LeftOut?.Select(point => point.Variance))
            .Numbers("looLogPredictive", outcome.LeftOut?.Select(point => point.LogPredictive));
        foreach ((FeatureCode code, double[] values) in data.Features.Where(feature => feature.IsMoment))
        {
            csv.Text(code.Name, values.Take(Result.Mean.Count).Select(code.ShowMoment));
        }

        return csv;
    }

    protected override string Label(int site) => $"{data.Selection.Rows[site]}";

    protected override string SiteName(int site) =>
        TrainingSummary.Place(data.Roles.Table, data.Selection, data.Features, site);

    protected override void DescribeModel(Report report)
    {
        string lengthscale = description.HasManyLengthscales
            ? "a lengthscale for each feature"
            : $"lengthscale {Cell.Number(outcome.Lengthscales[0], "G5")}";
        string amplitude = $"amplitude {Cell.Number(outcome.Amplitude, "G5")}";
        report.Add(TrainingSummary.Of(data, description.Standardize)
            .Row("kernel", $"{description.Kernel}, {lengthscale}, {amplitude}{DescribeLearning()}"));
    }

    protected override void DescribeDetails(Report report)
    {
        if (outcome.Gradient is not null || description.HasManyLengthscales)
        {
            DescribeHyperparameters(report);
        }

        var scores = new TextTable();
        if (outcome.LeftOut is { } leftOut)
        {
            scores.Row("leave-one-out", outcome.Fit.ScoresOf(leftOut).ToString());
        }

        if (outcome.Forecast?.Scores is { } held)
        {
            scores.Row(outcome.Forecast.Data.Roles.Table.Name, held.ToString());
        }

        if (outcome.LeftOut is not null || outcome.Forecast?.Scores is not null)
        {
            report.Add(scores);
        }

        if (outcome.Forecast is { } forecast)
        {
            DescribePredictions(report, forecast);
        }
    }

    private void DescribePredictions(Report report, Forecast forecast)
    {
        string probability = data.Classes is null ? "" : $"P({SafeText.Shortened(data.Classes.PositiveName)})";
        AddRows(report, new TextTable("prediction for", "mean", "variance", probability), forecast.Rows.Count, i =>
        [
            TrainingSummary.Place(forecast.Data.Roles.Table, forecast.Data.Selection, forecast.Data.Features, i),
            Cell.Number(forecast.Rows[i].Latent.Mean, "G5"),
            Cell.Number(forecast.Rows[i].Latent.Variance, "G5"),
            data.Classes is null ? "" : Cell.Number(forecast.Rows[i].Probability, "0.0000"),
        ]);
    }

    private string DescribeLearning() => (description.Lengthscale, description.Amplitude) switch
    {
        (null, null) => " (learned)",
        (null, _) => " (lengthscale learned)",
        (_, null) => " (amplitude learned)",
        _ => "",
    };

    private void DescribeHyperparameters(Report report)
    {
        double[] values = [.. outcome.Lengthscales, outcome.Amplitude];
        IReadOnlyList<double>? gradient = outcome.Gradient;
        string[] inputs = data.InputNames();
        var table = new TextTable(
            "hyperparameter", "value", gradient is null ? "" : "gradient of EP's log evidence in its log");

        string NameOf(int j) =>
            description.HasManyLengthscales ? $"lengthscale of {SafeText.Shortened(inputs[j])}" : "lengthscale";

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
