using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wick.Numeric.Dense;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Wick.Numeric.Special;

/// <summary>
/// exp and log(1 + x) on the narrow ranges that quadrature needs. With no special cases they
/// take a fraction of the time of the framework's. Both are good to a few units in the last place.
/// </summary>
/// <remarks>
/// Where each wide operation is two narrow ones, the series are more than the compiler will inline. So they are written
/// for any width, and such a processor takes each half by itself. Unoptimized, every operation would be a call.
/// </remarks>
internal static class VectorFunctions
{
    private const double Log2 = 0.69314718055994531;

    /// <summary>log 2 as a part whose multiples are exact, and the rest.</summary>
    private const double Log2High = 0.693145751953125, Log2Low = 1.4286068203094173e-6;

    /// <summary>Adding 1.5 × 2⁵² rounds a double to a whole number, and leaves that in its lowest bits.</summary>
    private const double Rounder = 6755399441055744;

    private const int MantissaBits = 52;

    /// <summary>exp x for |x| ≤ 700.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> BoundedExp(Vector512<double> x) =>
        Vector512.IsHardwareAccelerated ? Exp(x) : Vector512.Create(Exp(x.GetLower()), Exp(x.GetUpper()));

    /// <inheritdoc cref="BoundedExp(Vector512{double})"/>
    [MethodImpl(AggressiveInlining)]
    public static Vector<double> BoundedExp(Vector<double> x) =>
        Vector<double>.Count == Vector256<double>.Count ? Exp(x.AsVector256()).AsVector() : Vector.Exp(x);

    /// <summary>log x for a finite x above 1e-300, to the last place of the larger of 1 and itself.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector<double> BoundedLog(Vector<double> x)
    {
        if (Vector<double>.Count != Vector256<double>.Count)
        {
            return Vector.Log(x);
        }

        // x = 2ⁿ (1 + fraction), and n is read as the lowest bits of the rounder.
        Vector256<long> bits = x.AsVector256().AsInt64(), one = Vector256<double>.One.AsInt64();
        Vector256<double> fraction = ((bits & Vector256.Create((1L << MantissaBits) - 1)) | one).AsDouble();
        Vector256<double> n = ((bits >>> MantissaBits) + Vector256.Create(Rounder).AsInt64()).AsDouble();
        return (UnitLog1P(fraction - Vector256<double>.One) + (n - Vector256.Create(Rounder + 1023)) * Log2).AsVector();
    }

    /// <summary>log(1 + exp x) for −700 ≤ x ≤ 0.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> Log1PExp(Vector512<double> x) => Vector512.IsHardwareAccelerated
        ? UnitLog1P(Exp(x))
        : Vector512.Create(UnitLog1P(Exp(x.GetLower())), UnitLog1P(Exp(x.GetUpper())));

    // Multiplying by 2ⁿ, rather than adding to the exponent, passes a NaN on.
    [MethodImpl(AggressiveInlining)]
    private static Vector512<double> Exp(Vector512<double> x) =>
        Series<Lanes512<double>, Vector512<double>>.ReducedExp(x, out Vector512<double> n)
        * (Vector512<double>.One.AsInt64() + (n.AsInt64() << MantissaBits)).AsDouble();

    [MethodImpl(AggressiveInlining)]
    private static Vector256<double> Exp(Vector256<double> x) =>
        Series<Lanes256<double>, Vector256<double>>.ReducedExp(x, out Vector256<double> n)
        * (Vector256<double>.One.AsInt64() + (n.AsInt64() << MantissaBits)).AsDouble();

    /// <summary>log(1 + x) for 0 ≤ x ≤ 1: 2 artanh(x / (2 + x)), or above √2 − 1 the same about x = 1.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Vector512<double> UnitLog1P(Vector512<double> x)
    {
        Vector512<double> halvings = Vector512.GreaterThan(x, Vector512.Create(0.41421356)) & Vector512<double>.One;
        return Series<Lanes512<double>, Vector512<double>>.TwiceArtanh(
            (x - halvings) / (x + halvings + Vector512.Create(2.0)), plus: halvings * Log2);
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector256<double> UnitLog1P(Vector256<double> x)
    {
        Vector256<double> halvings = Vector256.GreaterThan(x, Vector256.Create(0.41421356)) & Vector256<double>.One;
        return Series<Lanes256<double>, Vector256<double>>.TwiceArtanh(
            (x - halvings) / (x + halvings + Vector256.Create(2.0)), plus: halvings * Log2);
    }

    private static class Series<TLanes, TVector>
        where TLanes : struct, ILanes<TVector, double>
        where TVector : unmanaged
    {
        /// <summary>The Taylor series of exp(x − n log 2), for the nearest n, which is in the lowest bits.</summary>
        [MethodImpl(AggressiveInlining | AggressiveOptimization)]
        public static TVector ReducedExp(TVector x, out TVector rounded)
        {
            rounded = Line(x, Rounder, 1 / Log2);
            TVector n = Line(rounded, -Rounder, 1), r = TLanes.MultiplyAdd(n, TLanes.Broadcast(-Log2High), x);
            r = TLanes.MultiplyAdd(n, TLanes.Broadcast(-Log2Low), r);
            TVector square = TLanes.Multiply(r, r), sum = TLanes.Broadcast(1.0 / 479001600);
            sum = TLanes.MultiplyAdd(square, sum, Line(r, 1.0 / 3628800, 1.0 / 39916800));
            sum = TLanes.MultiplyAdd(square, sum, Line(r, 1.0 / 40320, 1.0 / 362880));
            sum = TLanes.MultiplyAdd(square, sum, Line(r, 1.0 / 720, 1.0 / 5040));
            sum = TLanes.MultiplyAdd(square, sum, Line(r, 1.0 / 24, 1.0 / 120));
            sum = TLanes.MultiplyAdd(square, sum, Line(r, 1.0 / 2, 1.0 / 6));
            return Line(TLanes.MultiplyAdd(square, sum, r), 1, 1);
        }

        [MethodImpl(AggressiveInlining | AggressiveOptimization)]
        public static TVector TwiceArtanh(TVector z, TVector plus)
        {
            TVector square = TLanes.Multiply(z, z), fourth = TLanes.Multiply(square, square);
            TVector sum = Line(square, 2.0 / 17, 2.0 / 19);
            sum = TLanes.MultiplyAdd(fourth, sum, Line(square, 2.0 / 13, 2.0 / 15));
            sum = TLanes.MultiplyAdd(fourth, sum, Line(square, 2.0 / 9, 2.0 / 11));
            sum = TLanes.MultiplyAdd(fourth, sum, Line(square, 2.0 / 5, 2.0 / 7));
            sum = TLanes.MultiplyAdd(fourth, sum, Line(square, 2.0, 2.0 / 3));
            return TLanes.MultiplyAdd(z, sum, plus);
        }

        [MethodImpl(AggressiveInlining)]
        private static TVector Line(TVector x, double constant, double slope) =>
            TLanes.MultiplyAdd(x, TLanes.Broadcast(slope), TLanes.Broadcast(constant));
    }
}
