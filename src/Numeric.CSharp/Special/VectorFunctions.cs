using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.Intrinsics.Vector512;

namespace Wick.Numeric.Special;

/// <summary>
/// exp and log(1 + x) on the narrow ranges that quadrature needs. With no special cases they can be inlined, and
/// take a fraction of the time of the framework's. Both are good to a few units in the last place.
/// </summary>
internal static class VectorFunctions
{
    private const double Log2 = 0.69314718055994531;

    /// <summary>log 2 as a part whose multiples are exact, and the rest.</summary>
    private const double Log2High = 0.693145751953125, Log2Low = 1.4286068203094173e-6;

    /// <summary>Adding 1.5 × 2⁵² rounds a double to a whole number, and leaves that in its lowest bits.</summary>
    private const double Rounder = 6755399441055744;

    private const int MantissaBits = 52;

    /// <summary>exp x for |x| ≤ 700: 2ⁿ times the Taylor series at x − n log 2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> BoundedExp(Vector512<double> x)
    {
        Vector512<double> rounded = Line(x, Rounder, 1 / Log2), n = rounded - Create(Rounder);
        Vector512<double> r = MultiplyAddEstimate(n, Create(-Log2Low), MultiplyAddEstimate(n, Create(-Log2High), x));
        Vector512<double> square = r * r, sum = Create(1.0 / 479001600);
        sum = MultiplyAddEstimate(square, sum, Line(r, 1.0 / 3628800, 1.0 / 39916800));
        sum = MultiplyAddEstimate(square, sum, Line(r, 1.0 / 40320, 1.0 / 362880));
        sum = MultiplyAddEstimate(square, sum, Line(r, 1.0 / 720, 1.0 / 5040));
        sum = MultiplyAddEstimate(square, sum, Line(r, 1.0 / 24, 1.0 / 120));
        sum = MultiplyAddEstimate(square, sum, Line(r, 1.0 / 2, 1.0 / 6));
        sum = MultiplyAddEstimate(square, sum, r) + Vector512<double>.One;

        // Multiplying, rather than adding to the exponent, passes a NaN on.
        return sum * (Vector512<double>.One.AsInt64() + (rounded.AsInt64() << MantissaBits)).AsDouble();
    }

    /// <summary>log(1 + exp x) for −700 ≤ x ≤ 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Log1PExp(Vector512<double> x) => IsHardwareAccelerated
        ? UnitLog1P(BoundedExp(x))
        : Create(NarrowLog1PExp(x.GetLower()), NarrowLog1PExp(x.GetUpper()));

    /// <summary>
    /// Where each wide operation is two narrow ones, the series are more than the compiler will inline.
    /// </summary>
    private static Vector256<double> NarrowLog1PExp(Vector256<double> x)
    {
        // The last term puts back what rounding took from the sum.
        Vector256<double> one = Vector256<double>.One, small = Vector256.Exp(x), sum = one + small;
        return Vector256.Log(sum) + (small - (sum - one));
    }

    /// <summary>log(1 + x) for 0 ≤ x ≤ 1: 2 artanh(x / (2 + x)), or above √2 − 1 the same about x = 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> UnitLog1P(Vector512<double> x)
    {
        Vector512<double> halvings = GreaterThan(x, Create(0.41421356)) & Vector512<double>.One;
        Vector512<double> z = (x - halvings) / (x + halvings + Create(2.0)), square = z * z, fourth = square * square;
        Vector512<double> sum = Line(square, 2.0 / 17, 2.0 / 19);
        sum = MultiplyAddEstimate(fourth, sum, Line(square, 2.0 / 13, 2.0 / 15));
        sum = MultiplyAddEstimate(fourth, sum, Line(square, 2.0 / 9, 2.0 / 11));
        sum = MultiplyAddEstimate(fourth, sum, Line(square, 2.0 / 5, 2.0 / 7));
        sum = MultiplyAddEstimate(fourth, sum, Line(square, 2.0, 2.0 / 3));
        return MultiplyAddEstimate(z, sum, halvings * Log2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Line(Vector512<double> x, double constant, double slope) =>
        MultiplyAddEstimate(x, Create(slope), Create(constant));
}
