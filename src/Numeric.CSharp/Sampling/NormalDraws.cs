using System.Numerics;
using System.Runtime.CompilerServices;
using Wick.Numeric.Special;
using static Wick.Numeric.Dense.Vectors;

namespace Wick.Numeric.Sampling;

/// <summary>
/// Draws from N(0, 1) cut to an interval, by inverting its distribution function, for many draws at once.
/// </summary>
internal static class NormalDraws
{
    /// <summary>
    /// The fitted functions hold within this many deviations. Intervals beyond it are drawn one at a time, in logs.
    /// </summary>
    private const double Reach = 12;
    private const double FittedReach = 16;

    /// <summary>The vectors in a pass, each of which has a bit in an int.</summary>
    private const int InPass = 32;

    /// <summary>Φ(−x) exp(x²/2) / t, as a function of t = 1 / (1 + x/4).</summary>
    private static readonly FittedPolynomial Tail = new(
        t => Math.Exp(Normal.LogCdf(4 - 4 / t) + 8 * Math.Pow(1 / t - 1, 2)) / t, 1 / (1 + FittedReach / 4), 1);

    /// <summary>The x with Φ(−x) = exp(−r²/2), over r, as a function of 1/√r.</summary>
    private static readonly FittedPolynomial Depth = new(
        w => -QuantileOfLog(-0.5 / Math.Pow(w, 4)) * w * w, 1 / Math.Sqrt(FittedReach),
        Math.Pow(2 * Math.Log(2), -0.25));

    /// <summary>
    /// Replaces each uniform number by a draw between its limits, and adds the log mass between them to its log weight.
    /// The lengths are a whole number of vectors.
    /// </summary>
    public static void Draw(Span<double> lower, Span<double> upper, Span<double> points, Span<double> logWeights)
    {
        // One draw is a long chain of dependent operations. In short passes, the processor overlaps several.
        Span<Vector<double>> first = stackalloc Vector<double>[InPass], second = stackalloc Vector<double>[InPass];
        for (int from = 0, most = InPass * Vector<double>.Count; from < points.Length; from += most)
        {
            Range part = from..Math.Min(from + most, points.Length);
            Tails(AsVectors(lower[part]), first);
            Tails(AsVectors(upper[part]), second);
            int drawn = Split(lower[part], upper[part], points[part], logWeights[part], first, second);
            AddLogs(AsVectors(logWeights[part]), first, second);
            Place(AsVectors(lower[part]), AsVectors(upper[part]), AsVectors(points[part]), first, drawn);
        }
    }

    /// <summary>Φ⁻¹(p), to about 1e-11.</summary>
    public static double Quantile(double p)
    {
        double r = Math.Sqrt(-2 * Math.Log(Math.Min(p, 1 - p)));
        return Math.CopySign(r * Depth.At(new Vector<double>(1 / Math.Sqrt(r)))[0], p - 0.5);
    }

    /// <summary>Replaces each p by Φ⁻¹(p).</summary>
    public static void Quantiles(Span<double> points)
    {
        foreach (ref Vector<double> p in AsVectors(points))
        {
            Vector<double> r = Vector.SquareRoot(Vector.Log(Vector.MinNative(p, Vector<double>.One - p)) * -2);
            p = Vector.CopySign(r * Depth.At(Vector<double>.One / Vector.SquareRoot(r)), p - new Vector<double>(0.5));
        }

        foreach (ref double p in points[(points.Length - points.Length % Vector<double>.Count)..])
        {
            p = Quantile(p);
        }
    }

    /// <summary>Φ(−|x|).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Tails(Span<Vector<double>> limits, Span<Vector<double>> tails)
    {
        FittedPolynomial tail = Tail;
        Vector<double> reach = new(FittedReach), one = Vector<double>.One;
        for (int i = 0; i < limits.Length; i++)
        {
            Vector<double> x = Vector.MinNative(Vector.Abs(limits[i]), reach), t = one / (one + x * 0.25);
            tails[i] = Vector.EqualsAll(x, reach) ? default : VectorFunctions.BoundedExp(x * x * -0.5) * t * tail.At(t);
        }
    }

    /// <summary>
    /// Turns the two tails into the mass beyond each draw, signed by its side, and the mass inside. Vectors that the
    /// fitted functions cannot serve are drawn at once, and their bits are set in the result.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Split(
        Span<double> lower, Span<double> upper, Span<double> points, Span<double> logWeights,
        Span<Vector<double>> first, Span<Vector<double>> second)
    {
        Span<Vector<double>> lows = AsVectors(lower), highs = AsVectors(upper), draws = AsVectors(points);
        Vector<double> one = Vector<double>.One;
        int drawn = 0;
        for (int i = 0; i < draws.Length; i++)
        {
            // The masses below, above and inside the interval, each from small tails so that none cancels.
            Vector<double> a = lows[i], b = highs[i], u = draws[i], tailA = first[i], tailB = second[i];
            Vector<long> positive = Vector.GreaterThan(a, default), negative = Vector.LessThan(b, default);
            Vector<double> below = Vector.ConditionalSelect(positive, one - tailA, tailA);
            Vector<double> above = Vector.ConditionalSelect(negative, one - tailB, tailB);
            Vector<double> mass =
                Vector.ConditionalSelect(positive | negative, Vector.Abs(tailA - tailB), one - tailA - tailB);
            Vector<long> ordinary = Vector.LessThan(a, Vector.MinNative(b, new(Reach)))
                & Vector.GreaterThan(b, new(-Reach)) & Vector.GreaterThan(mass, (tailA + tailB) * 1e-4);
            Vector<double> left = below + u * mass, right = above + (one - u) * mass;
            (first[i], second[i]) = (Vector.CopySign(Vector.MinNative(left, right), left - right), mass);
            drawn |= Vector.AllWhereAllBitsSet(ordinary) ? 0 : 1 << i;
        }

        for (int k = 0; drawn != 0 && k < points.Length; k++)
        {
            if ((drawn >> (k / Vector<double>.Count) & 1) == 1)
            {
                logWeights[k] += DrawOne(lower[k], upper[k], ref points[k]);
                second[k / Vector<double>.Count] = one;
            }
        }

        return drawn;
    }

    /// <summary>Adds the log of the mass inside, and turns that beyond, exp(−r²/2), into r with its sign.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddLogs(Span<Vector<double>> logs, Span<Vector<double>> beyond, Span<Vector<double>> inside)
    {
        for (int i = 0; i < logs.Length; i++)
        {
            logs[i] += VectorFunctions.BoundedLog(inside[i]);
        }

        for (int i = 0; i < logs.Length; i++)
        {
            Vector<double> log = VectorFunctions.BoundedLog(Vector.Abs(beyond[i]));
            beyond[i] = Vector.CopySign(Vector.SquareRoot(log * -2), beyond[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Place(
        Span<Vector<double>> lows, Span<Vector<double>> highs, Span<Vector<double>> draws, Span<Vector<double>> roots,
        int drawn)
    {
        FittedPolynomial depth = Depth;
        for (int i = 0; i < draws.Length; i++)
        {
            Vector<double> x = roots[i] * depth.At(Vector<double>.One / Vector.SquareRoot(Vector.Abs(roots[i])));
            draws[i] = (drawn >> i & 1) == 1 ? draws[i] : Vector.ClampNative(x, lows[i], highs[i]);
        }
    }

    private static double DrawOne(double a, double b, ref double point)
    {
        if (!(a < b))
        {
            point = 0;
            return double.NegativeInfinity;
        }

        double logMass = Normal.LogMass(a, b), width = b - a, u = point;
        if (width < 1e-4)
        {
            // So short an interval sees only the density's slope, and the draw is exponential.
            double rate = -(a + b) / 2 * width;
            point = a + width * (Math.Abs(rate) < 1e-5 ? u : rate < 0
                ? Math.Log(1 - u + u * Math.Exp(rate)) / rate
                : 1 + Math.Log(u + (1 - u) * Math.Exp(-rate)) / rate);
            return logMass;
        }

        double left = FactorMath.LogSum(Normal.LogCdf(a), Math.Log(u) + logMass, sign: 1);
        double right = FactorMath.LogSum(Normal.LogCdf(-b), Math.Log(1 - u) + logMass, sign: 1);
        point = Math.Clamp(left < right ? QuantileOfLog(left) : -QuantileOfLog(right), a, b);
        return logMass;
    }

    /// <summary>
    /// Solves log Φ(x) = log p by Newton's method, which cannot overshoot from below because log Φ is concave.
    /// </summary>
    private static double QuantileOfLog(double logP)
    {
        double x = -Math.Sqrt(-2 * logP), step = 1;
        for (int iteration = 0; iteration < 50 && Math.Abs(step) > 1e-9; iteration++)
        {
            double logCdf = Normal.LogCdf(x);
            double slope = x < -1e3 ? -x : Math.Exp(-(x * x + Math.Log(Math.Tau)) / 2 - logCdf);
            x += step = (logP - logCdf) / slope;
        }

        return x;
    }
}
