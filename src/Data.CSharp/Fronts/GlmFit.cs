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

    /// <summary>The coefficients' posterior covariance; null if there are more than 500.</summary>
    public IReadOnlyList<IReadOnlyList<double>>? CoefficientCovariance => Analysis.Fit.Latent.Covariance;

    /// <summary>Signs that the factor does not suit the data, such as overdispersion.</summary>
    public IReadOnlyList<string> ModelWarnings => Analysis.Warnings;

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

    /// <summary>Predicts the rows of a table with the random effects at 0.</summary>
    /// <exception cref="WickException">A column of the formula is absent or cannot be read.</exception>
    public Forecast PredictPopulation(Table table, CancellationToken cancellationToken = default) =>
        Analysis.Fit.Predict(table, Analysis.Model.Description, cancellationToken, isPopulation: true);

    /// <summary>Works out means, contrasts, draws or residuals.</summary>
    /// <param name="questions">What to work out.</param>
    /// <param name="table">Rows to predict, for their draws and the intervals of their means.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="WickException">A question does not suit the model.</exception>
    public Answers Ask(Questions questions, Table? table = null, CancellationToken cancellationToken = default) =>
        Answers.Of(Analysis.Fit, questions, table, Analysis.Model.Description, cancellationToken);

    /// <summary>Compares this fit and others of the same rows, which are named by their formulas.</summary>
    /// <exception cref="WickException">They are not of the same rows.</exception>
    public Comparison Compare(params IEnumerable<GlmFit> others) => new([.. others.Prepend(this)
        .Select(own => ($"{own.Analysis.Fit.Setup.Design.Formula}, {own.Factor}", own.Analysis.Fit))]);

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
