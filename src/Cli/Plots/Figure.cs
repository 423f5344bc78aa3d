using System.Xml.Linq;
using OxyPlot;
using Wick.Cli.Output;
using Wick.Numeric;

namespace Wick.Cli.Plots;

/// <summary>Lays panels out in a grid, and saves them as one SVG file.</summary>
internal static class Figure
{
    private const int PanelHeight = 440;

    private static XNamespace Svg => "http://www.w3.org/2000/svg";

    /// <summary>Fails now, before the long work, if the figure could not be saved.</summary>
    public static void Check(string? path)
    {
        OutputFile.Check(path);
        if (path is not null && Path.HasExtension(path) && !path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase))
        {
            throw new WickException($"Plots are written as SVG: name the file '{Path.ChangeExtension(path, "svg")}'.");
        }
    }

    public static void Save(string path, params IReadOnlyList<Plot> panels)
    {
        int columns = panels.Count == 4 ? 2 : Math.Min(panels.Count, 3);
        int panelWidth = columns == 1 ? 720 : 560;
        int width = columns * panelWidth;
        int height = (panels.Count + columns - 1) / columns * PanelHeight;
        var figure = new XElement(
            Svg + "svg",
            new XAttribute("width", width),
            new XAttribute("height", height),
            new XAttribute("viewBox", $"0 0 {width} {height}"),
            new XElement(
                Svg + "rect", new XAttribute("width", width), new XAttribute("height", height),
                new XAttribute("fill", "white")));
        for (int i = 0; i < panels.Count; i++)
        {
            var place =
                new XAttribute("transform", $"translate({i % columns * panelWidth} {i / columns * PanelHeight})");
            figure.Add(new XElement(Svg + "g", place, Draw(panels[i], panelWidth, $"panel{i}-")));
        }

        OutputFile.Write(path, $"{figure}\n");
    }

    private static IEnumerable<XElement> Draw(Plot panel, int width, string idPrefix)
    {
        var drawing = XElement.Parse(SvgExporter.ExportToString(
            panel.Model, width, PanelHeight, isDocument: false, new RoomyText(),
            useVerticalTextAlignmentWorkaround: true));
        if (panel.Model.GetLastPlotException() is { } failure)
        {
            throw new WickException($"The plot '{panel.Model.Title}' cannot be drawn: {failure.Message}", failure);
        }

        // A viewer's font may be wider than the one that the legend was measured in, so the legend is not clipped.
        foreach (XElement clip in drawing.Descendants(Svg + "clipPath").Elements())
        {
            if ((double)clip.Attribute("y")! > panel.Model.PlotArea.Bottom)
            {
                clip.SetAttributeValue("width", width);
            }
        }

        // Each panel numbers its clipping paths from 1, and names must be unique in a file.
        foreach (XAttribute attribute in drawing.Descendants().Attributes())
        {
            attribute.Value = attribute.Name.LocalName switch
            {
                "id" => idPrefix + attribute.Value,
                "clip-path" => attribute.Value.Replace("#", $"#{idPrefix}", StringComparison.Ordinal),
                _ => attribute.Value,
            };
        }

        return drawing.Elements();
    }

    /// <summary>Measures text as Helvetica, with room for a viewer that has only a wider font.</summary>
    private sealed class RoomyText() : PdfRenderContext(1, 1, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight)
        {
            OxySize size = base.MeasureText(text, fontFamily, fontSize, fontWeight);
            return new OxySize(1.2 * size.Width, size.Height);
        }
    }
}
