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

    public IReadOnlyList<LeftOut>? LeftOut { get; private init; }

    public Forecast? Forecast { get; init; }

    public TrainingData Data => Fit.Model.Data;

    public double[] Lengthscales => ValuesOf("lengthscale");

    public double Amplitude => ValuesOf("amplitude")[0];

    private bool HasPosterior => Fit.Result.Mean.Count > 0;

    public FitOutcome WithGradient() => this with
    {
        WantsGradient = true,
        Gradient = Fit.Result.Converged && HasPosterior ? Fit.Process.GradientInLogs() : null,
    };

    public FitOutcome WithLeftOut() => this with { LeftOut = HasPosterior ? Fit.Process.LeaveOneOut() : null };

    /// <summary>Writes the result keys. A caller with its own names for options may reword the notes.</summary>
    public void WriteMembers(Utf8JsonWriter json, Func<string, string>? reword = null)
    {
        ResultJson.Write(json, Fit.Result, reword);
        json.WriteObject("hyperparameters", () =>
        {
            if (Fit.Model.Description.HasManyLengthscales)
            {
                json.WriteReals("lengthscale", Lengthscales);
            }
            else
            {
                json.WriteReal("lengthscale", Lengthscales[0]);
            }

            json.WriteReal("amplitude", Amplitude);
        });
        TrainingJson.Write(json, Data);
        if (WantsGradient)
        {
            json.WriteReals("gradientInLogs", Gradient);
        }

        if (LeftOut is not null)
        {
            json.WriteObject("loo", () =>
            {
                Fit.ScoresOf(LeftOut).WriteMembers(json);
                json.WriteReals("mean", [.. LeftOut.Select(point => point.Mean)]);
                json.WriteReals("variance", [.. LeftOut.Select(point => point.Variance)]);
                json.WriteReals("logPredictive", [.. LeftOut.Select(point => point.LogPredictive)]);
            });
        }

        Forecast?.WriteMembers(json);
    }

    private double[] ValuesOf(string name) =>
        [.. Fit.Kernel.Hyperparameters.Where(entry => entry.Name == name).Select(entry => entry.Value!.Value)];
}
