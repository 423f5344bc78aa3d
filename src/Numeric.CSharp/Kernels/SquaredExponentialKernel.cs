using System.Numerics;
using System.Runtime.CompilerServices;
using Wick.Numeric.Kernels;

namespace Wick.Numeric;

public abstract partial class Kernel
{
    private static KernelKind SquaredExponentialKind => new("se", scales => new SquaredExponentialKernel(scales));

    /// <summary>amplitude² exp(−r²/2), where r is the distance in lengthscales.</summary>
    public static Kernel SquaredExponential(double? lengthscale = null, double? amplitude = null, bool ard = false) =>
        SquaredExponentialKind.Create(new Scales([lengthscale], amplitude, ard));

    /// <inheritdoc cref="SquaredExponential(double?, double?, bool)"/>
    public static Kernel SquaredExponential(IEnumerable<double> lengthscales, double? amplitude = null) =>
        SquaredExponentialKind.Create(new Scales(lengthscales, amplitude));

    private sealed class SquaredExponentialKernel(Scales scales) : StationaryKernel(SquaredExponentialKind, scales)
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        protected override void Profile(
            ReadOnlySpan<Vector<double>> squares, Span<Vector<double>> values, Span<Vector<double>> slopes)
        {
            Vector<double> variance = new(Scales.Variance);
            for (int i = 0; i < squares.Length; i++)
            {
                values[i] = slopes[i] = Decay(squares[i] * 0.5, variance);
            }
        }
    }
}
