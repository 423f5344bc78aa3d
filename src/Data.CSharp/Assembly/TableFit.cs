using Wick.Data.Assembly;
using Wick.Data.Json;
using Wick.Numeric;

namespace Wick.Data;

/// <summary>A fitted model of a table. It is immutable, and safe to share.</summary>
public sealed class TableFit
{
    internal TableFit(TableModel model, GaussianProcessFit process) => (Model, Process) = (model, process);

    /// <summary>The model that was fitted.</summary>
    public TableModel Model { get; }

    /// <summary>The evidence, and the latent function at the training rows that were not left out.</summary>
    public InferenceResult Result => Process.Result;

    /// <summary>The kernel, with the values that were given or learned.</summary>
    public Kernel Kernel => Process.Kernel;

    internal GaussianProcessFit Process { get; }

    /// <summary>Predicts the rows of a table with the same features, and scores those that have targets.</summary>
    /// <exception cref="WickException">A feature is absent or cannot be read, or the model has Z = 0.</exception>
    public Forecast Predict(Table table, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(table);
        List<string> warnings = [.. table.Warnings];
        Forecast forecast = Predict(Model.Code(table, warnings.Add), cancellationToken);
        forecast.Warnings = warnings.AsReadOnly();
        return forecast;
    }

    /// <summary>Scores each training row as predicted from the others.</summary>
    /// <exception cref="WickException">The model has Z = 0.</exception>
    public Scores LeaveOneOut() => ScoresOf(Process.LeaveOneOut());

    /// <summary>The result and the hyperparameters, under the keys of <c>wick gp</c>.</summary>
    public string ToJson() => JsonOutput.Text(json => new FitOutcome(this).WriteMembers(json));

    internal Forecast Predict(NewData data, CancellationToken token) =>
        data.Conclude(Process.Predict(CodedFeature.Inputs(data.Features), token));

    internal Scores ScoresOf(IReadOnlyList<LeftOut> points) => Scores.Of(
        Model.Data.Coding.Target,
        Model.Data.Targets,
        Model.Data.Selection.Weights,
        [.. points.Select(point => point.LogPredictive)],
        [.. points.Select(point => point.Mean)])!;
}
