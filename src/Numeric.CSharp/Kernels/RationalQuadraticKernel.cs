using System.Numerics;
using System.Runtime.CompilerServices;
using Wick.Numeric.Dense;
using Wick.Numeric.Kernels;

namespace Wick.Numeric;

public abstract partial class Kernel
{
    private static KernelKind RationalQuadraticKind =>
        new("rq", scales => new RationalQuadraticKernel(scales), Shape: "alpha");

    /// <summary>amplitude² (1 + r² / 2α)^−α: a mixture of squared exponentials of many lengthscales.</summary>
    public static Kernel RationalQuadratic(
        double? lengthscale = null, double? alpha = null, double? amplitude = null, bool ard = false) =>
        RationalQuadraticKind.Create(new Scales([lengthscale], amplitude, ard, alpha));

    private sealed class RationalQuadraticKernel(Scales scales) : StationaryKernel(RationalQuadraticKind, scales)
    {
        /// <summary>Keeps r² / 2α finite where a tiny lengthscale makes r² overflow.</summary>
        private const double LargestRatio = 1e300;

        private double Alpha => Scales.Shape!.Value;

        internal override double[] Suggest(Block<double> inputs, double outputScale) =>
            [.. Scales.SuggestLengthscales(inputs, centred: true), 1, outputScale];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        protected override void Profile(
            ReadOnlySpan<Vector<double>> squares, Span<Vector<double>> values, Span<Vector<double>> slopes)
        {
            Vector<double> one = Vector<double>.One, variance = new(Scales.Variance);
            double alpha = Alpha;
            for (int i = 0; i < squares.Length; i++)
            {
                // log(1 + u), with the rounding of the sum put back, since a large α magnifies it.
                Vector<double> u = Vector.Min(squares[i] / (2 * alpha), new(LargestRatio)), sum = one + u;
                values[i] = Decay((Vector.Log(sum) + (u - (sum - one)) / sum) * alpha, variance);
                slopes[i] = values[i] / sum;
            }
        }

        protected override double ShapeSlope(
            ReadOnlySpan<double> squares, ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
        {
            double alpha = Alpha, sum = 0;
            for (int i = 0; i < squares.Length; i++)
            {
                double u = Math.Min(squares[i] / (2 * alpha), LargestRatio);
                sum += weights[i] * values[i] * (u / (1 + u) - Math.Log(1 + u));
            }

            return alpha * sum;
        }
    }
}
