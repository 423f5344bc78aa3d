using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Wick.Numeric.Dense;

/// <summary>
/// Sums over vectors. Short ones take a plain loop, which is precompiled, so that a small problem never waits for the
/// JIT.
/// </summary>
internal static class Vectors
{
    /// <summary>A multiple of two vectors at every width.</summary>
    private const int Short = 16;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        int done = x.Length - x.Length % Short;
        double sum = done == 0 ? 0 : DotOfWholeVectors(x[..done], y[..done]);
        for (int i = done; i < x.Length; i++)
        {
            sum += x[i] * y[i];
        }

        return sum;
    }

    /// <summary>y ← y + scale x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Span<double> y, double scale, ReadOnlySpan<double> x)
    {
        for (int i = x.Length < Short ? 0 : AddScaledWholeVectors(y, scale, x); i < x.Length; i++)
        {
            y[i] += scale * x[i];
        }
    }

    /// <summary>result ← scale x y, entry by entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Multiply(Span<double> result, ReadOnlySpan<double> x, ReadOnlySpan<double> y, double scale)
    {
        int done = x.Length < Short ? 0 : MultiplyWholeVectors(result, x, y, scale, accumulate: false);
        for (int i = done; i < x.Length; i++)
        {
            result[i] = x[i] * y[i] * scale;
        }
    }

    /// <summary>result ← result + scale x y, entry by entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(Span<double> result, ReadOnlySpan<double> x, ReadOnlySpan<double> y, double scale)
    {
        int done = x.Length < Short ? 0 : MultiplyWholeVectors(result, x, y, scale, accumulate: true);
        for (int i = done; i < x.Length; i++)
        {
            result[i] += x[i] * y[i] * scale;
        }
    }

    public static void Scale(Span<double> values, double scale)
    {
        foreach (ref double value in values)
        {
            value *= scale;
        }
    }

    /// <summary>Adds sign × the squared length of each row.</summary>
    public static void AddSquares(Span<double> sums, Block<double> rows, double sign)
    {
        for (int k = 0; k < rows.Columns; k++)
        {
            AddProduct(sums, rows.Column(k), rows.Column(k), sign);
        }
    }

    /// <summary>The whole vectors at the start of a span.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<double>> AsVectors(Span<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values);

    public static double MaxMagnitude(ReadOnlySpan<double> x)
    {
        double largest = 0;
        foreach (double value in x)
        {
            largest = double.MaxNative(largest, Math.Abs(value));
        }

        return largest;
    }

    public static double Sum(ReadOnlySpan<double> x)
    {
        double sum = 0;
        foreach (double value in x)
        {
            sum += value;
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double DotOfWholeVectors(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        var left = MemoryMarshal.Cast<double, Vector<double>>(x);
        var right = MemoryMarshal.Cast<double, Vector<double>>(y);
        Vector<double> even = default, odd = default;
        for (int i = 0; i < left.Length; i += 2)
        {
            even = Vector.MultiplyAddEstimate(left[i], right[i], even);
            odd = Vector.MultiplyAddEstimate(left[i + 1], right[i + 1], odd);
        }

        return Vector.Sum(even + odd);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int AddScaledWholeVectors(Span<double> y, double scale, ReadOnlySpan<double> x)
    {
        var source = MemoryMarshal.Cast<double, Vector<double>>(x);
        var target = MemoryMarshal.Cast<double, Vector<double>>(y);
        var factor = new Vector<double>(scale);
        for (int i = 0; i < source.Length; i++)
        {
            target[i] = Vector.MultiplyAddEstimate(source[i], factor, target[i]);
        }

        return source.Length * Vector<double>.Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int MultiplyWholeVectors(
        Span<double> result, ReadOnlySpan<double> x, ReadOnlySpan<double> y, double scale, bool accumulate)
    {
        var left = MemoryMarshal.Cast<double, Vector<double>>(x);
        var right = MemoryMarshal.Cast<double, Vector<double>>(y);
        var target = MemoryMarshal.Cast<double, Vector<double>>(result);
        var factor = new Vector<double>(scale);
        for (int i = 0; i < left.Length; i++)
        {
            target[i] = Vector.MultiplyAddEstimate(left[i] * right[i], factor, accumulate ? target[i] : default);
        }

        return left.Length * Vector<double>.Count;
    }
}
