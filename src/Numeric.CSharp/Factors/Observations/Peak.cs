namespace Wick.Numeric.Factors.Observations;

/// <summary>Roughly where a log density with one mode peaks, and how wide it is there.</summary>
internal static class Peak
{
    /// <summary>Steps that double, or shrink by a golden section, this often span any range that matters.</summary>
    private const int MostSteps = 120;

    private const double GoldenSection = 0.381966;

    /// <summary>A point between the limits whose log density is within about 1 of the highest.</summary>
    public static double Find(Func<double, double> logDensity, double start, double low, double high)
    {
        (double S, double Log) At(double s) => (s = Math.Clamp(s, low, high), logDensity(s));

        (double S, double Log) best = At(start), left = At(best.S - 1), right = At(best.S + 1);
        for (int count = 0; count < MostSteps && (left.Log > best.Log || right.Log > best.Log); count++)
        {
            (left, best, right) = right.Log >= left.Log
                ? (best, right, At(right.S + 2 * (right.S - best.S)))
                : (At(left.S - 2 * (best.S - left.S)), left, best);
        }

        for (int count = 0; count < MostSteps && best.Log - Math.Min(left.Log, right.Log) > 1; count++)
        {
            bool triesRight = right.S - best.S > best.S - left.S;
            (double S, double Log) next = At(best.S + GoldenSection * ((triesRight ? right.S : left.S) - best.S));
            (left, best, right) = (triesRight, next.Log > best.Log) switch
            {
                (true, true) => (best, next, right),
                (true, false) => (left, best, next),
                (false, true) => (left, next, best),
                _ => (next, best, right),
            };
        }

        return best.S;
    }

    /// <summary>The signed distance, short of a limit, over which the log density falls by about 1 to 10.</summary>
    public static double Width(Func<double, double> logDensity, double peak, double atPeak, double guess, double limit)
    {
        const double LeastFall = 0.6, MostFall = 10;
        double room = Math.Abs(limit - peak), width = Math.Min(guess, room), sign = limit < peak ? -1 : 1;
        bool hasShrunk = false;
        for (int count = 0; count < MostSteps && width > 0; count++)
        {
            double fall = atPeak - logDensity(peak + sign * width);
            if (fall > MostFall)
            {
                // As for a Gaussian, but never so far at once that a steep wall misleads.
                (width, hasShrunk) = (width * Math.Max(Math.Sqrt(0.5 * MostFall / fall), 1.0 / 16), true);
            }
            else if (fall < LeastFall && width < room && !hasShrunk)
            {
                width = Math.Min(4 * width, room);
            }
            else
            {
                break;
            }
        }

        return sign * width;
    }
}
