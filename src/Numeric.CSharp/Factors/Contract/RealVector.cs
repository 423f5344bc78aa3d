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
    public static RealVector ExpM1(RealVector x)
    {
        // Below this size seven terms of the series are exact; above it, exp x − 1 loses under two digits.
        const double Small = 0.02;
        RealVector tail = 1.0 / 120 + x * (1.0 / 720 + x * (1.0 / 5040));
        RealVector series = x + x * x * (0.5 + x * (1.0 / 6 + x * (1.0 / 24 + x * tail)));
        Vector512<double> isSmall = Vector512.LessThan(Abs(x).Lanes, Vector512.Create(Small));
        return new(Vector512.ConditionalSelect(isSmall, series.Lanes, (Exp(x) - 1).Lanes));
    }

    /// <summary>log(exp a + exp b).</summary>
    public static RealVector LogSum(RealVector a, RealVector b)
    {
        // Lower gaps add less than 1e-304.
        const double LowestGap = -700;
        Vector512<double> gap = Vector512.MaxNative(Vector512.Create(LowestGap), (-Abs(a - b)).Lanes);
        return new(Vector512.Max(a.Lanes, b.Lanes) + VectorFunctions.Log1PExp(gap));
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
}
