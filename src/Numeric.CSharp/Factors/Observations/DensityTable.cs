namespace Wick.Numeric.Factors.Observations;

/// <summary>
/// A density of y with one mode, from few evaluations. On a suitable axis its log is nearly a parabola, so panels that
/// double in width away from the peak are split only where it is not.
/// </summary>
internal sealed class DensityTable
{
    /// <summary>The mass that a parabola may misplace in a panel. The quartic that is used does far better.</summary>
    private const double Tolerance = 1e-4;

    /// <summary>Beyond this misfit in logs, or this range, the quartic or its integral cannot be trusted.</summary>
    private const double MostMisfit = 0.3, MostRange = 40;

    private const double Negligible = 1e-8;

    /// <summary>Enough for the mass of a tail that falls as y^−1.1, or the mean of one that falls as y^−2.1.</summary>
    private const int MostDoublings = 300;

    /// <summary>This many doublings out, a tail whose share of the mean shrinks more slowly is given none.</summary>
    private const int FarOut = 20;

    private const double SlowestDecay = 0.94;

    /// <summary>A jump is located to 2^−40 of its panel. The count stops a noisy density from splitting on.</summary>
    private const int MostSplits = 40, MostPanels = 2000;

    private readonly Func<double, double> logDensity;
    private readonly Axis axis;
    private readonly List<(LogPanel Panel, double Mass)> panels = [];
    private readonly double centre;
    private double spread;

    /// <param name="logDensity">The log density of s.</param>
    /// <param name="axis">The map from s to y.</param>
    /// <param name="peak">Where the density is about highest.</param>
    /// <param name="guess">A guess at its width.</param>
    /// <param name="limits">The range of s to cover.</param>
    public DensityTable(
        Func<double, double> logDensity, Axis axis, double peak, double guess, (double Low, double High) limits)
    {
        (this.logDensity, this.axis, centre) = (logDensity, axis, axis.ToY(peak));
        double atPeak = logDensity(peak);
        if (double.IsFinite(atPeak))
        {
            Cover(peak, atPeak, guess, limits.Low);
            Cover(peak, atPeak, guess, limits.High);
            panels.Sort((a, b) => a.Panel.Left.CompareTo(b.Panel.Left));
        }
    }

    public double Mass { get; private set; }

    /// <summary>The integral of y times the density.</summary>
    public double Moment { get; private set; }

    /// <summary>False if the tails are too heavy for <see cref="Moment"/> to settle.</summary>
    public bool HasMean { get; private set; } = true;

    /// <summary>The greatest y that the table covers.</summary>
    public double End => panels.Count == 0 ? centre : axis.ToY(panels[^1].Panel.Right);

    /// <summary>The mass below y.</summary>
    public double MassBelow(double y)
    {
        double s = axis.ToS(y), sum = 0;
        foreach ((LogPanel panel, double mass) in panels)
        {
            sum += s >= panel.Right ? mass : s > panel.Left ? panel.MassTo(s) : 0;
        }

        return sum;
    }

    /// <summary>The y below which a given mass lies. The table must have some.</summary>
    public double Locate(double wanted)
    {
        foreach ((LogPanel panel, double mass) in panels)
        {
            if (wanted <= mass)
            {
                return axis.ToY(wanted > 0 ? panel.Locate(wanted) : panel.Left);
            }

            wanted -= mass;
        }

        return End;
    }

    /// <summary>Lays panels from the peak towards a limit, until nothing is left of the mass or the mean.</summary>
    private void Cover(double peak, double atPeak, double guess, double limit)
    {
        double width = Peak.Width(logDensity, peak, atPeak, guess, limit), near = peak, atNear = atPeak;
        double lastShare = 0;
        spread = Math.Abs(axis.ToY(peak + width) - centre);
        for (int count = 0; count < MostDoublings && near != limit && width != 0; count++, width *= 2)
        {
            double far = Math.Abs(width) < Math.Abs(limit - near) ? near + width : limit, atFar = logDensity(far);
            double atMiddle = logDensity(0.5 * (near + far));
            Add(
                Math.Min(near, far), Math.Max(near, far),
                far > near ? [atNear, atMiddle, atFar] : [atFar, atMiddle, atNear], 0);
            double share = Math.Exp(atFar) * Math.Abs(width) * Leverage(far);
            if (!(share > Negligible))
            {
                return;
            }

            HasMean &= count < FarOut || share < SlowestDecay * lastShare;
            (near, atNear, lastShare) = (far, atFar, share);
        }

        HasMean &= near == limit || width == 0;
    }

    /// <summary>How much more a point counts in the mean than in the mass.</summary>
    private double Leverage(double s) => HasMean && spread > 0 ? 1 + Math.Abs(axis.ToY(s) - centre) / spread : 1;

    /// <summary>Adds a panel, or its halves, given the logs at its ends and its middle.</summary>
    private void Add(double left, double right, ReadOnlySpan<double> known, int splits)
    {
        double quarter = (right - left) / 4;
        double importance = (right - left) * Math.Max(
            Math.Exp(known[1]) * Leverage(left + 2 * quarter),
            Math.Max(Math.Exp(known[0]) * Leverage(left), Math.Exp(known[2]) * Leverage(right)));
        if (!(importance > Negligible) || splits > MostSplits || panels.Count > MostPanels)
        {
            return;
        }

        ReadOnlySpan<double> logs =
            [known[0], logDensity(left + quarter), known[1], logDensity(right - quarter), known[2]];
        var panel = new LogPanel(left, right, logs);
        if (panel.Misfit < MostMisfit && panel.Misfit * importance < Tolerance
            && Math.Abs(logs[4] - logs[0]) < MostRange)
        {
            (double mass, double moment) = panel.Integrate(right, axis);
            (Mass, Moment) = (Mass + mass, Moment + moment);
            panels.Add((panel, mass));
            return;
        }

        Add(left, left + 2 * quarter, logs[..3], splits + 1);
        Add(left + 2 * quarter, right, logs[2..], splits + 1);
    }
}
