using System.Numerics;
using System.Runtime.CompilerServices;
using Wick.Numeric.Dense;
using Wick.Numeric.Special;
using static Wick.Numeric.Dense.Vectors;

namespace Wick.Numeric.Kernels;

/// <summary>A kernel that depends on the distance r in lengthscales.</summary>
/// <remarks>
/// Distances are summed from differences. A matrix product would be faster, but leaves equal points 1e-8 apart, which
/// makes the rougher kernels indefinite.
/// </remarks>
internal abstract class StationaryKernel(KernelKind kind, Scales scales) : NamedKernel(kind, scales)
{
    /// <summary>Beyond this exponent a covariance is zero, before its products can become subnormal and slow.</summary>
    protected const double LargestExponent = 160;

    internal override double[] Suggest(Block<double> inputs, double outputScale) =>
        [.. Scales.SuggestLengthscales(inputs, centred: true), outputScale];

    internal sealed override void Fill(Block<double> first, Block<double> second, Block<double> result)
    {
        var column = new Column(first, this);
        for (int j = 0; j < second.Rows; j++)
        {
            column.Evaluate(second, j);
            column.Values.CopyTo(result.Column(j));
        }
    }

    internal sealed override void AddGradient(
        Block<double> first, Block<double> second, Block<double> weights, Span<double> gradient)
    {
        var column = new Column(first, this);
        for (int j = 0; j < second.Rows; j++)
        {
            column.Evaluate(second, j);
            gradient[^1] += 2 * Dot(column.Values, weights.Column(j));
            if (Scales.Shape is not null)
            {
                gradient[^2] += ShapeSlope(column.Squares, column.Values, weights.Column(j));
            }

            Multiply(column.Slopes, column.Slopes, weights.Column(j), 1);
            for (int feature = 0; feature < (Scales.PerFeature ? first.Columns : 1); feature++)
            {
                if (Scales.PerFeature)
                {
                    column.Measure(second, j, feature, feature + 1);
                }

                gradient[feature] += Dot(column.Slopes, column.Squares);
            }
        }
    }

    /// <summary>variance × exp(−exponent).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static Vector<double> Decay(Vector<double> exponent, Vector<double> variance)
    {
        Vector<double> largest = new(LargestExponent);
        return Vector.ConditionalSelect(
            Vector.LessThan(exponent, largest),
            variance * VectorFunctions.BoundedExp(-Vector.MinNative(exponent, largest)), default);
    }

    /// <summary>Writes k and −2 ∂k / ∂r² at each r².</summary>
    protected abstract void Profile(
        ReadOnlySpan<Vector<double>> squares, Span<Vector<double>> values, Span<Vector<double>> slopes);

    /// <summary>Σ weight × ∂k / ∂ log shape, for a kernel that has a shape.</summary>
    protected virtual double ShapeSlope(
        ReadOnlySpan<double> squares, ReadOnlySpan<double> values, ReadOnlySpan<double> weights) => 0;

    /// <summary>The covariances of many points with one, in buffers padded to whole vectors.</summary>
    private sealed class Column(Block<double> points, StationaryKernel kernel)
    {
        private readonly double[] weights = [.. Enumerable.Range(0, points.Columns).Select(kernel.Scales.Weight)];
        private readonly double[] squares = new double[points.Rows + Vector<double>.Count - 1];
        private readonly double[] values = new double[points.Rows + Vector<double>.Count - 1];
        private readonly double[] slopes = new double[points.Rows + Vector<double>.Count - 1];

        /// <summary>r², or the part of it last measured.</summary>
        public Span<double> Squares => squares.AsSpan(0, points.Rows);

        public Span<double> Values => values.AsSpan(0, points.Rows);

        /// <summary>−2 ∂k / ∂r², which times a feature's part of r² is ∂k / ∂ log lengthscale.</summary>
        public Span<double> Slopes => slopes.AsSpan(0, points.Rows);

        public void Evaluate(Block<double> others, int j)
        {
            Measure(others, j, 0, points.Columns);
            kernel.Profile(AsVectors(squares), AsVectors(values), AsVectors(slopes));
        }

        /// <summary>Sums the squared distances from row j of the others over a range of features.</summary>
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
