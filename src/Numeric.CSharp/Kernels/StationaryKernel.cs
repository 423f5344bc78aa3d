using System.Numerics;
using System.Runtime.CompilerServices;
using Wick.Numeric.Dense;
using static Wick.Numeric.Dense.Vectors;

namespace Wick.Numeric.Kernels;

/// <summary>A kernel that depends on the distance r in lengthscales.</summary>
/// <remarks>
/// Distances are summed from differences. A matrix product would be faster, but leaves equal points 1e-8 apart, which makes
/// the rougher kernels indefinite.
/// </remarks>
internal sealed class StationaryKernel(Profile profile, Scales scales) : Kernel(scales.Hyperparameters)
{
    /// <summary>Beyond this exponent a covariance is set to zero, before its products can become subnormal and slow.</summary>
    private const double Faded = 160;

    internal override Kernel ForInputs(Block<double> inputs) => new StationaryKernel(profile, scales.ForFeatures(inputs.Columns));

    internal override double[] Suggest(Block<double> inputs, double outputScale) =>
        scales.Suggest(inputs, outputScale, centred: true);

    internal override Kernel With(ReadOnlySpan<double> values) => new StationaryKernel(profile, scales.With(values));

    internal override void Fill(Block<double> first, Block<double> second, Block<double> result)
    {
        var column = new Column(first, scales, profile);
        for (int j = 0; j < second.Rows; j++)
        {
            column.Evaluate(second, j);
            column.Values.CopyTo(result.Column(j));
        }
    }

    internal override double[] Diagonal(Block<double> points) => [.. Enumerable.Repeat(scales.Variance, points.Rows)];

    internal override void AddGradient(Block<double> first, Block<double> second, Block<double> weights, Span<double> gradient)
    {
        var column = new Column(first, scales, profile);
        for (int j = 0; j < second.Rows; j++)
        {
            column.Evaluate(second, j);
            gradient[^1] += 2 * Vectors.Dot(column.Values, weights.Column(j));
            Vectors.Multiply(column.Slopes, column.Slopes, weights.Column(j), 1);
            for (int feature = 0; feature < (scales.PerFeature ? first.Columns : 1); feature++)
            {
                if (scales.PerFeature)
                {
                    column.Measure(second, j, feature, feature + 1);
                }

                gradient[feature] += Vectors.Dot(column.Slopes, column.Squares);
            }
        }
    }

    /// <summary>The covariances of many points with one, in buffers padded to whole vectors.</summary>
    private sealed class Column(Block<double> points, Scales scales, Profile profile)
    {
        private readonly double[] weights = [.. Enumerable.Range(0, points.Columns).Select(scales.Weight)];
        private readonly double[] squares = new double[points.Rows + Vector<double>.Count - 1];
        private readonly double[] values = new double[points.Rows + Vector<double>.Count - 1];
        private readonly double[] slopes = new double[points.Rows + Vector<double>.Count - 1];

        /// <summary>r², or the part of it last measured.</summary>
        public Span<double> Squares => squares.AsSpan(0, points.Rows);

        public Span<double> Values => values.AsSpan(0, points.Rows);

        /// <summary>−2 ∂k / ∂r², which times a feature's part of r² is ∂k / ∂ log lengthscale.</summary>
        public Span<double> Slopes => slopes.AsSpan(0, points.Rows);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Evaluate(Block<double> others, int j)
        {
            Measure(others, j, 0, points.Columns);
            Span<Vector<double>> square = AsVectors(squares), value = AsVectors(values), slope = AsVectors(slopes);
            Vector<double> one = Vector<double>.One, variance = new(scales.Variance), faded = new(Faded);
            double stretch = profile == Profile.Matern32 ? 3 : profile == Profile.Matern52 ? 5 : 1;
            for (int i = 0; i < square.Length; i++)
            {
                Vector<double> u = profile == Profile.SquaredExponential
                    ? square[i] * 0.5
                    : Vector.SquareRoot(square[i] * stretch);
                u = Vector.Min(u, faded);
                Vector<double> decay = Vector.ConditionalSelect(Vector.LessThan(u, faded), variance * Vector.Exp(-u), default);
                (value[i], slope[i]) = profile switch
                {
                    Profile.SquaredExponential => (decay, decay),
                    Profile.Exponential => (decay, Vector.ConditionalSelect(Vector.GreaterThan(u, default), decay / u, default)),
                    Profile.Matern32 => ((one + u) * decay, decay * 3),
                    _ => ((one + u + u * u / 3) * decay, (one + u) * decay * (5.0 / 3)),
                };
            }
        }

        /// <summary>Sums the squared distances from row j of <paramref name="others"/> over a range of features.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Measure(Block<double> others, int j, int from, int to)
        {
            Array.Clear(squares);
            Span<Vector<double>> sums = AsVectors(squares);
            for (int feature = from; feature < to; feature++)
            {
                Span<double> coordinates = points.Column(feature);
                Span<Vector<double>> whole = AsVectors(coordinates);
                double own = others[j, feature], weight = weights[feature];
                Vector<double> centre = new(own), scale = new(weight);
                for (int i = 0; i < whole.Length; i++)
                {
                    Vector<double> difference = whole[i] - centre;
                    sums[i] = Vector.MultiplyAddEstimate(difference * difference, scale, sums[i]);
                }

                for (int i = whole.Length * Vector<double>.Count; i < coordinates.Length; i++)
                {
                    double difference = coordinates[i] - own;
                    squares[i] = double.MultiplyAddEstimate(difference * difference, weight, squares[i]);
                }
            }
        }
    }
}
