using Wick.Cli.Plots;
using Wick.Numeric;

namespace Wick.Cli.Reports;

/// <summary>Panels that suit any result, with the variables along the horizontal axis.</summary>
internal static class MomentPlots
{
    private const int FewMarkers = 40;
    private const int ManyMarkers = 400;

    public static double[] Indices(int count, double offset = 0) =>
        [.. Enumerable.Range(0, count).Select(i => i + offset)];

    /// <summary>A size of marker at which this many do not run together.</summary>
    public static double MarkerSize(int count) => count <= FewMarkers ? 4 : count <= ManyMarkers ? 2.6 : 1.8;

    /// <summary>The mean plus a multiple of the standard deviation.</summary>
    public static IEnumerable<double> Offset(
        IEnumerable<double> mean, IEnumerable<double> variance, double deviations) =>
        mean.Zip(variance, (m, v) => m + deviations * Math.Sqrt(v));

    public static Plot Means(InferenceResult result)
    {
        Plot plot = new Plot("Mean and standard deviation", "variable", "x").WholeX();
        Add("plain EP", result.MeanEP, result.VarianceEP, -0.12, Ink.Orange);
        Add("best estimate", result.Mean, result.Variance, 0.12, Ink.Blue);
        return plot;

        void Add(string name, IReadOnlyList<double> mean, IReadOnlyList<double> variance, double offset, Ink ink)
        {
            double[] x = Indices(mean.Count, offset);
            double thickness = mean.Count <= FewMarkers ? 1.8 : 0.8;
            plot.Strokes(null, x, Offset(mean, variance, -1), Offset(mean, variance, 1), ink, thickness)
                .Points(name, x, mean, ink, MarkerSize(mean.Count));
        }
    }

    /// <summary>How far the best estimates lie from plain EP, in units of EP's standard deviation.</summary>
    public static Plot Changes(InferenceResult result, string variable = "variable")
    {
        int count = result.Mean.Count;
        double[] deviations = [.. result.VarianceEP.Select(Math.Sqrt)];
        IEnumerable<double> means =
            deviations.Select((deviation, i) => 100 * (result.Mean[i] - result.MeanEP[i]) / deviation);
        IEnumerable<double> spreads =
            deviations.Select((deviation, i) => 100 * (Math.Sqrt(result.Variance[i]) / deviation - 1));
        return new Plot("What the correction changes", variable, "% of EP's standard deviation")
            .WholeX()
            .Line(null, [0, count - 1], [0, 0], Ink.Grey, dashed: true)
            .Points("mean", Indices(count), means, Ink.Blue, MarkerSize(count))
            .Points("standard deviation", Indices(count), spreads, Ink.Green, MarkerSize(count));
    }
}
