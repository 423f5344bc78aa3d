using MathNet.Numerics;
using Wick.Cli.Plots;
using Wick.Data.Assembly;
using Wick.Data.Cells;
using Wick.Numeric;

namespace Wick.Cli.Reports;

/// <summary>Draws a fit: a curve with its band for one feature, a map for two, and a summary for more.</summary>
internal sealed class GpPlots(GaussianProcessFit fit, TrainingData data, CancellationToken token)
{
    private const int CurvePoints = 240;
    private const int MapPoints = 64;

    // The curves go this share of the data's range beyond them on each side.
    private const double Margin = 1.0 / 12;

    private readonly ClassLabels? classes = data.Classes;
    private readonly double size = MomentPlots.MarkerSize(data.Factors.Length / 3);
    private readonly bool isNoise = data.Coding.Target.IsNoise;

    // Levels have no axis to draw a curve along.
    public Plot[] Draw() => data.Coding.Features switch
    {
        [{ Kind: not ColumnKind.Levels }] => Curves(),
        [{ Kind: not ColumnKind.Levels }, { Kind: not ColumnKind.Levels }] => Maps(),
        _ => [LeftOut(), MomentPlots.Changes(fit.Result, "point")],
    };

    private Plot[] Curves()
    {
        double[] x = Span(0, CurvePoints);
        IReadOnlyList<Prediction> points = Predict([x]);
        double[] plain = [.. points.Select(point => point.MeanEP)];
        double[] best = [.. points.Select(point => point.Mean)];
        IEnumerable<double> Plain(int deviations) =>
            MomentPlots.Offset(plain, points.Select(point => point.VarianceEP), deviations);
        IEnumerable<double> Best(int deviations) =>
            MomentPlots.Offset(best, points.Select(point => point.Variance), deviations);

        string vertical = isNoise ? data.Roles.Target!.Name : "latent function";
        Plot latent = Along("Latent mean ± 2 standard deviations", vertical)
            .Band(null, x, Best(-2), Best(2), Ink.Blue)
            .Line("corrected", x, best, Ink.Blue)
            .Line("plain EP", x, plain, Ink.Orange, dashed: true)
            .Line(null, x, Plain(-2), Ink.Orange, dashed: true)
            .Line(null, x, Plain(2), Ink.Orange, dashed: true);
        if (classes is not null)
        {
            Plot chance = Along($"Probability of {classes.PositiveName}", "probability")
                .Line(null, x, Probabilities(points), Ink.Blue);
            return [latent, AddClasses(chance, Values(0), Array.ConvertAll(data.Targets!, y => y == 1 ? 1.0 : 0))];
        }

        Plot WithData(Plot plot) => plot.Points("data", Values(0), data.Targets!, Ink.Black, size);
        return data.Targets is null ? [latent]
            : isNoise ? [WithData(latent)]
            : [latent, WithData(Along("Data", data.Roles.Target!.Name))];
    }

    private Plot[] Maps()
    {
        (double[] x, double[] y) = (Span(0, MapPoints), Span(1, MapPoints));
        IReadOnlyList<Prediction> points =
            Predict([[.. x.SelectMany(at => y.Select(_ => at))], [.. x.SelectMany(_ => y)]]);
        Plot Map(string title, IEnumerable<double> values) => Plane(title)
            .HeatMap("", x, y, OnGrid(values))
            .Points(null, Values(0), Values(1), Ink.Black, size);

        Plot spread = Map("Latent standard deviation", points.Select(point => Math.Sqrt(point.Variance)));
        if (classes is null)
        {
            return [Map("Latent mean", points.Select(point => point.Mean)), spread];
        }

        double[,] chances = OnGrid(Probabilities(points));
        Plot chance = Plane($"Probability of {classes.PositiveName}")
            .HeatMap("", x, y, chances, range: (0, 1))
            .Contours(x, y, chances, [0.5]);
        return [AddClasses(chance, Values(0), Values(1)), spread];
    }

    private Plot LeftOut()
    {
        IReadOnlyList<LeftOut> points = fit.LeaveOneOut();
        double[] means = [.. points.Select(point => point.Mean)];
        if (classes is not null)
        {
            IEnumerable<double> ofOwnClass = points.Select(point => Math.Exp(point.LogPredictive));
            double[] chances = [.. ofOwnClass.Zip(data.Targets!, (p, y) => y == 1 ? p : 1 - p)];
            Plot plot = new Plot(
                "Each point, predicted from the others", "latent mean", $"probability of {classes.PositiveName}")
                .Line(null, [means.Min(), means.Max()], [0.5, 0.5], Ink.Grey, dashed: true);
            return AddClasses(plot, means, chances);
        }

        string vertical = data.Roles.Target?.Name ?? "log predictive probability";
        return new Plot("Each point, predicted from the others", "latent mean", vertical)
            .Points(null, means, data.Targets ?? points.Select(point => point.LogPredictive), Ink.Blue, size);
    }

    private Plot AddClasses(Plot plot, double[] x, double[] y)
    {
        IEnumerable<double> Of(double[] values, bool positive) =>
            values.Where((_, i) => (data.Targets![i] == 1) == positive);
        return plot.Points(classes!.PositiveName, Of(x, true), Of(y, true), Ink.Blue, size)
            .Points(classes.NegativeName, Of(x, false), Of(y, false), Ink.Orange, size);
    }

    private IEnumerable<double> Probabilities(IReadOnlyList<Prediction> points) =>
        points.Select(point => Math.Exp(point.LogPredictive(data.PositiveFactor!)));

    private IReadOnlyList<Prediction> Predict(double[][] features) => fit.Predict(
        CodedFeature.Inputs([.. data.Features.Zip(features, (feature, values) => feature with { Values = values })]),
        token);

    // An imputed value is drawn where the model has it.
    private double[] Values(int feature) => Array.ConvertAll(
        data.Features[feature].Values, value => double.IsNaN(value) ? data.Features[feature].Code.Means[0] : value);

    private Plot Along(string title, string vertical) =>
        new(title, data.Roles.Features[0].Name, vertical, xKind: data.Coding.Features[0].Kind);

    private Plot Plane(string title) => new(
        title,
        data.Roles.Features[0].Name,
        data.Roles.Features[1].Name,
        xKind: data.Coding.Features[0].Kind,
        yKind: data.Coding.Features[1].Kind);

    private double[] Span(int feature, int count)
    {
        (double low, double high) = data.Features[feature].Range;
        double margin = high > low ? (high - low) * Margin
            : data.Features[feature].IsMoment ? 1
            : Math.Max(1, Math.Abs(low) * Margin);
        return Generate.LinearSpaced(count, low - margin, high + margin);
    }

    private static double[,] OnGrid(IEnumerable<double> values)
    {
        double[,] grid = new double[MapPoints, MapPoints];
        foreach ((int k, double value) in values.Index())
        {
            grid[k / MapPoints, k % MapPoints] = value;
        }

        return grid;
    }
}
