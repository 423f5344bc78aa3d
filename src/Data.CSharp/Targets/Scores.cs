using System.Text.Json;
using Wick.Data.Json;
using Wick.Data.Targets;
using Wick.Data.Text;
using Wick.Numeric;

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

    /// <summary>For classes and levels, the share of rows whose own had the highest probability.</summary>
    public double? Accuracy { get; private init; }

    /// <summary>For additive noise, the root-mean-square distance of the targets from the latent means.</summary>
    public double? RootMeanSquareError { get; private init; }

    /// <summary>For uncensored numbers in a table to predict, the share of rows inside their intervals.</summary>
    public double? Coverage { get; private init; }

    private double Level { get; init; }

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
        string loss = double.IsFinite(LogLoss)
            ? FormattableString.Invariant($"{LogLoss + 0.0:G4}")
            : Prose.Number(LogLoss);
        string inside = Coverage is { } coverage
            ? $", {Prose.Percent(coverage)} inside the {Prose.Number(Math.Round(100 * Level, 6))}% intervals"
            : "";
        return $"{classes}{noise}log loss {loss}{inside}";
    }

    /// <summary>Null if there is nothing to score.</summary>
    internal static Scores? Of(
        Responder responder, double[]? targets, double[]? weights, double[] logPredictive,
        Func<int, RowPrediction> prediction)
    {
        int[] points = [.. Enumerable.Range(0, logPredictive.Length).Where(i => weights?[i] is not 0)];
        double count = points.Sum(i => weights?[i] ?? 1);
        double Mean(Func<int, double> term) => points.Sum(i => (weights?[i] ?? 1) * term(i)) / count;
        bool IsLikeliest(int i) =>
            responder.PlaceOf(targets![i]) is >= 0 and int place && prediction(i).Label == responder.Levels![place];
        static bool Covers(Response response, double y) => response.Lower <= y && y <= response.Upper;
        return points.Length == 0 ? null : new Scores
        {
            Count = count,
            Level = responder.Level,
            LogLoss = -Mean(i => logPredictive[i]),
            Accuracy = responder.Code.Classes is not null ? Mean(i => logPredictive[i] > -Math.Log(2) ? 1 : 0)
                : responder.Levels is not null ? Mean(i => IsLikeliest(i) ? 1 : 0)
                : null,
            RootMeanSquareError = responder.Code.IsNoise
                ? Math.Sqrt(Mean(i => Math.Pow(prediction(i).Latent!.Value.Mean - targets![i], 2)))
                : null,
            Coverage = responder.Levels is null
                && points.All(i => prediction(i) is { Response: not null } row && !responder.IsCensored(row.Row))
                ? Mean(i => Covers(prediction(i).Response!, targets![i]) ? 1 : 0)
                : null,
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

        if (Coverage is not null)
        {
            json.WriteReal("coverage", Coverage);
        }
    }
}
