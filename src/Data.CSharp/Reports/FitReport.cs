using Wick.Data.Fitting;
using Wick.Data.Text;
using Wick.Numeric;
using static Wick.Data.Reports.PosteriorReport;

namespace Wick.Data.Reports;

/// <summary>A fit in words. The command puts its own advice between these parts.</summary>
internal sealed class FitReport(Analysis analysis, Func<string, string>? reword, Answers? answers = null)
{
    public const string Quantity = "log evidence";

    /// <summary>More coefficients than this are the levels of something, and are better read from a file.</summary>
    private const int CoefficientsShown = 100;

    /// <summary>From this many points on, the error of the whole evidence says little about any one of them.</summary>
    private const int ManyPoints = 500;

    private readonly Fit fit = analysis.Fit;

    public string Title => $"{Kind} of {analysis.Model.Roles.Table.Name}";

    private string Kind => fit.Process is null ? (fit.Groups.Count > 0 ? "Mixed model" : "Regression")
        : fit.Data.Classes is not null || fit.Setup.Repeats is not null ? "Gaussian-process classification"
        : "Gaussian-process model";

    public Report Whole()
    {
        Report report = AddModel(new Report(reword).Heading(Title));
        AddEstimates(report);
        TextTable evidence = EvidenceTable.Of(fit.Result, Quantity, fit.Options);
        TrainingSummary.QualifyVerdict(evidence, fit.Result);
        report.Add(evidence);
        foreach (string note in fit.Result.Notes)
        {
            Say(report, note, Tone.Plain);
        }

        return report;
    }

    public Report AddModel(Report report)
    {
        TextTable table = TrainingSummary.Of(analysis.Model, fit.Target);
        table =
            fit.Setup.Design.Formula is { } formula ? table.Row("formula", formula) : KernelReport.AddRows(table, fit);
        return report.Add(fit.Setup.Design.Second is { } second ? table.Row("", second.Formula) : table);
    }

    /// <summary>What was estimated, the warnings, and what was asked of the fit.</summary>
    public Report AddEstimates(Report report)
    {
        if (fit.Process is null)
        {
            AddEffects(report);
        }
        else if (fit.Data.Count >= ManyPoints && fit.Setup.Repeats is null && PointError.Of(fit.Result) is { } error)
        {
            report.Paragraph(
                $"The error estimate is {EvidenceTable.Error(error.LogZ).Text} a point. The error of a prediction "
                + "does not grow with the number of points: at 95% of them, expect the latent mean to be within "
                + $"{EvidenceTable.Error(error.Mean).Text} standard deviations of the model's exact one, and the "
                + $"variance within {EvidenceTable.Error(100 * error.Variance).Text}%.");
        }

        if (fit.Result.Posterior?.Hyperparameters is [_, ..] integrated)
        {
            report.Add(PosteriorReport.Table(integrated, fit.Level));
        }

        if (answers is not null)
        {
            AnswersReport.Add(report, answers);
        }

        // A process warns as it is fitted, and once is enough.
        foreach (string warning in fit.Process is null ? analysis.Warnings : [])
        {
            Say(report, warning, Tone.Bad);
        }

        KernelReport.AddTable(report, fit, analysis.Gradient);
        ForecastReport.AddWithScores(report, analysis.LeftOut, analysis.Forecast);
        return report;
    }

    /// <summary>The coefficients, the random effects' sds, and the priors that they rest on.</summary>
    private Report AddEffects(Report report)
    {
        if (fit.Coefficients.Count > 0)
        {
            report.Add(Coefficients());
        }

        if (fit.Coefficients.Count > CoefficientsShown)
        {
            Say(report, $"These are the first {CoefficientsShown} of {fit.Coefficients.Count}; the JSON has them all.");
        }

        if (fit.Smooths.ToArray() is [_, ..] smooths)
        {
            report.Add(smooths.Aggregate(new TextTable("smooth", ""), (table, smooth) => table.Row(
                SafeText.Shortened(smooth.Name),
                string.Join(", ", smooth.Figures.Select(
                    own => $"{own.Name} {Cell.Number(own.Value, double.IsInteger(own.Value) ? "G8" : "G4").Text}")))));
        }

        if (fit.Groups.Count > 0)
        {
            string evidence = fit.Latent.Search?.IsCorrected == true ? "the corrected evidence" : "EP's evidence";
            var empty = new TextTable("random effect", "sd", "levels", "");
            report.Add(fit.Groups.Aggregate(empty, (table, group) => table.Row(
                SafeText.Shortened(group.Name), Cell.Number(group.Sd, "G4"), group.Levels.Count,
                EvidenceTable.Remark(
                    string.Concat(group.Parameters.Select(own => $"{own.Key} {Cell.Number(own.Value, "G4").Text}, "))
                    + (group.IsLearned ? $"learned on {evidence}" : "given")))));
        }

        string link = analysis is { Model.Description.Factor: null, Fit.Target.Name: "probit" }
            ? " The coefficients are probits; `Factor = logistic` gives log odds."
            : "";
        return Say(report, $"{Priors()} Of two models of the same rows, the data favour that with the higher "
            + $"{Quantity}, by odds of e to the difference.{link}");
    }

    private Report Say(Report report, string text, Tone tone = Tone.Faint) =>
        report.Paragraph(reword?.Invoke(text) ?? text, tone);

    private TextTable Coefficients()
    {
        var table = new TextTable(["coefficient", "mean", "sd", .. Ends(fit.Level), "prior sd"]);
        foreach (var (row, prior) in fit.Coefficients.Zip(fit.Priors).Take(CoefficientsShown))
        {
            table.Row(
                SafeText.Shortened(row.Name), Rounded(row.Mean, row.Sd), Rounded(row.Sd, row.Sd),
                Rounded(row.Lower, row.Sd), Rounded(row.Upper, row.Sd), Rounded(prior.Sd, prior.Sd).In(Tone.Faint));
        }

        return table;
    }

    private string Priors()
    {
        if (analysis.Model.Description.PriorSd is not null || fit.Priors.Count == 0)
        {
            return "The priors are normal about 0.";
        }

        string centre = Cell.Number(fit.Priors[0].Mean, "G4").Text;
        string intercept = fit.Priors.Any(prior => prior.Centre != 0)
                ? $"; the intercept's is about {centre} with the columns at their means"
            : fit.Priors[0].Mean != 0 ? $", and the intercept's about {centre}"
            : "";
        return $"The priors are weak normals about 0, scaled to the columns{intercept}. `PriorSd` replaces them.";
    }
}
