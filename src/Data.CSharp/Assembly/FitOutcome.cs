using System.Text.Json;
using Wick.Data.Json;
using Wick.Numeric;

namespace Wick.Data.Assembly;

/// <summary>A fit with whatever else was asked of it, all computed, so that showing it runs nothing.</summary>
internal sealed record FitOutcome(TableFit Fit)
{
    /// <summary>Whether the gradient was asked for. It exists only at a fixed point.</summary>
    public bool WantsGradient { get; private init; }

    public IReadOnlyList<double>? Gradient { get; private init; }

    /// <summary>The scores of leave-one-out, if it was asked for.</summary>
    public Scores? LeftOut { get; private init; }

    public Forecast? Forecast { get; init; }

    public TrainingData Data => Fit.Model.Data;

    private bool HasPosterior => Fit.Result.Mean.Count > 0;

    public FitOutcome WithGradient() => this with
    {
        WantsGradient = true,
        Gradient = Fit.Result.Converged && HasPosterior ? Fit.Process.GradientInLogs() : null,
    };

    public FitOutcome WithLeftOut() => this with { LeftOut = HasPosterior ? Fit.LeaveOneOut() : null };

    /// <summary>Writes the result keys. A caller with its own names for options may reword the notes.</summary>
    public void WriteMembers(Utf8JsonWriter json, Func<string, string>? reword = null)
    {
        ResultJson.Write(json, Fit.Result, reword);
        if (PointError.Of(Fit.Result) is { } error)
        {
            json.WriteObject("pointError", () =>
            {
                json.WriteReal("logZ", error.LogZ);
                json.WriteReal("mean", error.Mean);
                json.WriteReal("variance", error.Variance);
            });
        }

        json.WriteObject("hyperparameters", () =>
        {
            if (Fit.Kernel.Leaves is [var only])
            {
                WriteValues(json, only);
                return;
            }

            json.WriteObjects("kernels", Fit.Kernel.Leaves, leaf =>
            {
                json.WriteString("kind", leaf.Kind);
                WriteValues(json, leaf);
            });
        });
        Fit.Process.WriteModel(json, Data.Coding);
        TrainingJson.WriteTarget(json, Fit.Target, Data.Coding, Fit.Levels);
        TrainingJson.WriteSearch(json, Fit.Process.Search);
        json.WriteStrings("modelWarnings", Fit.Warnings.Select(reword ?? (warning => warning)));
        TrainingJson.Write(json, Data);
        if (WantsGradient)
        {
            json.WriteReals("gradientInLogs", Gradient);
        }

        if (LeftOut is not null)
        {
            TrainingJson.WriteLeftOut(json, LeftOut, Fit.LeftOut);
        }

        Forecast?.WriteMembers(json);
    }

    private static void WriteValues(Utf8JsonWriter json, Kernel leaf)
    {
        foreach (var values in leaf.Hyperparameters.GroupBy(entry => entry.Name, entry => entry.Value!.Value))
        {
            if (values.Key == "lengthscale" && leaf.IsArd)
            {
                json.WriteReals(values.Key, [.. values]);
            }
            else
            {
                json.WriteReal(values.Key, values.First());
            }
        }
    }
}
