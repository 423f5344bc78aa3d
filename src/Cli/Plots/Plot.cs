using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;
using Wick.Data.Cells;
using Wick.Data.Text;

namespace Wick.Cli.Plots;

/// <summary>
/// The colours of series, which people with the common colour blindnesses can tell apart (Okabe and Ito).
/// </summary>
internal enum Ink
{
    Blue = 0x0072B2,
    Orange = 0xD55E00,
    Green = 0x009E73,
    Purple = 0xCC79A7,
    Yellow = 0xE69F00,
    Sky = 0x56B4E9,
    Grey = 0x888888,
    Black = 0x222222,
}

/// <summary>
/// One panel of a <see cref="Figure"/>. Series with a name appear in the legend; later ones lie on top.
/// </summary>
internal sealed class Plot
{
    // In pixels, with room for a date and a time.
    private const double DateLabelWidth = 120;

    // The letters that fit along a panel.
    private const int LabelLetters = 60;

    // The letters of a row's name, which leave most of a panel to the data.
    private const int RowLetters = 28;

    private readonly Axis horizontal;
    private readonly Axis vertical;

    public Plot(
        string title,
        string xLabel,
        string yLabel,
        bool logX = false,
        bool logY = false,
        ColumnKind xKind = ColumnKind.Numbers,
        ColumnKind yKind = ColumnKind.Numbers)
    {
        horizontal = MakeAxis(AxisPosition.Bottom, xLabel, logX, xKind);
        vertical = MakeAxis(AxisPosition.Left, yLabel, logY, yKind);
        Model = new PlotModel
        {
            Title = Label(title),
            TitleFontSize = 15,
            DefaultFont = "Helvetica, Arial, sans-serif",
            Background = OxyColors.White,
            PlotAreaBorderColor = Color(Ink.Grey),
            Padding = new OxyThickness(14),
            Axes = { horizontal, vertical },
            Legends =
            {
                new Legend
                {
                    LegendPlacement = LegendPlacement.Outside,
                    LegendPosition = LegendPosition.BottomCenter,
                    LegendOrientation = LegendOrientation.Horizontal,
                    LegendSymbolLength = 22,
                    LegendMargin = 0,
                },
            },
        };
    }

    public PlotModel Model { get; }

    public Plot Line(
        string? name, IEnumerable<double> x, IEnumerable<double> y, Ink ink, bool dashed = false, bool markers = false)
    {
        var line = new LineSeries
        {
            Color = Color(ink),
            StrokeThickness = 1.8,
            Dashes = dashed ? [6, 5] : null,
            MarkerType = markers ? MarkerType.Circle : MarkerType.None,
            MarkerFill = Color(ink),
        };
        line.Points.AddRange(Pairs(x, y));
        return Add(name, line);
    }

    public Plot Points(
        string? name, IEnumerable<double> x, IEnumerable<double> y, Ink ink, double size = 3, bool hollow = false)
    {
        // A scatter series would take its colours from a heat map's scale.
        var points = new LineSeries
        {
            LineStyle = LineStyle.None,
            Color = OxyColors.Transparent,
            MarkerType = MarkerType.Circle,
            MarkerSize = size,
            MarkerFill = hollow ? OxyColors.Transparent : Color(ink),
            MarkerStroke = hollow ? Color(ink) : OxyColors.White,
            MarkerStrokeThickness = hollow ? 1.2 : 0.5,
        };
        points.Points.AddRange(Pairs(x, y));
        return Add(name, points);
    }

    /// <summary>A translucent region between two curves.</summary>
    public Plot Band(
        string? name, IReadOnlyList<double> x, IEnumerable<double> lower, IEnumerable<double> upper, Ink ink)
    {
        var band = new AreaSeries
        {
            Color = OxyColors.Transparent,
            Color2 = OxyColors.Transparent,
            Fill = OxyColor.FromAColor(55, Color(ink)),
        };
        band.Points.AddRange(Pairs(x, lower));
        band.Points2.AddRange(Pairs(x, upper));
        return Add(name, band);
    }

    /// <summary>
    /// A vertical stroke from lower to upper at each x: error bars or, if thick, the bars of a chart.
    /// </summary>
    public Plot Strokes(
        string? name,
        IEnumerable<double> x,
        IEnumerable<double> lower,
        IEnumerable<double> upper,
        Ink ink,
        double thickness = 1.5)
    {
        var strokes = new LineSeries { Color = Color(ink), StrokeThickness = thickness };
        foreach ((double at, double low, double high) in x.Zip(lower, upper))
        {
            strokes.Points.AddRange([.. Pairs([at, at], [low, high]), DataPoint.Undefined]);
        }

        return Add(name, strokes);
    }

    /// <summary>
    /// Colours values[i, j] at the evenly spaced (x[i], y[j]). A range makes the colours diverge from its middle.
    /// </summary>
    public Plot HeatMap(
        string label, double[] x, double[] y, double[,] values, (double Low, double High)? range = null,
        bool smooth = true)
    {
        Model.Axes.Add(new LinearColorAxis
        {
            Position = AxisPosition.Right,
            Title = Label(label),
            AxisTitleDistance = 8,
            Minimum = range?.Low ?? double.NaN,
            Maximum = range?.High ?? double.NaN,
            MinorTickSize = 0,
            InvalidNumberColor = OxyColors.LightGray,
            Palette = range is null
                ? OxyPalettes.Viridis(100)
                : OxyPalette.Interpolate(
                    100, OxyColor.FromRgb(0xEE, 0x9A, 0x60), OxyColors.White, OxyColor.FromRgb(0x62, 0xA8, 0xD6)),
        });
        horizontal.MinimumPadding = horizontal.MaximumPadding = vertical.MinimumPadding = vertical.MaximumPadding = 0;
        return Add(null, new HeatMapSeries
        {
            X0 = x[0],
            X1 = x[^1],
            Y0 = y[0],
            Y1 = y[^1],
            Data = values,
            Interpolate = smooth,
            RenderMethod = smooth ? HeatMapRenderMethod.Bitmap : HeatMapRenderMethod.Rectangles,
        });
    }

    /// <summary>Labelled level curves of values[i, j] at (x[i], y[j]).</summary>
    public Plot Contours(double[] x, double[] y, double[,] values, double[] levels, Ink ink = Ink.Black) =>
        Add(null, new ContourSeries
        {
            ColumnCoordinates = x,
            RowCoordinates = y,
            Data = values,
            ContourLevels = levels,
            Color = Color(ink),
            FontSize = 10,
            LabelBackground = OxyColor.FromAColor(190, OxyColors.White),
        });

    /// <summary>The curve on which values[i, j] is zero, without a label.</summary>
    public Plot Outline(double[] x, double[] y, double[,] values) => Add(null, new ContourSeries
    {
        ColumnCoordinates = x,
        RowCoordinates = y,
        Data = values,
        ContourLevels = [0],
        Color = Color(Ink.Grey),
        TextColor = OxyColors.Transparent,
        LabelBackground = OxyColors.Transparent,
    });

    /// <summary>Names the whole numbers from 0 on the horizontal axis.</summary>
    public Plot LabelX(IReadOnlyList<string> names)
    {
        (horizontal.Minimum, horizontal.Maximum, horizontal.MajorStep) = (-0.5, names.Count - 0.5, 1);
        int room = Math.Max(3, LabelLetters / names.Count);
        horizontal.LabelFormatter =
            x => Label(SafeText.Shortened(names.ElementAtOrDefault((int)Math.Round(x)) ?? "", room));
        return this;
    }

    /// <summary>A named row for each estimate, from the top down, with a stroke across its interval.</summary>
    public Plot Intervals(IReadOnlyList<(string Name, double Centre, double Lower, double Upper)> rows, Ink ink)
    {
        var strokes = new LineSeries { Color = Color(ink), StrokeThickness = 2 };
        foreach (var (place, row) in rows.Index())
        {
            strokes.Points.AddRange([.. Pairs([row.Lower, row.Upper], [-place, -place]), DataPoint.Undefined]);
        }

        // A viewer's font may be wider than the one that the names were measured in.
        Model.Padding = new OxyThickness(40, 14, 14, 14);
        (vertical.Minimum, vertical.Maximum, vertical.MajorStep) = (0.5 - rows.Count, 0.5, 1);
        vertical.LabelFormatter =
            y => Label(SafeText.Shortened(rows.ElementAtOrDefault((int)Math.Round(-y)).Name ?? "", RowLetters));
        return Line(null, [0, 0], [vertical.Minimum, vertical.Maximum], Ink.Grey, dashed: true)
            .Add(null, strokes)
            .Points(null, rows.Select(row => row.Centre), rows.Select((_, place) => (double)-place), ink, 4);
    }

    /// <summary>Fixes the ends of the vertical axis; NaN leaves an end to the data.</summary>
    public Plot RangeY(double low, double high)
    {
        (vertical.Minimum, vertical.Maximum) = (low, high);
        return this;
    }

    /// <summary>Puts ticks on whole numbers only, for an axis that counts.</summary>
    public Plot WholeX()
    {
        horizontal.MinimumMajorStep = horizontal.MinimumMinorStep = 1;
        return this;
    }

    private static OxyColor Color(Ink ink) => OxyColor.FromUInt32(0xFF000000 | (uint)ink);

    // OxyPlot reads ^{ and _{ as the start of a superscript and a subscript.
    private static string Label(string text) =>
        SafeText.Shortened(text, 90).Replace("{", "\u200B{", StringComparison.Ordinal);

    private static Axis MakeAxis(AxisPosition position, string label, bool isLogarithmic, ColumnKind kind)
    {
        Axis axis = kind switch
        {
            ColumnKind.Dates => new DateTimeAxis { LabelFormatter = SpelledDate.Show, IntervalLength = DateLabelWidth },
            ColumnKind.Times => new LinearAxis { LabelFormatter = SpelledDate.ShowTime },
            _ => isLogarithmic ? new LogarithmicAxis() : new LinearAxis(),
        };
        axis.Position = position;
        axis.Title = Label(label);
        axis.AxisTitleDistance = position == AxisPosition.Left ? 14 : 8;
        axis.MinimumPadding = axis.MaximumPadding = 0.04;
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = OxyColor.FromRgb(0xEC, 0xEC, 0xEC);
        axis.TicklineColor = Color(Ink.Grey);
        axis.MinorTickSize = 0;
        return axis;
    }

    // A point that the axes cannot show leaves a gap.
    private IEnumerable<DataPoint> Pairs(IEnumerable<double> x, IEnumerable<double> y) =>
        x.Zip(y, (a, b) => CanShow(horizontal, a) && CanShow(vertical, b) ? new DataPoint(a, b) : DataPoint.Undefined);

    private static bool CanShow(Axis axis, double value) =>
        double.IsFinite(value) && (value > 0 || !axis.IsLogarithmic());

    private Plot Add(string? name, Series series)
    {
        series.Title = name is null ? null : Label(name);
        Model.Series.Add(series);
        return this;
    }
}
