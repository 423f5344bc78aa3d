using Wick.Numeric.Special;

namespace Wick.Numeric.Inference.Exact;

/// <summary>
/// Integrates a function of one variable that may have many peaks and cliffs, given a point on each. The panel with
/// the largest error is halved until the errors together are small.
/// </summary>
internal static class AdaptiveIntegral
{
    private const int MostPanels = 300;

    /// <summary>A function whose panels are halved more often than this has a kink or a cliff.</summary>
    private const int SmoothRounds = 7;

    /// <summary>Where the function is this far below its highest in logs, it has no mass, however wide it is.</summary>
    private const double Faded = 36;

    /// <summary>Doubling the range this often goes far beyond any Gaussian tail.</summary>
    private const int MostExtensions = 40;

    /// <summary>A rule of 17 nodes wastes less on each of many small panels than a finer one.</summary>
    private static readonly ClenshawCurtis Rule = new(16);

    /// <summary>The integral between two limits.</summary>
    /// <param name="integrand">The function.</param>
    /// <param name="marks">At least two points, among them one on each peak. Every panel is monotone or wide.</param>
    /// <param name="limits">The ends of the support, which may be infinite.</param>
    /// <param name="tolerance">The relative difference of the two rules that is aimed for.</param>
    public static Result Of(
        Func<double, Mass> integrand, IEnumerable<double> marks, (double Lower, double Upper) limits, double tolerance)
    {
        List<(double X, double Log)> ends = [.. marks.Where(double.IsFinite)
            .Select(x => Math.Clamp(x, limits.Lower, limits.Upper)).Distinct().Order()
            .Select(x => (x, integrand(x).Log))];
        double highest = ends.Max(end => end.Log);
        for (int extension = 0; extension < MostExtensions; extension++)
        {
            bool down = ends[0].X > limits.Lower && ends[0].Log > highest - Faded;
            if (!down && !(ends[^1].X < limits.Upper && ends[^1].Log > highest - Faded))
            {
                break;
            }

            double span = Math.Max(ends[^1].X - ends[0].X, 1e-9 * Math.Abs(ends[0].X));
            double x = Math.Clamp(down ? ends[0].X - span : ends[^1].X + span, limits.Lower, limits.Upper);
            ends.Insert(down ? 0 : ends.Count, (x, integrand(x).Log));
            highest = ends.Max(end => end.Log);
        }

        List<Panel> panels = [.. ends.Zip(ends.Skip(1))
            .Where(pair => Math.Max(pair.First.Log, pair.Second.Log) >= highest - Faded)
            .Select(pair => Panel.Over(integrand, pair.First.X, pair.Second.X))];
        for (int round = 0; ; round++)
        {
            Mass total = Mass.None;
            panels.ForEach(panel => total.Add(panel.Mass, 0));
            double error = double.IsFinite(total.Log) ? panels.Sum(panel => Math.Exp(panel.LogError - total.Log)) : 0;
            if (error <= tolerance || panels.Count >= MostPanels)
            {
                return new Result(
                    total, error, IsSmooth: round <= SmoothRounds, () => Verify(integrand, panels, total.Log));
            }

            // Every panel with more than its share of the tolerance is halved at once.
            double worst = panels.Max(panel => panel.LogError);
            double bar = Math.Max(total.Log + Math.Log(tolerance / panels.Count), worst - Math.Log(MostPanels));
            panels = [.. panels.SelectMany(
                panel => panel.LogError < Math.Min(bar, worst) ? [panel] : panel.Halves(integrand))];
        }
    }

    private static (Mass Mass, double Error) Verify(Func<double, Mass> integrand, List<Panel> panels, double logTotal)
    {
        Mass total = Mass.None;
        double change = 0;
        foreach (Panel panel in panels)
        {
            Panel[] halves = panel.Mass.Log < logTotal - Faded ? [panel] : panel.Halves(integrand);
            Array.ForEach(halves, half => total.Add(half.Mass, 0));
            change += Math.Abs(
                halves.Sum(half => Math.Exp(half.Mass.Log - logTotal)) - Math.Exp(panel.Mass.Log - logTotal));
        }

        return (total, change);
    }

    /// <summary>An integral.</summary>
    /// <param name="Mass">Its value and moments.</param>
    /// <param name="Error">The relative difference of the two rules.</param>
    /// <param name="IsSmooth">Whether the function needed no very small panels.</param>
    /// <param name="Verify">
    /// Halves every panel once more. For a smooth function, the change says far better what the error is.
    /// </param>
    public sealed record Result(Mass Mass, double Error, bool IsSmooth, Func<(Mass Mass, double Change)> Verify);

    private sealed record Panel(double From, double To, Mass Mass, double LogError)
    {
        public static Panel Over(Func<double, Mass> integrand, double from, double to)
        {
            // A cliff may stand exactly on an end, so the ends are taken from just inside.
            double margin = 1e-13 * (to - from) + 4e-16 * Math.Max(Math.Abs(from), Math.Abs(to));
            var (mass, logError) = Rule.Integrate(integrand, from + margin, to - margin);
            return new Panel(from, to, mass, logError);
        }

        public Panel[] Halves(Func<double, Mass> integrand) =>
            [Over(integrand, From, (From + To) / 2), Over(integrand, (From + To) / 2, To)];
    }
}
