using System.Text;
using System.Text.Json;
using Wick.Data.Assembly;
using Wick.Data.Json;
using Wick.Data.Saving;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data;

/// <summary>
/// A fitted model that was read from its file, ready to predict. The file is data: reading it runs nothing but the
/// arithmetic of its factor, and no search. It is immutable, and safe to share.
/// </summary>
public sealed class SavedModel
{
    private readonly ModelFile file;
    private readonly IFittedModel fitted;

    private SavedModel(ModelFile file, TargetModel target, IFittedModel fitted) =>
        (this.file, Target, this.fitted) = (file, target, fitted);

    /// <summary>The evidence of the model, and how far its approximation can be trusted.</summary>
    public InferenceResult Result => fitted.Result;

    /// <summary>The command that fitted the model, such as "gp".</summary>
    public string Kind => file.Kind;

    internal TableCoding Coding => file.Table;

    internal TargetModel Target { get; }

    /// <summary>How new tables are read, unless the caller says otherwise.</summary>
    internal ModelDescription Reading => new() { Missing = file.Missing, DateOrder = file.DateOrder };

    /// <summary>The text of the file that holds a fit, its training rows included.</summary>
    /// <exception cref="WickException">The model has Z = 0.</exception>
    public static string ToJson(TableFit fit)
    {
        ArgumentNullException.ThrowIfNull(fit);
        var file = ModelFile.Of(SavedProcess.Kind, fit.Model.Data, fit.Target, fit.Model.Description, fit.Options);
        return fit.Result.Mean.Count > 0
            ? ModelText.Write(file with { Process = SavedProcess.Of(fit.Process.Settled) })
            : throw new WickException("With Z = 0 the model has no posterior, so there is nothing to save.");
    }

    /// <inheritdoc cref="ToJson(TableFit)"/>
    public static string ToJson(GlmFit fit)
    {
        ArgumentNullException.ThrowIfNull(fit);
        var file = ModelFile.Of(SavedRegression.Kind, fit.Model.Data, fit.Target, fit.Model.Description, fit.Options);
        return ModelText.Write(file with { Regression = SavedRegression.Of(fit.Solved) });
    }

    /// <summary>Reads what <see cref="ToJson(TableFit)"/> wrote, and repeats the last solve of the fit.</summary>
    /// <exception cref="WickException">The text is damaged, or is of a newer version.</exception>
    public static SavedModel FromJson(
        string json, IProgress<InferenceProgress>? progress = null, CancellationToken cancellationToken = default) =>
        Read(Encoding.UTF8.GetBytes(json), "The saved model", progress, cancellationToken);

    /// <inheritdoc cref="TableFit.Predict"/>
    public Forecast Predict(Table table, CancellationToken cancellationToken = default) =>
        Forecast.Of(table, warn => Predict(table, Reading, warn, cancellationToken));

    internal static SavedModel Read(
        ReadOnlyMemory<byte> utf8, string name, IProgress<InferenceProgress>? progress, CancellationToken token)
    {
        ModelFile file = ModelText.Read(utf8, name);
        TargetModel target = ModelText.Explained(name, () => file.Factor.Restore(file.Table));
        Func<InferenceOptions, CancellationToken, IFittedModel> solve = file switch
        {
            { Kind: SavedProcess.Kind, Process: { } process } =>
                ModelText.Explained(name, () => process.Restore(file, target).Prepare()),
            { Kind: SavedRegression.Kind, Regression: { } regression } =>
                ModelText.Explained(name, () => regression.Restore(file, target).Prepare()),
            _ => throw new WickException(
                $"{name} holds a model of the kind {Prose.Quoted(file.Kind)} that this Wick cannot read."),
        };
        return new SavedModel(file, target, solve(file.Options.Restore(progress), token));
    }

    internal Forecast Predict(Table table, ModelDescription reading, Action<string> warn, CancellationToken token) =>
        fitted.Predict(new NewData(table, reading, Coding, Target, warn), warn, token);

    /// <summary>Writes the keys of <c>wick predict</c>: the model in brief, and a forecast of it.</summary>
    internal void WriteMembers(Utf8JsonWriter json, Forecast forecast, Func<string, string> reword)
    {
        json.WriteReal("logZ", Result.LogZ);
        json.WriteReal("errorEstimate", Result.ErrorEstimate);
        json.WriteString("verdict", Result.Verdict is { } verdict ? ResultJson.NameOf(verdict) : null);
        json.WriteBoolean("converged", Result.Converged);
        json.WriteStrings("notes", Result.Notes.Select(reword));
        fitted.WriteModel(json, Coding);
        TrainingJson.WriteTarget(json, Target, Coding, forecast.Levels);
        forecast.WriteMembers(json);
    }
}
