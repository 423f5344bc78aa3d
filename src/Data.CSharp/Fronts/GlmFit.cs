using Wick.Data.Fitting;
using Wick.Data.Json;
using Wick.Data.Reports;
using Wick.Numeric;

namespace Wick.Data;

/// <summary>A fitted regression or mixed model of a table. It is immutable, and safe to share.</summary>
public sealed class GlmFit
{
    internal GlmFit(GlmModel model, Analysis analysis) => (Model, Analysis) = (model, analysis);

    /// <summary>The model that was fitted.</summary>
    public GlmModel Model { get; }

    /// <summary>The evidence, and the linear predictor at the training rows that were not left out.</summary>
    public InferenceResult Result => Analysis.Result;

    /// <summary>The coefficients, in R's order.</summary>
    public IReadOnlyList<Coefficient> Coefficients => Analysis.Fit.Coefficients;

    /// <summary>The prior of each coefficient.</summary>
    public IReadOnlyList<CoefficientPrior> Priors => Analysis.Fit.Priors;

    /// <summary>The random effects, in the formula's order.</summary>
    public IReadOnlyList<GroupEffects> Groups => Analysis.Fit.Groups;

    /// <inheritdoc cref="TableFit.Factor"/>
    public string Factor => Analysis.Fit.Target.Name;

    /// <inheritdoc cref="TableFit.Parameters"/>
    public IReadOnlyDictionary<string, double> Parameters => Analysis.Fit.Parameters;

    /// <inheritdoc cref="TableFit.Levels"/>
    public IReadOnlyList<string>? Levels => Analysis.Fit.Responder.Levels;

    internal Analysis Analysis { get; }

    /// <summary>Predicts the rows of a table, and scores those that have targets. A new level has its prior.</summary>
    /// <exception cref="WickException">A column of the formula is absent or cannot be read.</exception>
    public Forecast Predict(Table table, CancellationToken cancellationToken = default) =>
        Analysis.Predict(table, cancellationToken);

    /// <summary>Scores each training row as predicted from the others, those of its own group included.</summary>
    public Scores LeaveOneOut() => Analysis.Fit.LeaveOneOut();

    /// <summary>The report of <c>wick glm</c> as plain text.</summary>
    /// <param name="reword">Rewrites each sentence, for a caller with its own names for the options.</param>
    public string Summary(Func<string, string>? reword = null) => new FitReport(Analysis, reword).Whole().Render(false);

    /// <summary>The result, the coefficients and the random effects, under the keys of <c>wick glm</c>.</summary>
    public string ToJson() => JsonOutput.Text(json => FitJson.Write(json, Analysis));

    /// <summary>CSV with a line for each level of each random effect, or without any, for each coefficient.</summary>
    public string ToCsv() => FitCsv.OfEffects(Analysis.Fit);
}
