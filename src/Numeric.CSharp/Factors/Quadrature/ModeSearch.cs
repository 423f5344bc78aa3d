namespace Wick.Numeric.Factors.Quadrature;

/// <summary>
/// A local maximum of the tilted density, possibly at a kink or a limit, and the distance over which it falls.
/// </summary>
internal readonly record struct Mode(double X, double LogT, double Width);

/// <summary>
/// Finds the modes of t × cavity. Between landmarks the density is smooth, and a climb starts from both ends of each
/// such piece and from across the cavity: a mode belongs to the factor, to the cavity, or lies on the way between.
/// </summary>
internal readonly struct ModeSearch(IFormulas factor, Cavity cavity, List<Mode> modes)
{
    /// <summary>A density that still rises this far out is taken to diverge.</summary>
    public const double Horizon = 1e150;

    /// <summary>Two units in the last place: the least step that is sure to move x.</summary>
    private const double LeastStep = 4e-16;

    /// <summary>Enough halvings to cross the whole range of doubles.</summary>
    private const int MostRefinements = 2000;

    /// <summary>A mode at a cut that is narrower than this many clearances may be a pole.</summary>
    private const double PoleWidth = 1e4;

    /// <summary>
    /// A change in the log density that is too small to tell two points apart, and its relative rounding.
    /// </summary>
    private const double Slack = 1e-3, Rounding = 1e-14;

    /// <summary>The most that the log density may fall over half a width.</summary>
    private const double SteepestFall = 4;

    private static ReadOnlySpan<double> CavityStarts => [0, -2, 2, -5, 5];

    /// <summary>Adds the modes between two neighbouring cuts. False if the density rises without end.</summary>
    public bool Search(double left, double right)
    {
        double low = left + Clearance(left), high = right - Clearance(right);
        if (!(low < high))
        {
            return true;
        }

        bool bounded =
            (double.IsInfinity(low) || Climb(low, low, high)) && (double.IsInfinity(high) || Climb(high, low, high));
        if (cavity.Precision > 0)
        {
            foreach (double distance in CavityStarts)
            {
                double start = cavity.Peak + distance / Math.Sqrt(cavity.Precision);
                bounded = bounded && (!(start > low && start < high) || Climb(start, low, high));
            }
        }

        // One more from well inside, since the density may vanish, or overflow, at both ends.
        double middle = double.IsFinite(high - low) ? 0.5 * (low + high) : Math.Clamp(0, low + 1, high - 1);
        return bounded && Climb(middle, low, high);
    }

    /// <summary>Walks uphill from a point to the nearest mode. False if there is none.</summary>
    public bool Climb(double start, double low, double high)
    {
        if (IsKnown(start, low, high))
        {
            return true;
        }

        Point here = At(start);
        if (!double.IsFinite(here.LogT) || double.IsNaN(here.Slope))
        {
            return true;
        }

        double step = 0;
        for (int count = 0; !here.IsTop; count++)
        {
            // Newton's step where there is one, but never slower than doubling.
            bool hasNewton = here.Curvature < 0 && double.IsFinite(here.Slope);
            double newton = hasNewton ? Math.Abs(here.Slope / here.Curvature) : Scale(here);
            step = Math.Max(
                Math.Min(newton, Horizon), Math.Max(step * (count < 8 ? 2 : 16), LeastStep * Math.Abs(here.X)));
            double x = Math.Clamp(here.X + Math.CopySign(Math.Max(step, 1e-300), here.Slope), low, high);
            if (x == here.X)
            {
                break;
            }

            if (!(Math.Abs(x) < Horizon))
            {
                return false;
            }

            Point next = At(x);
            if (!Continues(here, next))
            {
                here = Refine(here, next);
                break;
            }

            here = next;
        }

        if (!IsKnown(here.X, low, high))
        {
            var mode = new Mode(here.X, here.LogT, Width(here, low, high));
            bool mayBePole = (mode.X == low || mode.X == high) && mode.Width < PoleWidth * Clearance(mode.X);
            modes.Add(mayBePole ? Widen(mode, mode.X == low ? 1 : -1, high - low) : mode);
        }

        return true;
    }

    /// <summary>How far inside a piece a point must be to be clear of the rounding in its end.</summary>
    public static double Clearance(double end) =>
        double.IsInfinity(end) ? 0 : Math.Max(2 * LeastStep * Math.Abs(end), 1e-100);

    /// <summary>A pole has no height or width of its own. It takes those at which most of its mass lies.</summary>
    private Mode Widen(Mode mode, int direction, double room)
    {
        double logMass = mode.LogT + Math.Log(mode.Width);
        for (double width = 16 * mode.Width; width < Math.Min(room, Horizon); width *= 16)
        {
            double logT =
                factor.LogDensity(mode.X + direction * width).GetValueOrDefault() + cavity.Rise(
                    mode.X, direction * width);
            if (!(logT + Math.Log(width) > logMass))
            {
                break;
            }

            (mode, logMass) = (new Mode(mode.X, logT, width), logT + Math.Log(width));
        }

        return mode;
    }

    /// <summary>Closes in on the mode between a rising point and one beyond the top.</summary>
    private Point Refine(Point rising, Point beyond)
    {
        for (int count = 0; count < MostRefinements; count++)
        {
            Point best = Rise(rising, beyond) > 0 ? beyond : rising;
            double middle = 0.5 * (rising.X + beyond.X), newton = best.X - best.Slope / best.Curvature;
            if (best.IsTop || middle == rising.X || middle == beyond.X)
            {
                return best;
            }

            bool isInside = (newton - rising.X) * (beyond.X - newton) > 0;
            Point next = At(isInside && count % 2 == 0 ? newton : middle);
            (rising, beyond) = Continues(rising, next) ? (next, beyond) : (rising, next);
        }

        return rising;
    }

    /// <summary>Whether the next point is still on the same upward slope, but for rounding.</summary>
    private bool Continues(Point here, Point next) =>
        next.Slope != 0 && Math.Sign(here.Slope) * next.Slope > 0
            && Rise(here, next) > -Slack - Rounding * Math.Abs(here.LogT);

    /// <summary>The local scale, cut down until the density has not fallen far at that distance.</summary>
    private double Width(Point top, double low, double high)
    {
        double width = Math.Min(Scale(top), high - low), direction = top.X - low > high - top.X ? -1 : 1;
        double least = Math.Max(LeastStep * Math.Abs(top.X), 1e-300);
        while (width > least)
        {
            double step = direction * width / 2;
            if (factor.LogDensity(top.X + step) - top.LogT + cavity.Rise(top.X, step) > -SteepestFall)
            {
                break;
            }

            width /= 4;
        }

        return Math.Max(width, least);
    }

    private double Scale(Point point)
    {
        double steepness =
            Math.Abs(point.Slope) + (double.IsNaN(point.Curvature) ? 0 : Math.Sqrt(Math.Abs(point.Curvature)));
        steepness = Math.Max(steepness, Math.Sqrt(Math.Abs(cavity.Precision)));
        return steepness > 1e-50 || cavity.Precision > 0 ? 1 / steepness : Math.Max(1, Math.Abs(point.X));
    }

    private bool IsKnown(double x, double low, double high)
    {
        foreach (Mode mode in modes)
        {
            // An end is always tried, since a peak at a landmark may be far narrower than the mode beside it.
            bool isNear = mode.X >= low && mode.X <= high && Math.Abs(x - mode.X) <= 0.5 * mode.Width;
            if (mode.X == x || (isNear && x != low && x != high))
            {
                return true;
            }
        }

        return false;
    }

    private double Rise(Point from, Point to) => to.LogT - from.LogT + cavity.Rise(from.X, to.X - from.X);

    private Point At(double x)
    {
        (double slope, double curvature) = factor.Slopes(x);
        double logT = factor.LogDensity(x) ?? double.NaN;
        if (double.IsNaN(slope) && double.IsFinite(logT))
        {
            // A term that has vanished can leave 0 × ∞ in the derivative.
            double step = 1e-7 * (1 + Math.Abs(x));
            slope = (factor.LogDensity(x + step) - factor.LogDensity(x - step)).GetValueOrDefault() / (2 * step);
        }

        return new Point(x, logT, slope + cavity.Slope(x), curvature - cavity.Precision);
    }

    /// <summary>log t, and the derivatives of the log of the whole tilted density.</summary>
    private readonly record struct Point(double X, double LogT, double Slope, double Curvature)
    {
        /// <summary>Whether Newton's step is a small part of the width.</summary>
        public bool IsTop => Slope == 0 || (double.IsFinite(Curvature) && Slope * Slope <= -Slack * Curvature);
    }
}
