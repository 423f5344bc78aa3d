using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wick.Numeric.Special;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Wick.Numeric;

/// <summary>
/// Eight doubles, on which generated densities work at once. Narrower processors take them in two or four steps.
/// The functions are those of <see cref="Math"/> and <see cref="FactorMath"/>.
/// </summary>
/// <remarks>
/// The long functions are not inlined. They would use up the compiler's budget, and leave each operation a call.
/// </remarks>
[EditorBrowsable(EditorBrowsableState.Advanced)]
public readonly struct RealVector
{
    internal const int Count = 8;

    internal readonly Vector512<double> Lanes;

    [MethodImpl(AggressiveInlining)]
    internal RealVector(Vector512<double> lanes) => Lanes = lanes;

    /// <summary>The same number in every lane.</summary>
    [MethodImpl(AggressiveInlining)]
    public static implicit operator RealVector(double value) => new(Vector512.Create(value));

    /// <summary>The negative.</summary>
    [MethodImpl(AggressiveInlining)]
    public static RealVector operator -(RealVector a) => new(-a.Lanes);

    /// <summary>The sum.</summary>
    [MethodImpl(AggressiveInlining)]
    public static RealVector operator +(RealVector a, RealVector b) => new(a.Lanes + b.Lanes);

    /// <summary>The difference.</summary>
    [MethodImpl(AggressiveInlining)]
    public static RealVector operator -(RealVector a, RealVector b) => new(a.Lanes - b.Lanes);

    /// <summary>The product.</summary>
    [MethodImpl(AggressiveInlining)]
    public static RealVector operator *(RealVector a, RealVector b) => new(a.Lanes * b.Lanes);

    /// <summary>The quotient.</summary>
    [MethodImpl(AggressiveInlining)]
    public static RealVector operator /(RealVector a, RealVector b) => new(a.Lanes / b.Lanes);

    /// <summary>The absolute value.</summary>
    [MethodImpl(AggressiveInlining)]
    public static RealVector Abs(RealVector x) => new(Vector512.Abs(x.Lanes));

    /// <summary>The larger of two absolute values.</summary>
    [MethodImpl(AggressiveInlining)]
    public static RealVector MaxSize(RealVector a, RealVector b) => new(Vector512.Max(Abs(a).Lanes, Abs(b).Lanes));

    /// <summary>The exponential.</summary>
    [MethodImpl(AggressiveInlining)]
    public static RealVector Exp(RealVector x) => new(Vector512.Exp(x.Lanes));

    /// <summary>The natural log.</summary>
    [MethodImpl(AggressiveInlining)]
    public static RealVector Log(RealVector x) => new(Vector512.Log(x.Lanes));

    /// <summary>exp x − 1.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static RealVector ExpM1(RealVector x)
    {
        // Below this size seven terms of the series are exact; above it, exp x − 1 loses under two digits.
        const double Small = 0.02;
        RealVector tail = 1.0 / 120 + x * (1.0 / 720 + x * (1.0 / 5040));
        RealVector series = x + x * x * (0.5 + x * (1.0 / 6 + x * (1.0 / 24 + x * tail)));
        return Where(Abs(x), Small, series, Exp(x) - 1);
    }

    /// <summary>log(exp a + exp b).</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static RealVector LogSum(RealVector a, RealVector b)
    {
        // Lower gaps add less than 1e-304.
        const double LowestGap = -700;
        Vector512<double> gap = Vector512.MaxNative(Vector512.Create(LowestGap), (-Abs(a - b)).Lanes);
        return new(Vector512.Max(a.Lanes, b.Lanes) + VectorFunctions.Log1PExp(gap));
    }

    /// <summary>1 / (1 + exp gap).</summary>
    public static RealVector Share(RealVector gap) => 1 / (1 + Exp(gap));

    /// <summary>The square root.</summary>
    [MethodImpl(AggressiveInlining)]
    public static RealVector Sqrt(RealVector x) => new(Vector512.Sqrt(x.Lanes));

    /// <summary>The sine.</summary>
    public static RealVector Sin(RealVector x) => new(Vector512.Sin(x.Lanes));

    /// <summary>The cosine.</summary>
    public static RealVector Cos(RealVector x) => new(Vector512.Cos(x.Lanes));

    /// <summary>log(1 − exp(−exp x)), to an absolute error of 2e-15.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static RealVector LogExtremeCdf(RealVector x)
    {
        // Below this rate the series of log((1 − exp(−r)) / r) is exact; beyond the limits of x nothing changes.
        const double Small = 0.1, Lowest = -100, Highest = 4;
        RealVector r = new(
            VectorFunctions.BoundedExp(Vector512.Clamp(x.Lanes, Vector512.Create(Lowest), Vector512.Create(Highest))));
        RealVector square = r * r;
        RealVector series = x - 0.5 * r + square * (1.0 / 24 - square * (1.0 / 2880 - square * (1.0 / 181440)));
        RealVector rest = new(VectorFunctions.BoundedExp(-Vector512.Max(r.Lanes, Vector512.Create(Small))));
        return Where(r, Small, series, Log(1 - rest));
    }

    /// <summary>log Γ(x); NaN where x is so near 0, or so large, that it has to be computed alone.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static RealVector LogGamma(RealVector x)
    {
        // Γ(x) = Γ(x + 8) / (x (x + 1) … (x + 7)), and from 8 on seven terms of Stirling's series are exact.
        const double Least = 1e-290, Most = 1e30;
        RealVector ends = x * (x + 7), shifted = x + 8, inverse = 1 / shifted, r = inverse * inverse;
        RealVector tail = 1.0 / 1680 - r * (1.0 / 1188 - r * (691.0 / 360360 - r * (1.0 / 156)));
        RealVector remainder = inverse * (1.0 / 12 - r * (1.0 / 360 - r * (1.0 / 1260 - r * tail)));
        RealVector value = (shifted - 0.5) * Log(shifted) - shifted + Normal.LogSqrtTau + remainder
            - Log(ends * (ends + 6) * (ends + 10) * (ends + 12));
        return Where(x, Least, double.NaN, Where(x, Most, value, double.NaN));
    }

    /// <summary>
    /// log Γ(a) + log Γ(b) − log Γ(a + b); NaN where a or b is so near 0 that it has to be computed alone.
    /// </summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static RealVector LogBeta(RealVector a, RealVector b)
    {
        // Up to this sum the three terms lose less than 1e-12 by cancelling.
        const double Moderate = 500;
        if (Vector512.LessThanAll((a + b).Lanes, Vector512.Create(Moderate)))
        {
            return LogGamma(a) + LogGamma(b) - LogGamma(a + b);
        }

        RealVector value = Map(GammaFunctions.LogBeta, a, b);
        return Where(value, double.PositiveInfinity, value, double.NaN);
    }

    /// <summary>A function that has no vector form, lane by lane.</summary>
    public static RealVector Map(Func<double, double> function, RealVector x)
    {
        ArgumentNullException.ThrowIfNull(function);
        Vector512<double> lanes = x.Lanes;
        return new(Vector512.Create(
            function(lanes[0]), function(lanes[1]), function(lanes[2]), function(lanes[3]),
            function(lanes[4]), function(lanes[5]), function(lanes[6]), function(lanes[7])));
    }

    /// <inheritdoc cref="Map(Func{double, double}, RealVector)"/>
    public static RealVector Map(Func<double, double, double> function, RealVector a, RealVector b)
    {
        ArgumentNullException.ThrowIfNull(function);
        Span<double> results = stackalloc double[Count];
        for (int lane = 0; lane < Count; lane++)
        {
            results[lane] = function(a.Lanes[lane], b.Lanes[lane]);
        }

        return new(Vector512.Create<double>(results));
    }

    [MethodImpl(AggressiveInlining)]
    private static RealVector Where(RealVector x, double limit, RealVector below, RealVector otherwise) => new(
        Vector512.ConditionalSelect(Vector512.LessThan(x.Lanes, Vector512.Create(limit)), below.Lanes,
        otherwise.Lanes));
}
