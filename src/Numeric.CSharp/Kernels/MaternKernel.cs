using System.Numerics;
using System.Runtime.CompilerServices;
using Wick.Numeric.Kernels;

namespace Wick.Numeric;

public abstract partial class Kernel
{
    private static KernelKind ExponentialKind =>
        new("exponential", scales => new MaternKernel(ExponentialKind, 1, scales));

    private static KernelKind Matern32Kind => new("matern32", scales => new MaternKernel(Matern32Kind, 3, scales));

    private static KernelKind Matern52Kind => new("matern52", scales => new MaternKernel(Matern52Kind, 5, scales));

    /// <summary>amplitude² exp(−r), which is Matérn 1/2.</summary>
    public static Kernel Exponential(double? lengthscale = null, double? amplitude = null, bool ard = false) =>
        ExponentialKind.Create(new Scales([lengthscale], amplitude, ard));

    /// <inheritdoc cref="Exponential(double?, double?, bool)"/>
    public static Kernel Exponential(IEnumerable<double> lengthscales, double? amplitude = null) =>
        ExponentialKind.Create(new Scales(lengthscales, amplitude));

    /// <summary>amplitude² (1 + √3 r) exp(−√3 r).</summary>
    public static Kernel Matern32(double? lengthscale = null, double? amplitude = null, bool ard = false) =>
        Matern32Kind.Create(new Scales([lengthscale], amplitude, ard));

    /// <inheritdoc cref="Matern32(double?, double?, bool)"/>
    public static Kernel Matern32(IEnumerable<double> lengthscales, double? amplitude = null) =>
        Matern32Kind.Create(new Scales(lengthscales, amplitude));

    /// <summary>amplitude² (1 + √5 r + 5r²/3) exp(−√5 r).</summary>
    public static Kernel Matern52(double? lengthscale = null, double? amplitude = null, bool ard = false) =>
        Matern52Kind.Create(new Scales([lengthscale], amplitude, ard));

    /// <inheritdoc cref="Matern52(double?, double?, bool)"/>
    public static Kernel Matern52(IEnumerable<double> lengthscales, double? amplitude = null) =>
        Matern52Kind.Create(new Scales(lengthscales, amplitude));

    /// <summary>The Matérn kernel of smoothness <paramref name="halves"/> / 2.</summary>
    private sealed class MaternKernel(KernelKind kind, int halves, Scales scales) : StationaryKernel(kind, scales)
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        protected override void Profile(
            ReadOnlySpan<Vector<double>> squares, Span<Vector<double>> values, Span<Vector<double>> slopes)
        {
            Vector<double> one = Vector<double>.One, variance = new(Scales.Variance), largest = new(LargestExponent);
            for (int i = 0; i < squares.Length; i++)
            {
                Vector<double> u = Vector.Min(Vector.SquareRoot(squares[i] * (double)halves), largest);
                Vector<double> decay = Decay(u, variance);
                (values[i], slopes[i]) = halves switch
                {
                    1 => (decay, Vector.ConditionalSelect(Vector.GreaterThan(u, default), decay / u, default)),
                    3 => ((one + u) * decay, decay * 3),
                    _ => ((one + u + u * u / 3) * decay, (one + u) * decay * (5.0 / 3)),
                };
            }
        }
    }
}
