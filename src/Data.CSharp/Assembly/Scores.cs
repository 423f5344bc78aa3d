using System.Text.Json;
using Wick.Data.Json;
using Wick.Data.Text;

namespace Wick.Data.Assembly;

/// <summary>How well held-out targets were predicted.</summary>
/// <param name="Count">The number of points.</param>
/// <param name="LogLoss">The mean of −log p(target).</param>
/// <param name="Correct">For classes, the number of points whose own class had the higher probability.</param>
/// <param name="RootMeanSquare">For additive noise, the root-mean-square distance of the targets from the latent means.</param>
internal sealed record Scores(int Count, double LogLoss, int? Correct, double? RootMeanSquare)
{
    public double? Accuracy => (double?)Correct / Count;

    public static Scores Of(Likelihood likelihood, double[]? targets, double[] logPredictive, IEnumerable<double> means) => new(
        logPredictive.Length,
        -logPredictive.Average(),
        likelihood.Classes is null ? null : logPredictive.Count(log => log > -Math.Log(2)),
        likelihood.IsNoise ? Math.Sqrt(means.Zip(targets!, (mean, y) => (mean - y) * (mean - y)).Average()) : null);

    public void WriteMembers(Utf8JsonWriter json)
    {
        json.WriteReal("logLoss", LogLoss);
        if (Accuracy is not null)
        {
            json.WriteReal("accuracy", Accuracy);
        }

        if (RootMeanSquare is not null)
        {
            json.WriteReal("rootMeanSquareError", RootMeanSquare);
        }
    }

    public override string ToString() =>
        (Accuracy is { } accuracy ? $"accuracy {Prose.Percent(accuracy)} ({Count - Correct} of {Count} wrong), " : "")
        + (RootMeanSquare is { } distance ? $"root-mean-square error {distance:G4}, " : "")
        + $"log loss {LogLoss:G4}";
}
