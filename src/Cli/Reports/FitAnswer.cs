using System.Text.Json;
using Wick.Cli.Plots;
using Wick.Cli.Shell;
using Wick.Data;
using Wick.Data.Columns;
using Wick.Data.Fitting;
using Wick.Data.Rows;
using Wick.Data.Targets;
using Wick.Data.Text;

namespace Wick.Cli.Reports;

/// <summary>A fitted model of a table, with whatever was asked of it.</summary>
internal sealed class FitAnswer(Analysis analysis, Answers? answers = null)
    : Answer(analysis.Result, analysis.Fit.Options)
{
    /// <summary>Beyond this many variables, sampling them all together does not reach a useful accuracy.</summary>
    private const int MostSampled = 5000;

    private readonly Fit fit = analysis.Fit;
    private readonly TrainingData data = analysis.Fit.Data;
    private readonly FitReport words = new(analysis, FlagWording.Of, answers);

    public Analysis Analysis => analysis;

    protected override string Title => words.Title;

    protected override string Quantity => FitReport.Quantity;

    protected override string Advice => fit.Process is not null && Result.Mean.Count > MostSampled
        ? "The estimate is a sum over all the points. Evidences that differ by more can still be compared."
        : base.Advice;

    protected override bool LeadsWithDetails => fit.Process is null;

    private bool IsMultinomial => data.Target.Code.Form == TargetForm.Multinomial;

    public override void WriteMembers(Utf8JsonWriter json)
    {
        FitJson.Write(json, analysis, FlagWording.Of);
        answers?.WriteMembers(json);
    }

    public override string ToCsv() => (answers is null ? null : AnswersReport.ToCsv(answers, fit))
        ?? analysis.Forecast?.ToCsv() ?? (fit.Process is null ? FitCsv.OfEffects(fit) : base.ToCsv());

    /// <summary>What was asked of the fit, if that can be drawn, and otherwise the fit itself.</summary>
    public override Plot[] Draw(CancellationToken token) =>
        answers is not null && AnswerPlots.Of(answers, fit).ToArray() is [_, ..] asked ? asked :
    [
        .. fit.Process is null ? EffectPlots.Of(fit) : new GpPlots(analysis, token).Draw(),
        .. SurvivalPlot.Of(analysis),
    ];

    protected override CsvOutput Tabulate()
    {
        LeftOutPoint[]? leftOut = analysis.LeftOut is null ? null : fit.LeftOut;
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

    protected override string Label(int site) => $"{data.Selection.Rows[fit.PointOf(site)]}";

    protected override string SiteName(int site) =>
        TrainingSummary.Place(analysis.Model.Roles.Table, data.Selection, data.Features, fit.PointOf(site));

    protected override void DescribeModel(Report report) => words.AddModel(report);

    protected override void ExtendEvidence(TextTable evidence) => TrainingSummary.QualifyVerdict(evidence, Result);

    protected override void DescribeDetails(Report report) => words.AddEstimates(report);

    /// <summary>Margins mean little to a reader, so each point has its classes as the others predict them.</summary>
    private CsvOutput TabulateClasses() => fit.Responder.Levels!.Index().Aggregate(
        new CsvOutput().Text("variable", data.Selection.Rows.Select(row => $"{row}")),
        (csv, level) => csv.Numbers(
            $"looP({level.Item})", fit.LeftOut.Select(point => point.Classes!.Probabilities[level.Index])));
}
