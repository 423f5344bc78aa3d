using Wick.Data.Fitting;
using Wick.Data.Json;
using Wick.Data.Reports;
using Wick.Numeric;

namespace Wick.Data;

/// <summary>A fitted model of a table. It is immutable, and safe to share.</summary>
public sealed class TableFit
{
    internal TableFit(TableModel model, Analysis analysis) => (Model, Analysis) = (model, analysis);

    /// <summary>The model that was fitted.</summary>
    public TableModel Model { get; }

    /// <summary>
    /// The evidence, and the latent function at the training rows that were not left out. For a multinomial model the
    /// variables are the margins of <see cref="MulticlassFit.Result"/>.
    /// </summary>
    public InferenceResult Result => Analysis.Result;

    /// <summary>The kernel, with the values that were given or learned.</summary>
    public Kernel Kernel => Analysis.Fit.Process!.Kernel;

    /// <summary>The name of the factor, which may have been chosen to suit the target.</summary>
    public string Factor => Analysis.Fit.Target.Name;

    /// <summary>The factor's values that all rows share, given or learned; for an ordinal, cut1, cut2, ….</summary>
    public IReadOnlyDictionary<string, double> Parameters => Analysis.Fit.Parameters;

    /// <summary>The constant prior mean of the latent function, given or learned.</summary>
    public double PriorMean => Analysis.Fit.PriorMean ?? 0;

    /// <summary>
    /// The classes or the levels of the target, in the order of their probabilities; null for numbers.
    /// </summary>
    public IReadOnlyList<string>? Levels => Analysis.Fit.Responder.Levels;

    /// <summary>
    /// Signs that the model suits the data badly. The result's verdict is on the approximation alone.
    /// </summary>
    public IReadOnlyList<string> Warnings => Analysis.Warnings;

    internal Analysis Analysis { get; }

    /// <summary>Predicts the rows of a table with the same features, and scores those that have targets.</summary>
    /// <exception cref="WickException">A feature is absent or cannot be read, or the model has Z = 0.</exception>
    public Forecast Predict(Table table, CancellationToken cancellationToken = default) =>
        Analysis.Predict(table, cancellationToken);

    /// <inheritdoc cref="GlmFit.Ask"/>
    public Answers Ask(Questions questions, Table? table = null, CancellationToken cancellationToken = default) =>
        Answers.Of(Analysis.Fit, questions, table, Analysis.Model.Description, cancellationToken);

    /// <summary>Scores each training row as predicted from the others.</summary>
    /// <exception cref="WickException">The model has Z = 0.</exception>
    public Scores LeaveOneOut() => Analysis.Fit.LeaveOneOut();

    /// <summary>The result and the hyperparameters, under the keys of <c>wick gp</c>.</summary>
    public string ToJson() => JsonOutput.Text(json => FitJson.Write(json, Analysis));
}
