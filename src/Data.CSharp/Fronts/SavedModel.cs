using System.Text;
using System.Text.Json;
using Wick.Data.Fitting;
using Wick.Data.Json;
using Wick.Data.Reports;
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

    private SavedModel(ModelFile file, Fit fit) => (this.file, Fit) = (file, fit);

    /// <summary>The evidence of the model, and how far its approximation can be trusted.</summary>
    public InferenceResult Result => Fit.Result;

    /// <summary>The command that fitted the model, such as "gp".</summary>
    public string Kind => file.Kind;

    internal Fit Fit { get; }

    /// <summary>How new tables are read, unless the caller says otherwise.</summary>
    internal ModelDescription Reading => new() { Missing = file.Missing, DateOrder = file.DateOrder };

    /// <summary>The text of the file that holds a fit, its training rows included.</summary>
    /// <exception cref="WickException">The model has Z = 0.</exception>
    public static string ToJson(TableFit fit)
    {
        ArgumentNullException.ThrowIfNull(fit);
        return ModelText.Write(ModelFile.Of(fit.Analysis));
    }

    /// <inheritdoc cref="ToJson(TableFit)"/>
    public static string ToJson(GlmFit fit)
    {
        ArgumentNullException.ThrowIfNull(fit);
        return ModelText.Write(ModelFile.Of(fit.Analysis));
    }

    /// <summary>Reads what <see cref="ToJson(TableFit)"/> wrote, and repeats the last solve of the fit.</summary>
    /// <exception cref="WickException">The text is damaged, or is of a newer version.</exception>
    public static SavedModel FromJson(
        string json, IProgress<InferenceProgress>? progress = null, CancellationToken cancellationToken = default) =>
        Read(Encoding.UTF8.GetBytes(json), "The saved model", progress, cancellationToken);

    /// <inheritdoc cref="TableFit.Predict"/>
    public Forecast Predict(Table table, CancellationToken cancellationToken = default) =>
        Fit.Predict(table, Reading, cancellationToken);

    /// <inheritdoc cref="GlmFit.PredictPopulation"/>
    public Forecast PredictPopulation(Table table, CancellationToken cancellationToken = default) =>
        Fit.Predict(table, Reading, cancellationToken, isPopulation: true);

    /// <inheritdoc cref="GlmFit.Ask"/>
    public Answers Ask(Questions questions, Table? table = null, CancellationToken cancellationToken = default) =>
        Answers.Of(Fit, questions, table, Reading, cancellationToken);

    /// <summary>Compares this model and others of the same rows, which are numbered from 1.</summary>
    /// <exception cref="WickException">They are not of the same rows.</exception>
    public Comparison Compare(params IEnumerable<SavedModel> others) =>
        new([.. others.Prepend(this).Select((own, k) => ($"model {k + 1}", own.Fit))]);

    internal static SavedModel Read(
        ReadOnlyMemory<byte> utf8, string name, IProgress<InferenceProgress>? progress, CancellationToken token)
    {
        ModelFile file = ModelText.Read(utf8, name);
        var (setup, training) =
            file.Kind is "gp" or "glm" ? ModelText.Explained(name, file.Restore) : throw new WickException(
            $"{name} holds a model of the kind {Prose.Quoted(file.Kind)} that this Wick cannot read.");
        return new SavedModel(
            file, ModelText.Explained(
                name, () => new Fit(setup, training, file.Level, file.Options.Restore(progress), token)));
    }

    /// <summary>Writes the keys of <c>wick predict</c>: the model in brief, and a forecast of it.</summary>
    internal void WriteMembers(Utf8JsonWriter json, Forecast? forecast, Func<string, string> reword)
    {
        json.WriteReal("logZ", Result.LogZ);
        json.WriteReal("errorEstimate", Result.ErrorEstimate);
        json.WriteString("verdict", Result.Verdict is { } verdict ? ResultJson.NameOf(verdict) : null);
        json.WriteBoolean("converged", Result.Converged);
        json.WriteStrings("notes", Result.Notes.Select(reword));
        FitJson.WriteModel(json, Fit);
        forecast?.WriteMembers(json);
    }
}
