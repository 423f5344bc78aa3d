using Wick.Data.Assembly;
using Wick.Data.Json;
using Wick.Numeric;

namespace Wick.Data;

/// <summary>A fitted model of a table. It is immutable, and safe to share.</summary>
public sealed class TableFit
{
    private readonly Lazy<LeftOutPoint[]> leftOut;

    internal TableFit(TableModel model, ProcessFit process, InferenceOptions options, CancellationToken token)
    {
        (Model, Process, Options) = (model, process, options);
        Responder = model.Data.Responder(Target);
        leftOut = new(() => process.LeaveOneOut(token));
        Warnings = Result.Mean.Count > 0 && CheckPredictions() is { } poor
            ? [$"{poor} {ModelChecks.Advice(model.Data, model.Description, Kernel)}"]
            : [];
    }

    /// <summary>The model that was fitted.</summary>
    public TableModel Model { get; }

    /// <summary>
    /// The evidence, and the latent function at the training rows that were not left out. For a multinomial model the
    /// variables are the margins of <see cref="MulticlassFit.Result"/>.
    /// </summary>
    public InferenceResult Result => Process.Result;

    /// <summary>The kernel, with the values that were given or learned.</summary>
    public Kernel Kernel => Process.Settled.Kernel;

    /// <summary>The name of the factor, which may have been chosen to suit the target.</summary>
    public string Factor => Target.Name;

    /// <summary>The factor's values that all rows share, given or learned; for an ordinal, cut1, cut2, ….</summary>
    public IReadOnlyDictionary<string, double> Parameters =>
        Target.SharedValues(Model.Data.Roles.Gives).ToDictionary().AsReadOnly();

    /// <summary>The constant prior mean of the latent function, given or learned.</summary>
    public double PriorMean => Process.Settled.PriorMean ?? 0;

    /// <summary>
    /// The classes or the levels of the target, in the order of their probabilities; null for numbers.
    /// </summary>
    public IReadOnlyList<string>? Levels => Responder.Levels;

    /// <summary>
    /// Signs that the model suits the data badly. The result's verdict is on the approximation alone.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; }

    internal ProcessFit Process { get; }

    internal InferenceOptions Options { get; }

    /// <summary>The model of the target, with the values that were learned.</summary>
    internal TargetModel Target => Process.Settled.Target;

    internal Responder Responder { get; }

    internal LeftOutPoint[] LeftOut => leftOut.Value;

    /// <summary>Predicts the rows of a table with the same features, and scores those that have targets.</summary>
    /// <exception cref="WickException">A feature is absent or cannot be read, or the model has Z = 0.</exception>
    public Forecast Predict(Table table, CancellationToken cancellationToken = default) =>
        Forecast.Of(table, warn => Process.Predict(Model.Code(table, warn), warn, cancellationToken));

    /// <summary>Scores each training row as predicted from the others.</summary>
    /// <exception cref="WickException">The model has Z = 0.</exception>
    public Scores LeaveOneOut() => Model.Data.ScoresOf(LeftOut, Responder);

    /// <summary>The result and the hyperparameters, under the keys of <c>wick gp</c>.</summary>
    public string ToJson() => JsonOutput.Text(json => new FitOutcome(this).WriteMembers(json));

    private string? CheckPredictions()
    {
        try
        {
            return ModelChecks.WorseThanConstant(Model.Data, Target, LeftOut);
        }
        catch (WickException)
        {
            // A factor that cannot be evaluated under a constant guess must not cost the user the fit.
            return null;
        }
    }
}
