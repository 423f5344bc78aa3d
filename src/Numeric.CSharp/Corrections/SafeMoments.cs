namespace Wick.Numeric.Corrections;

/// <summary>Applies shifts so that the result is a possible mean and variance, however large they are.</summary>
internal static class SafeMoments
{
    /// <summary>
    /// The shifted moments of a variable with the given support, which is the whole line without a factor.
    /// </summary>
    public static (double Mean, double Variance) Shift(
        double mean, double variance, double meanShift, double varianceShift, Factor? factor)
    {
        double lower = factor?.Lower ?? double.NegativeInfinity, upper = factor?.Upper ?? double.PositiveInfinity;
        double inside = Math.Clamp(mean, lower, upper);
        double room = meanShift < 0 ? inside - lower : upper - inside;
        double shifted = inside + Math.CopySign(Approach(Math.Abs(meanShift), room), meanShift);
        double spread = variance + (varianceShift < 0 ? -Approach(-varianceShift, variance) : varianceShift);

        // No variance on an interval is above (mean − lower)(upper − mean), and one on two values is just that.
        double largest = (shifted - lower) * (upper - shifted);
        bool resolved =
            largest > 0 && largest < double.PositiveInfinity && largest > 1e-10 * (upper - lower) * (upper - lower);
        return (shifted, !resolved ? spread : factor!.Values?.Count == 2 ? largest : Math.Min(spread, largest));
    }

    /// <summary>
    /// A step that is taken in full up to half of the room, and then bends smoothly so as never to use it all.
    /// </summary>
    private static double Approach(double step, double room) =>
        step <= room / 2 ? step : room - room * room / (4 * step);
}
