using Wick.Cli.Plots;
using Wick.Data;
using Wick.Data.Cells;
using Wick.Data.Columns;
using Wick.Data.Fitting;
using Wick.Data.Rows;
using Wick.Data.Targets;
using Wick.Numeric;

namespace Wick.Cli.Reports;

/// <summary>Draws a fit: curves for one feature or maps for two, and then how well it predicts.</summary>
internal sealed class GpPlots(Analysis analysis, CancellationToken token)
{
    private const int CurvePoints = 480;
    private const int MapPoints = 64;

    // The curves go this share of the data's range beyond them on each side.
    private const double Margin = 1.0 / 12;

    // A log R below this is rounding: EP is exact, and there is no correction to show.
    private const double NoCorrection = 1e-9;

    private static readonly Ink[] Inks =
        [Ink.Blue, Ink.Orange, Ink.Green, Ink.Purple, Ink.Yellow, Ink.Sky, Ink.Grey, Ink.Black];

    private readonly Fit fit = analysis.Fit;
    private readonly Forecast? forecast = analysis.Forecast;
    private readonly TrainingData data = analysis.Fit.Data;
    private readonly Responder responder = analysis.Fit.Responder;
    private readonly double size = MomentPlots.MarkerSize(analysis.Fit.Data.Count / 3);

    private bool IsMultinomial => responder.Code.Form == TargetForm.Multinomial;

    private bool IsCorrected => !IsMultinomial && !(Math.Abs(fit.Result.LogR ?? 1) < NoCorrection);

    private string Target => analysis.Model.Roles.Target!.Name;

    // Levels have no axis to draw a curve along.
    public Plot[] Draw()
    {
        Checked[] sets = data.Targets is null ? [] : Checked.Of(data, fit.LeftOut, responder, forecast);
        Plot[] check = sets.Length == 0 ? [] : [CheckPlots.Of(sets, responder, Target)];
        return data.Coding.Features switch
        {
            [{ Kind: not ColumnKind.Levels }] => [.. Curves(), .. check],
            [{ Kind: not ColumnKind.Levels }, { Kind: not ColumnKind.Levels }] => [.. Maps(), .. check],
            _ =>
            [
                .. check,
                .. responder.Levels is null
                    ? Array.Empty<Plot>()
                    : [CheckPlots.OwnProbabilities(sets, responder, Target)],
                .. IsCorrected || check is [] ? [MomentPlots.Changes(fit.Result, "point")] : Array.Empty<Plot>(),
            ],
        };
    }

    private Ink InkOf(int level) => responder.Code.Classes is null ? Inks[level % Inks.Length] : Inks[1 - level];

    private IEnumerable<Plot> Curves()
    {
        double[] x = Span(0, CurvePoints);
        RowPrediction[] rows = Predict([x]);
        if (responder.Levels is not null)
        {
            yield return Probabilities(x, rows);
        }
        else if (responder.HasResponse)
        {
            IEnumerable<double> Of(Func<Response, double?> figure) =>
                rows.Select(row => (row.Response is null ? null : figure(row.Response)) ?? double.NaN);
            string others = analysis.Model.Roles.Parameters.Count == 0 ? ""
                : $", at the first row's {string.Join(" and ", analysis.Model.Roles.Parameters.Keys)}";
            yield return AddData(Along($"Predicted {Target}{others}", Target)
                .Band(
                    $"{PosteriorReport.Percent(fit.Level)} of y", x, Of(response => response.Lower),
                    Of(response => response.Upper), Ink.Blue)
                .Line("mean", x, Of(response => response.Mean), Ink.Blue));
        }
        else if (data.Targets is not null && !responder.Code.IsNoise)
        {
            yield return AddData(Along("Data", Target));
        }

        if (!IsMultinomial)
        {
            Plot latent = Latent(x, [.. rows.Select(row => row.Latent!.Value)]);
            yield return responder.Code.IsNoise && !responder.HasResponse ? AddData(latent) : latent;
        }
    }

    private Plot Latent(double[] x, Prediction[] points)
    {
        IEnumerable<double> Plain(int deviations) =>
            points.Select(point => point.MeanEP + deviations * Math.Sqrt(point.VarianceEP));
        IEnumerable<double> Best(int deviations) =>
            points.Select(point => point.Mean + deviations * Math.Sqrt(point.Variance));
        Plot plot = Along("Latent mean ± 2 standard deviations", "latent function")
            .Band(null, x, Best(-2), Best(2), Ink.Blue)
            .Line(IsCorrected ? "corrected" : "mean", x, Best(0), Ink.Blue);
        return !IsCorrected ? plot : plot
            .Line("plain EP", x, Plain(0), Ink.Orange, dashed: true)
            .Line(null, x, Plain(-2), Ink.Orange, dashed: true)
            .Line(null, x, Plain(2), Ink.Orange, dashed: true);
    }

    /// <summary>Two classes have their points at 0 and 1. More have a row each above the curves.</summary>
    private Plot Probabilities(double[] x, RowPrediction[] rows)
    {
        const double RowHeight = 0.04;
        bool two = responder.Code.Classes is not null;
        Plot plot =
            Along(two ? $"Probability of {responder.Levels![1]}" : $"Probability of each {Target}", "probability");
        for (int level = two ? 1 : 0; level < responder.Levels!.Count; level++)
        {
            plot.Line(null, x, [.. rows.Select(row => row.Probabilities?[level] ?? double.NaN)], InkOf(level));
        }

        return AddLevels(plot, (_, _, level) => two ? level : 1 + RowHeight * (level + 1));
    }

    private IEnumerable<Plot> Maps()
    {
        (double[] x, double[] y) = (Span(0, MapPoints), Span(1, MapPoints));
        double[][] grid = [[.. x.SelectMany(at => y.Select(_ => at))], [.. x.SelectMany(_ => y)]];
        RowPrediction[] rows = Predict(grid);
        Plot Map(string title, Func<RowPrediction, double?> value) =>
            AddPlaces(Plane(title).HeatMap("", x, y, OnGrid(rows, value)));
        static double Second(CodedFeature[] features, int point, int level) => Value(features[1], point);
        if (responder is { Code.Classes: { } classes, Levels: not null })
        {
            double[,] chances = OnGrid(rows, row => row.Probability);
            yield return AddLevels(
                Plane($"Probability of {classes.PositiveName}")
                    .HeatMap("", x, y, chances, range: (0, 1))
                    .Contours(x, y, chances, [0.5]),
                Second);
        }
        else if (responder.Levels is { } levels)
        {
            // Each class's region is outlined where it leads its best rival by nothing.
            Plot regions = Plane($"Where each {Target} is likeliest");
            foreach (int level in Enumerable.Range(0, levels.Count))
            {
                double? Lead(RowPrediction row) =>
                    row.Probabilities?[level] - row.Probabilities?.Where((_, other) => other != level).Max();
                regions.Outline(x, y, OnGrid(rows, Lead));
            }

            yield return AddLevels(regions, Second);
        }
        else
        {
            yield return responder.HasResponse && Array.TrueForAll(rows, row => row.Response?.Mean is not null)
                ? Map($"Predicted {Target}", row => row.Response!.Mean)
                : Map("Latent mean", row => row.Latent!.Value.Mean);
        }

        yield return IsMultinomial
            ? Map("Probability of the likeliest class", row => row.Probabilities!.Max())
            : Map("Latent standard deviation", row => Math.Sqrt(row.Latent!.Value.Variance));
    }

    /// <summary>The training points, and then any held-out ones, each as its place among the rows and its y.</summary>
    private IEnumerable<(CodedFeature[] Features, (int Point, double Y)[] Points, bool IsHeldOut)> Shown()
    {
        int[] own = CheckPlots.Thinned(data.Count);
        yield return (data.Features, [.. own.Select(i => (i, data.Targets?[i] ?? 0))], false);
        if (forecast is { Data: { Scored.Count: > 0 } held })
        {
            yield return (
                held.Features,
                [.. CheckPlots.Thinned(held.Scored.Count).Select(k => (held.Scored[k], held.Targets[k]))],
                true);
        }
    }

    private Plot AddData(Plot plot) => Shown().Aggregate(plot, (drawn, set) => drawn.Points(
        set.IsHeldOut ? "held out" : "data", set.Points.Select(entry => Value(set.Features[0], entry.Point)),
        set.Points.Select(entry => entry.Y), set.IsHeldOut ? Ink.Orange : Ink.Black, size, set.IsHeldOut));

    private Plot AddPlaces(Plot plot) => Shown().Aggregate(plot, (drawn, set) => drawn.Points(
        set.IsHeldOut ? "held out" : null, set.Points.Select(entry => Value(set.Features[0], entry.Point)),
        set.Points.Select(entry => Value(set.Features[1], entry.Point)), set.IsHeldOut ? Ink.Orange : Ink.Black, size,
        set.IsHeldOut));

    /// <summary>
    /// The points of each level in its colour, at a height that depends on the point or on its level.
    /// </summary>
    private Plot AddLevels(Plot plot, Func<CodedFeature[], int, int, double> height)
    {
        foreach (var (features, points, isHeldOut) in Shown())
        {
            foreach (var (level, name) in responder.Levels!.Index())
            {
                int[] own =
                    [.. points.Where(entry => responder.PlaceOf(entry.Y) == level).Select(entry => entry.Point)];
                plot.Points(
                    isHeldOut ? null : name, own.Select(i => Value(features[0], i)),
                    own.Select(i => height(features, i, level)), InkOf(level), size, isHeldOut);
            }

            plot.Points(isHeldOut ? "held out" : null, [], [], Ink.Black, size, hollow: true);
        }

        return plot;
    }

    // Parameters that come from columns take their values in the first row.
    private RowPrediction[] Predict(double[][] features) => fit.Predict(
        fit.Setup.Source.Rows with
        {
            Features = [.. data.Features.Zip(features, (feature, values) => feature with { Values = values })],
            Count = features[0].Length,
        },
        [.. features[0].Select(_ => data.Selection.Rows[0])], responder, token);

    // An imputed value is drawn where the model has it.
    private static double Value(CodedFeature feature, int point) =>
        double.IsNaN(feature.Values[point]) ? feature.Code.Means[0] : feature.Values[point];

    private Plot Along(string title, string vertical) =>
        new(title, analysis.Model.Roles.Features[0].Name, vertical, xKind: data.Coding.Features[0].Kind);

    private Plot Plane(string title) => new(
        title,
        analysis.Model.Roles.Features[0].Name,
        analysis.Model.Roles.Features[1].Name,
        xKind: data.Coding.Features[0].Kind,
        yKind: data.Coding.Features[1].Kind);

    /// <summary>Even steps across the training data and the rows to predict.</summary>
    private double[] Span(int feature, int count)
    {
        (double low, double high) = data.Features[feature].Range;
        double margin = high > low ? (high - low) * Margin
            : data.Features[feature].IsMoment ? 1
            : Math.Max(1, Math.Abs(low) * Margin);
        double[] asked = [low - margin, high + margin, .. forecast?.Data.Features[feature].Values ?? []];
        return MathNet.Numerics.Generate.LinearSpaced(count, asked.Where(double.IsFinite).Min(), asked.Max());
    }

    private static double[,] OnGrid(RowPrediction[] rows, Func<RowPrediction, double?> value)
    {
        double[,] grid = new double[MapPoints, MapPoints];
        foreach ((int k, RowPrediction row) in rows.Index())
        {
            grid[k / MapPoints, k % MapPoints] = value(row) ?? double.NaN;
        }

        return grid;
    }
}
