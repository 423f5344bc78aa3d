using System.Text.Json;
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
    /// <summary>From this many points on, the error of the whole evidence says little about any one of them.</summary>
    private const int ManyPoints = 500;

    /// <summary>Beyond this many variables, sampling them all together does not reach a useful accuracy.</summary>
    private const int MostSampled = 5000;

    private readonly TrainingData data = outcome.Data;

    public TableFit Fit => outcome.Fit;

    protected override string Title =>
        $"Gaussian-process {(IsClassifier ? "classification" : "model")} of {data.Roles.Table.Name}";

    protected override string Quantity => "log evidence";

    protected override string Advice => Result.Mean.Count > MostSampled
        ? "The estimate is a sum over all the points. Evidences that differ by more can still be compared."
        : base.Advice;

    private bool IsMultinomial => data.Target.Code.Form == TargetForm.Multinomial;

    private bool IsClassifier => data.Classes is not null || IsMultinomial;

    public override void WriteMembers(Utf8JsonWriter json) => outcome.WriteMembers(json, FlagWording.Of);

    public override string ToCsv() => outcome.Forecast?.ToCsv() ?? base.ToCsv();

    public override Plot[] Draw(CancellationToken token) => new GpPlots(Fit, outcome.Forecast, token).Draw();

    protected override CsvOutput Tabulate()
    {
        LeftOutPoint[]? leftOut = outcome.LeftOut is null ? null : Fit.LeftOut;
        CsvOutput csv = (IsMultinomial ? TabulateClasses() : base.Tabulate()
                .Numbers("looMean", leftOut?.Select(point => point.Latent!.Value.Mean))
                .Numbers("looVariance", leftOut?.Select(point => point.Latent!.Value.Variance)))
            .Numbers("looLogPredictive", leftOut?.Select(point => point.LogPredictive));
        foreach ((FeatureCode code, double[] values) in data.Features.Where(feature => feature.IsMoment))
        {
            csv.Text(code.Name, values.Take(Result.Mean.Count).Select(code.ShowMoment));
        }

        return csv;
    }

    protected override string Label(int site) => $"{data.Selection.Rows[Fit.Process.PointOf(site)]}";

    protected override string SiteName(int site) =>
        TrainingSummary.Place(data.Roles.Table, data.Selection, data.Features, Fit.Process.PointOf(site));

    protected override void DescribeModel(Report report) => report.Add(
        KernelReport.AddRows(TrainingSummary.Of(data, Fit.Target, Fit.Model.Description.Standardize), Fit));

    protected override void ExtendEvidence(TextTable evidence) => TrainingSummary.QualifyVerdict(evidence, Result);

    protected override void DescribeDetails(Report report)
    {
        if (data.Count >= ManyPoints && !IsMultinomial && PointError.Of(Result) is { } error)
        {
            report.Paragraph(
                $"The error estimate is {EvidenceTable.Error(error.LogZ).Text} a point. The error of a prediction "
                + "does not grow with the number of points: at 95% of them, expect the latent mean to be within "
                + $"{EvidenceTable.Error(error.Mean).Text} standard deviations of the model's exact one, and the "
                + $"variance within {EvidenceTable.Error(100 * error.Variance).Text}%.");
        }

        foreach (string warning in Fit.Warnings)
        {
            report.Paragraph(FlagWording.Of(warning), Tone.Bad);
        }

        KernelReport.AddTable(report, Fit, outcome.Gradient);
        ForecastReport.AddWithScores(report, outcome.LeftOut, outcome.Forecast);
    }

    /// <summary>Margins mean little to a reader, so each point has its classes as the others predict them.</summary>
    private CsvOutput TabulateClasses() => Fit.Levels!.Index().Aggregate(
        new CsvOutput().Text("variable", data.Selection.Rows.Select(row => $"{row}")),
        (csv, level) => csv.Numbers(
            $"looP({level.Item})", Fit.LeftOut.Select(point => point.Classes!.Probabilities[level.Index])));
}
