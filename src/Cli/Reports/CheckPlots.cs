using Wick.Cli.Plots;
using Wick.Data;
using Wick.Data.Fitting;
using Wick.Data.Rows;
using Wick.Data.Targets;

namespace Wick.Cli.Reports;

/// <summary>Points whose target was predicted without seeing it.</summary>
/// <param name="Name">What the legend calls them.</param>
/// <param name="Points">Each one's prediction, y and weight.</param>
/// <param name="IsHeldOut">Whether they are from a table to predict, rather than left out in turn.</param>
internal sealed record Checked(
    string Name, (RowPrediction Prediction, double Y, double Weight)[] Points, bool IsHeldOut)
{
    public Ink Ink => IsHeldOut ? Ink.Orange : Ink.Blue;

    /// <summary>The training points, each as the others predict it, and any held-out points.</summary>
    public static Checked[] Of(TrainingData data, LeftOutPoint[] leftOut, Responder responder, Forecast? forecast)
    {
        var own = new Checked(
            "left out in turn",
            [.. CheckPlots.Thinned(data.Count)
                .Select(i => (Row: leftOut[i].Describe(responder, data.Selection.Rows[i]), Place: i))
                .Where(point => point.Row is not null && !responder.IsCensored(point.Row.Row))
                .Select(point => (point.Row!, data.Targets![point.Place], data.Selection.WeightOf(point.Place)))],
            IsHeldOut: false);
        if (forecast is not { Data: { Scored.Count: > 0 } held })
        {
            return [own];
        }

        return [own, new Checked(
            "held out",
            [.. CheckPlots.Thinned(held.Scored.Count)
                .Where(k => !forecast.Responder.IsCensored(forecast.Rows[held.Scored[k]].Row))
                .Select(k => (forecast.Rows[held.Scored[k]], held.Targets[k], held.WeightOf(k)))],
            IsHeldOut: true)];
    }
}

/// <summary>Panels that set predictions against what was observed, for a model of any kind.</summary>
internal static class CheckPlots
{
    /// <summary>More markers than this hide each other, and make the file large.</summary>
    private const int MostPoints = 3000;

    /// <summary>A calibration curve has a bin for about this many predictions, within the two limits.</summary>
    private const int PointsInBin = 25;

    /// <summary>The share among fewer predictions than this is noise.</summary>
    private const double LeastInBin = 4;

    private const int FewestBins = 4;
    private const int MostBins = 10;

    /// <summary>
    /// Places spread evenly over a count. The stride is irrational, so that it keeps step with no pattern.
    /// </summary>
    public static int[] Thinned(int count) => count <= MostPoints
        ? [.. Enumerable.Range(0, count)]
        : [.. Enumerable.Range(0, MostPoints).Select(k => (int)(k * Math.Sqrt(2) % 1 * count)).Order().Distinct()];

    /// <summary>
    /// A calibration curve for classes and levels, and for numbers the observed against the predicted.
    /// </summary>
    public static Plot Of(Checked[] sets, Responder responder, string target) =>
        responder.Levels is not null ? Calibration(sets, responder) : Identity(sets, responder, target);

    /// <summary>For classes and levels, the probability that each point's own was given.</summary>
    public static Plot OwnProbabilities(Checked[] sets, Responder responder, string target)
    {
        // Points of one level are spread sideways, in the same way in every run.
        const double Width = 0.3;
        Plot plot = new Plot("The probability given to the true label", target, "probability")
            .RangeY(-0.03, 1.03)
            .LabelX(responder.Levels!);
        foreach (Checked set in sets)
        {
            var points = set.Points.Where(point => HasProbabilities(point, responder)).ToArray();
            double side = sets.Length == 1 ? -Width / 2 : set.IsHeldOut ? Width / 10 : -1.1 * Width;
            plot.Points(
                set.Name,
                points.Select((point, k) => responder.PlaceOf(point.Y) + side + Width * (k * Math.Sqrt(2) % 1)),
                points.Select(point => point.Prediction.Probabilities![responder.PlaceOf(point.Y)]),
                set.Ink, MomentPlots.MarkerSize(sets[0].Points.Length), hollow: set.IsHeldOut);
        }

        return plot;
    }

    private static bool HasProbabilities((RowPrediction Prediction, double Y, double) point, Responder responder) =>
        point.Prediction.Probabilities is not null && responder.PlaceOf(point.Y) >= 0;

    private static Plot Identity(Checked[] sets, Responder responder, string target)
    {
        bool onScale = responder.HasResponse || responder.Code.IsNoise;
        double Guess(RowPrediction row) =>
            row.Response?.Mean
                ?? (responder.HasResponse && !responder.Code.IsNoise ? double.NaN : row.Latent!.Value.Mean);
        var plot = new Plot("Observed against predicted", onScale ? $"predicted {target}" : "latent mean", target);
        double[] all = [.. sets.SelectMany(set => set.Points).Select(point => point.Y)];
        if (onScale && all.Length > 0)
        {
            plot.Line("equal", [all.Min(), all.Max()], [all.Min(), all.Max()], Ink.Grey, dashed: true);
        }

        foreach (Checked set in sets)
        {
            plot.Points(
                set.Name, set.Points.Select(point => Guess(point.Prediction)), set.Points.Select(point => point.Y),
                set.Ink, MomentPlots.MarkerSize(all.Length / 3), hollow: set.IsHeldOut);
        }

        return plot;
    }

    /// <summary>
    /// How often a label is right, by the probability that it was given. All labels count, or the positive.
    /// </summary>
    private static Plot Calibration(Checked[] sets, Responder responder)
    {
        string label = responder.Code.Classes?.PositiveName ?? "a label";
        Plot plot = new Plot("Calibration, ± 1 standard error", $"predicted probability of {label}", "observed share")
            .RangeY(-0.03, 1.03)
            .Line("perfect", [0, 1], [0, 1], Ink.Grey, dashed: true);
        foreach (Checked set in sets)
        {
            (double Chance, int Hit, double Weight)[] pairs = [.. set.Points
                .Where(point => HasProbabilities(point, responder))
                .SelectMany(point => point.Prediction.Probabilities!
                    .Select((chance, place) => (chance, place == responder.PlaceOf(point.Y) ? 1 : 0, point.Weight))
                    .Skip(responder.Code.Classes is null ? 0 : 1))];
            int count = Math.Clamp(set.Points.Length / PointsInBin, FewestBins, MostBins);

            // A prediction is shared between the two nearest bins. Leaving a point out lowers its own label's chance,
            // so a sharp edge could part the hits from the misses among equal points.
            var bins = Enumerable.Range(0, count)
                .Select(bin => Array.ConvertAll(
                    pairs, pair => pair.Weight * Math.Max(0, 1 - Math.Abs(pair.Chance * (count - 1) - bin))))
                .Select(weights => (Weights: weights, Total: weights.Sum()))
                .Where(bin => bin.Total >= LeastInBin)
                .Select(bin => (
                    Chance: pairs.Zip(bin.Weights, (pair, weight) => weight * pair.Chance).Sum() / bin.Total,
                    Share: pairs.Zip(bin.Weights, (pair, weight) => weight * pair.Hit).Sum() / bin.Total,
                    bin.Total))
                .ToArray();

            // The error is what the share would have if the probability were right.
            double[] x = [.. bins.Select(bin => bin.Chance)];
            IEnumerable<double> Shares(int errors) => bins.Select(
                bin => Math.Clamp(bin.Share + errors * Math.Sqrt(bin.Chance * (1 - bin.Chance) / bin.Total), 0, 1));
            plot.Strokes(null, x, Shares(-1), Shares(1), set.Ink, thickness: 1)
                .Line(set.Name, x, Shares(0), set.Ink, markers: true);
        }

        return plot;
    }
}
