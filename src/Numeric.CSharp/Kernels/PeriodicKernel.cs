using Wick.Numeric.Dense;
using Wick.Numeric.Kernels;

namespace Wick.Numeric;

public abstract partial class Kernel
{
    internal const string Period = "period";

    private static KernelKind PeriodicKind => new("periodic", scales => new PeriodicKernel(scales), Period);

    /// <summary>
    /// amplitude² exp(−2 Σ sin²(π (s − s′) / period) / lengthscale²), summed over the features. The lengthscale has
    /// no unit: near 1 a period has one smooth bump, and below that it has more detail.
    /// </summary>
    public static Kernel Periodic(
        double? period = null, double? lengthscale = null, double? amplitude = null, bool ard = false) =>
        PeriodicKind.Create(new Scales([lengthscale], amplitude, ard, period));

    /// <summary>The squared exponential of points that are wound onto a unit circle for each feature.</summary>
    private sealed class PeriodicKernel(Scales scales) : NamedKernel(PeriodicKind, scales)
    {
        private Kernel OnCircles => SquaredExponentialKind.Create(new Scales(
            Scales.PerFeature ? [.. Scales.Lengthscales.SelectMany(own => new[] { own, own })] : Scales.Lengthscales,
            Scales.Amplitude,
            Scales.PerFeature));

        internal override double[] Suggest(Block<double> inputs, double outputScale) =>
        [
            .. Scales.Lengthscales.Select(_ => Math.Sqrt(inputs.Columns)),
            Scales.SuggestLengthscales(inputs, centred: true).Average() / Math.Sqrt(inputs.Columns),
            outputScale,
        ];

        internal override void Fill(Block<double> first, Block<double> second, Block<double> result) =>
            OnCircles.Fill(Wind(first), Wind(second), result);

        internal override void AddGradient(
            Block<double> first, Block<double> second, Block<double> weights, Span<double> gradient)
        {
            Kernel inner = OnCircles;
            Block<double> left = Wind(first), right = Wind(second), values = inner.Evaluate(left, right);
            var slopes = new double[inner.Hyperparameters.Count];
            inner.AddGradient(left, right, weights, slopes);
            gradient[^1] += slopes[^1];
            for (int k = 0; k < slopes.Length - 1; k++)
            {
                gradient[k / 2] += slopes[k];
            }

            // ∂k / ∂ log period = k Σ θ sin θ / lengthscale², with θ = 2π (s − s′) / period.
            for (int j = 0; j < second.Rows; j++)
            {
                Span<double> weighted = values.Column(j);
                Vectors.Multiply(weighted, weighted, weights.Column(j), Math.Tau / Scales.Shape!.Value);
                for (int feature = 0; feature < first.Columns; feature++)
                {
                    Span<double> sines = left.Column(2 * feature), cosines = left.Column(2 * feature + 1);
                    Span<double> coordinates = first.Column(feature);
                    double sine = right[j, 2 * feature], cosine = right[j, 2 * feature + 1];
                    double own = second[j, feature], sum = 0;
                    for (int i = 0; i < weighted.Length; i++)
                    {
                        sum += weighted[i] * (coordinates[i] - own) * (sines[i] * cosine - cosines[i] * sine);
                    }

                    gradient[^2] += Scales.Weight(feature) * sum;
                }
            }
        }

        private Block<double> Wind(Block<double> points)
        {
            var wound = Block<double>.Create(points.Rows, 2 * points.Columns);
            double period = Scales.Shape!.Value;
            for (int feature = 0; feature < points.Columns; feature++)
            {
                for (int i = 0; i < points.Rows; i++)
                {
                    // The remainder is exact, so a point many periods from zero keeps its phase.
                    double x = points[i, feature];
                    (wound[i, 2 * feature], wound[i, 2 * feature + 1]) =
                        double.SinCosPi(2 * Math.FusedMultiplyAdd(-Math.Round(x / period), period, x) / period);
                }
            }

            return wound;
        }
    }
}
