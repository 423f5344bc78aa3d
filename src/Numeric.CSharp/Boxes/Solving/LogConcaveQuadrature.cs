using Wick.Numeric.Special;

namespace Wick.Numeric.Boxes.Solving;

/// <summary>
/// Integrates a log-concave function of one variable, wherever its mass is and however sharply it ends. It climbs to
/// the mode and lays panels outwards. Its Clenshaw–Curtis rule has nodes on a panel's ends, so no cliff can hide
/// between them.
/// </summary>
internal sealed class LogConcaveQuadrature(Func<double, Mass> integrand, double lower, double upper)
{
    /// <summary>Rounding can keep a panel from ever meeting the tolerance, so splitting stops here.</summary>
    private const int MostPanels = 400;

    /// <summary>The relative error aimed at, so that two nested integrals stay well within 1e-10.</summary>
    private const double Tolerance = 2e-12;

    /// <summary>The error of a log relative to its size: a few dozen roundings.</summary>
    private const double LogRounding = 4e-15;

    /// <summary>The integral is at least its peak times its range over this, as it is log-concave.</summary>
    private const double RangeOverWidth = 8;

    /// <summary>The golden section, and enough of its steps to narrow any bracket to rounding.</summary>
    private const double Golden = 0.382;
    private const int MostSections = 200;

    /// <summary>A Gaussian has faded at this many deviations.</summary>
    private const double FadedDeviations = 8.5;

    /// <summary>The ratio of the distances at which the end of the mass is looked for.</summary>
    private const double Stride = 1.5;

    /// <summary>Where the function has fallen this far in logs, the rest of it is below the tolerance.</summary>
    private const double Faded = 30;

    private Mass total = Mass.None;
    private double peak;
    private double allowedError;
    private int panels;

    /// <summary>The integral, given a first guess of the mode and a scale that the function is no wider than.</summary>
    public Mass Integrate(double guess, double scale)
    {
        double mode = Climb(guess, scale);
        if (double.IsNegativeInfinity(peak))
        {
            return total;
        }

        double left = Reach(mode, -scale, lower), right = Reach(mode, scale, upper);

        // Large logs are coarse, and no more can be asked than they resolve.
        allowedError = (right - left) / RangeOverWidth * Math.Max(Tolerance, LogRounding * Math.Abs(peak));
        AddPanel(left, mode);
        AddPanel(mode, right);
        return total;
    }

    /// <summary>Finds a point whose log value, left in <see cref="peak"/>, is within about 2 of the highest.</summary>
    private double Climb(double guess, double scale)
    {
        double margin = Math.Min(scale, upper - lower) / 4, middle = Math.Clamp(guess, lower + margin, upper - margin);
        double left = Math.Max(lower, middle - scale), right = Math.Min(upper, middle + scale);
        (double atLeft, peak, double atRight) = (integrand(left).Log, integrand(middle).Log, integrand(right).Log);
        while (atRight > peak && right < upper)
        {
            (left, atLeft, middle, peak, right) =
                (middle, peak, right, atRight, Math.Min(upper, right + 2 * (right - middle)));
            atRight = integrand(right).Log;
        }

        while (atLeft > peak && left > lower)
        {
            (right, atRight, middle, peak, left) =
                (middle, peak, left, atLeft, Math.Max(lower, left - 2 * (middle - left)));
            atLeft = integrand(left).Log;
        }

        // By concavity, the slope on one side of the middle bounds the rise on the other.
        bool MayRise() => Math.Abs(peak - atLeft) * (right - middle) > middle - left
            || Math.Abs(peak - atRight) * (middle - left) > right - middle;
        for (int step = 0; step < MostSections && MayRise(); step++)
        {
            bool onRight = right - middle > middle - left;
            double probe = middle + Golden * (onRight ? right - middle : left - middle), atProbe = integrand(probe).Log;
            if (atProbe > peak)
            {
                (middle, peak, probe, atProbe, onRight) = (probe, atProbe, middle, peak, !onRight);
            }

            (left, atLeft, right, atRight) =
                onRight ? (left, atLeft, probe, atProbe) : (probe, atProbe, right, atRight);
        }

        return middle;
    }

    /// <summary>
    /// A point on one side of the mode beyond which nothing counts, at most half as far again as it need be.
    /// </summary>
    private double Reach(double mode, double scale, double limit)
    {
        double distance = Math.Min(FadedDeviations * Math.Abs(scale), Math.Abs(limit - mode));
        double At(double length) => length >= Math.Abs(limit - mode) ? limit : mode + Math.CopySign(length, scale);
        while (At(distance) != limit && integrand(At(distance)).Log > peak - Faded)
        {
            distance *= Stride;
        }

        while (At(distance / Stride) != mode && integrand(At(distance / Stride)).Log < peak - Faded)
        {
            distance /= Stride;
        }

        return At(distance);
    }

    private void AddPanel(double from, double to)
    {
        double half = (to - from) / 2;
        var (panel, logError) = ClenshawCurtis.Fine.Integrate(integrand, from, to);
        if (Math.Exp(logError - peak) <= allowedError || ++panels > MostPanels)
        {
            total.Add(panel, 0);
            return;
        }

        AddPanel(from, from + half);
        AddPanel(from + half, to);
    }
}
