namespace Wick.Numeric.Special;

/// <summary>
/// Integrates a function of one variable that may have cliffs, and either one peak or a mark on each of many. The
/// panels with the largest errors are halved until the errors together are small.
/// </summary>
internal static class AdaptiveIntegral
{
    /// <summary>Rounding can keep a panel from ever meeting the tolerance, so splitting stops here.</summary>
    private const int MostPanels = 300;

    /// <summary>A function whose panels are halved more often than this has a kink or a cliff.</summary>
    private const int SmoothRounds = 7;

    /// <summary>Where the function is this far below its highest in logs, it adds nothing to a double.</summary>
    private const double NegligibleFall = 36;

    /// <summary>
    /// Doubling the range this often goes far beyond any Gaussian tail, and halving it down to rounding.
    /// </summary>
    private const int MostNewEnds = 100;

    /// <summary>The error of a log relative to its size, a few dozen roundings, which no rule can get below.</summary>
    private const double LogRounding = 4e-15;

    /// <summary>The integral between two limits.</summary>
    /// <param name="integrand">The function.</param>
    /// <param name="marks">Two or more points. Between them it is monotone or wide, or has its one peak.</param>
    /// <param name="limits">The ends of the support, which may be infinite.</param>
    /// <param name="tolerance">The relative difference of the two rules that is aimed for.</param>
    public static Result Of(
        Func<double, Mass> integrand, IEnumerable<double> marks, (double Lower, double Upper) limits, double tolerance)
    {
        ClenshawCurtis rule = ClenshawCurtis.For(tolerance);
        Panel Over(double from, double to) => rule.Integrate(integrand, from, to);
        List<Panel> Halves(Panel whole) =>
            [Over(whole.From, (whole.From + whole.To) / 2), Over((whole.From + whole.To) / 2, whole.To)];

        List<Panel> panels = FirstPanels(x => integrand(x).Log, marks, limits, Over);
        for (int round = 0; ; round++)
        {
            Mass total = Sum(panels);
            double error = 0, worst = double.NegativeInfinity;
            foreach (Panel panel in double.IsFinite(total.Log) ? panels : [])
            {
                (error, worst) = (error + Math.Exp(panel.LogError - total.Log), Math.Max(worst, panel.LogError));
            }

            (Mass, double) Verify()
            {
                var finer = panels.ConvertAll(one => one.Mass.Log < total.Log - NegligibleFall ? [one] : Halves(one));
                return (Sum(finer.SelectMany(halves => halves)), panels.Zip(finer, (one, halves) =>
                    Math.Abs(Math.Exp(Sum(halves).Log - total.Log) - Math.Exp(one.Mass.Log - total.Log))).Sum());
            }

            if (!(error > Math.Max(tolerance, LogRounding * Math.Abs(total.Log))) || panels.Count >= MostPanels)
            {
                return new Result(total, error, IsSmooth: round <= SmoothRounds, Verify);
            }

            // Every panel with more than its share of the tolerance is halved at once.
            double bar = Math.Max(total.Log + Math.Log(tolerance / panels.Count), worst - Math.Log(MostPanels));
            panels = [.. panels.SelectMany(panel => panel.LogError < Math.Min(bar, worst) ? [panel] : Halves(panel))];
        }
    }

    /// <summary>
    /// Adds ends to the marks until they enclose the mass closely, at one value of the function each.
    /// </summary>
    private static List<Panel> FirstPanels(
        Func<double, double> logAt, IEnumerable<double> marks, (double Lower, double Upper) limits,
        Func<double, double, Panel> over)
    {
        List<double> ends = [], logs = [];
        double floor = double.NegativeInfinity;
        bool TryAdd(double mark)
        {
            double x = Math.Clamp(mark, limits.Lower, limits.Upper);
            int place = double.IsFinite(mark) ? ~ends.BinarySearch(x) : -1;
            if (place >= 0)
            {
                ends.Insert(place, x);
                logs.Insert(place, logAt(x));
                floor = Math.Max(floor, logs[place] - NegligibleFall);
            }

            return place >= 0;
        }

        bool HasMass(int k) => Math.Max(logs[k], logs[k + 1]) >= floor;
        bool TryNarrow()
        {
            for (int k = 0; k < ends.Count - 1; k++)
            {
                double low = Math.Min(logs[k], logs[k + 1]), middle = (ends[k] + ends[k + 1]) / 2;
                if (HasMass(k) && double.IsFinite(low) && low < floor - NegligibleFall && TryAdd(middle))
                {
                    return true;
                }
            }

            return false;
        }

        foreach (double mark in marks)
        {
            TryAdd(mark);
        }

        for (int added = 0; added < MostNewEnds; added++)
        {
            double span = Math.Max(ends[^1] - ends[0], 1e-9 * Math.Abs(ends[0]));
            if (!(logs[0] > floor && TryAdd(ends[0] - span)) && !(logs[^1] > floor && TryAdd(ends[^1] + span))
                && !TryNarrow())
            {
                break;
            }
        }

        return [.. Enumerable.Range(0, ends.Count - 1).Where(HasMass).Select(k => over(ends[k], ends[k + 1]))];
    }

    private static Mass Sum(IEnumerable<Panel> panels)
    {
        Mass total = Mass.None;
        foreach (Panel panel in panels)
        {
            total.Add(panel.Mass, 0);
        }

        return total;
    }

    /// <summary>An integral.</summary>
    /// <param name="Mass">Its value and moments.</param>
    /// <param name="Error">The relative difference of the two rules.</param>
    /// <param name="IsSmooth">Whether the function needed no very small panels.</param>
    /// <param name="Verify">
    /// Halves every panel once more. For a smooth function, the change says far better what the error is.
    /// </param>
    public sealed record Result(Mass Mass, double Error, bool IsSmooth, Func<(Mass Mass, double Change)> Verify);
}
