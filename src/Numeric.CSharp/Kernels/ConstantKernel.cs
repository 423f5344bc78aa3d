using Wick.Numeric.Dense;

namespace Wick.Numeric.Kernels;

/// <summary>amplitude², whatever the points.</summary>
internal sealed class ConstantKernel(double? amplitude) : Kernel([new(Amplitude, amplitude)])
{
    private double Variance => amplitude!.Value * amplitude.Value;

    internal override double[] Suggest(Block<double> inputs, double outputScale) => [outputScale];

    internal override Kernel With(ReadOnlySpan<double> values) => new ConstantKernel(values[0]);

    internal override int RankBound(int features) => 1;

    internal override void Fill(Block<double> first, Block<double> second, Block<double> result)
    {
        for (int j = 0; j < result.Columns; j++)
        {
            result.Column(j).Fill(Variance);
        }
    }

    internal override double[] Diagonal(Block<double> points) => [.. Enumerable.Repeat(Variance, points.Rows)];

    internal override void AddGradient(Block<double> first, Block<double> second, Block<double> weights, Span<double> gradient)
    {
        for (int j = 0; j < weights.Columns; j++)
        {
            gradient[0] += 2 * Variance * Vectors.Sum(weights.Column(j));
        }
    }
}
