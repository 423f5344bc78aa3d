using System.Text.Json;
using Wick.Data.Assembly;
using Wick.Data.Json;
using Wick.Data.Text;

namespace Wick.Data;

/// <summary>How well held-out targets were predicted. A row counts as often as its weight says.</summary>
public sealed record Scores
{
    private Scores()
    {
    }

    /// <summary>The number of rows that were scored.</summary>
    public double Count { get; private init; }

    /// <summary>The mean of −log p(target), in nats.</summary>
    public double LogLoss { get; private init; }

    /// <summary>For classes, the share of rows whose own class had the higher probability.</summary>
    public double? Accuracy { get; private init; }

    /// <summary>For additive noise, the root-mean-square distance of the targets from the latent means.</summary>
    public double? RootMeanSquareError { get; private init; }

    /// <summary>The scores in words.</summary>
    public override string ToString()
    {
        static string Rows(double count) => NumberText.Exact(Math.Round(count, 2));
        string classes = Accuracy is { } accuracy
            ? $"accuracy {Prose.Percent(accuracy)} ({Rows(Count * (1 - accuracy))} of {Rows(Count)} wrong), "
            : "";
        string noise = RootMeanSquareError is { } error
            ? FormattableString.Invariant($"root-mean-square error {error:G4}, ")
            : "";
        return double.IsFinite(LogLoss)
            ? FormattableString.Invariant($"{classes}{noise}log loss {LogLoss + 0.0:G4}")
            : $"{classes}{noise}log loss {Prose.Number(LogLoss)}";
    }

    /// <summary>Null if there is nothing to score.</summary>
    internal static Scores? Of(
        TargetCode code, double[]? targets, double[]? weights, double[] logPredictive, double[] means)
    {
        int[] points = [.. Enumerable.Range(0, logPredictive.Length).Where(i => weights?[i] is not 0)];
        double count = points.Sum(i => weights?[i] ?? 1);
        double Mean(Func<int, double> term) => points.Sum(i => (weights?[i] ?? 1) * term(i)) / count;
        return points.Length == 0 ? null : new Scores
        {
            Count = count,
            LogLoss = -Mean(i => logPredictive[i]),
            Accuracy = code.Classes is null ? null : Mean(i => logPredictive[i] > -Math.Log(2) ? 1 : 0),
            RootMeanSquareError = code.IsNoise ? Math.Sqrt(Mean(i => Math.Pow(means[i] - targets![i], 2))) : null,
        };
    }

    internal void WriteMembers(Utf8JsonWriter json)
    {
        json.WriteReal("logLoss", LogLoss);
        if (Accuracy is not null)
        {
            json.WriteReal("accuracy", Accuracy);
        }

        if (RootMeanSquareError is not null)
        {
            json.WriteReal("rootMeanSquareError", RootMeanSquareError);
        }
    }
}
