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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Draw(Span<double> lower, Span<double> upper, Span<double> points, Span<double> logWeights)
    {
        Span<Vector<double>> lows = AsVectors(lower), highs = AsVectors(upper), draws = AsVectors(points);
        Span<Vector<double>> logs = AsVectors(logWeights);
        FittedPolynomial tail = Tail, depth = Depth;
        Vector<double> one = Vector<double>.One;
        for (int i = 0; i < draws.Length; i++)
        {
            // The masses below, above and inside the interval, each from small tails so that none cancels.
            Vector<double> a = lows[i], b = highs[i], u = draws[i], tailA = TailOf(tail, a), tailB = TailOf(tail, b);
            Vector<long> positive = Vector.GreaterThan(a, default), negative = Vector.LessThan(b, default);
            Vector<double> below = Vector.ConditionalSelect(positive, one - tailA, tailA);
            Vector<double> above = Vector.ConditionalSelect(negative, one - tailB, tailB);
            Vector<double> mass =
                Vector.ConditionalSelect(positive | negative, Vector.Abs(tailA - tailB), one - tailA - tailB);
            Vector<long> ordinary = Vector.LessThan(a, Vector.MinNative(b, new(Reach)))
                & Vector.GreaterThan(b, new(-Reach)) & Vector.GreaterThan(mass, (tailA + tailB) * 1e-4);
            if (!Vector.AllWhereAllBitsSet(ordinary))
            {
                for (int k = i * Vector<double>.Count; k < (i + 1) * Vector<double>.Count; k++)
                {
                    logWeights[k] += DrawOne(lower[k], upper[k], ref points[k]);
                }

                continue;
            }

            Vector<double> left = below + u * mass, right = above + (one - u) * mass;
            Vector<double> r = Vector.SquareRoot(Vector.Log(Vector.MinNative(left, right)) * -2);
            draws[i] =
                Vector.ClampNative(Vector.CopySign(r * depth.At(one / Vector.SquareRoot(r)), left - right), a, b);
            logs[i] += Vector.Log(mass);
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> TailOf(FittedPolynomial tail, Vector<double> limit)
    {
        Vector<double> x = Vector.Abs(limit), reach = new(FittedReach);
        if (Vector.GreaterThanAll(x, reach))
        {
            return default;
        }

        x = Vector.MinNative(x, reach);
        Vector<double> t = Vector<double>.One / (Vector<double>.One + x * 0.25);
        return Vector.Exp(x * x * -0.5) * t * tail.At(t);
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
