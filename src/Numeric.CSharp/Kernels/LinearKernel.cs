using Wick.Numeric.Dense;

namespace Wick.Numeric.Kernels;

/// <summary>amplitude² Σ s s′ / lengthscale².</summary>
internal sealed class LinearKernel(Scales scales) : Kernel(scales.Hyperparameters)
{
    /// <summary>A shared lengthscale does nothing that the amplitude cannot, so only one of the two is learned.</summary>
    internal override Kernel ForInputs(Block<double> inputs) => new LinearKernel(
        scales is { PerFeature: false, Lengthscales: [null], Amplitude: null }
            ? scales with { Lengthscales = [Suggest(inputs, 1)[0]] }
            : scales.ForFeatures(inputs.Columns));

    internal override double[] Suggest(Block<double> inputs, double outputScale) =>
        scales.Suggest(inputs, outputScale, centred: false);

    internal override Kernel With(ReadOnlySpan<double> values) => new LinearKernel(scales.With(values));

    internal override int RankBound(int features) => features;

    internal override void Fill(Block<double> first, Block<double> second, Block<double> result) =>
        Product.Multiply(result, first, Weighted(second).Transposed);

    internal override double[] Diagonal(Block<double> points)
    {
        var diagonal = new double[points.Rows];
        for (int feature = 0; feature < points.Columns; feature++)
        {
            Span<double> column = points.Column(feature);
            Vectors.AddProduct(diagonal, column, column, scales.Variance * scales.Weight(feature));
        }

        return diagonal;
    }

    internal override void AddGradient(Block<double> first, Block<double> second, Block<double> weights, Span<double> gradient)
    {
        var pulled = Block<double>.Create(first.Rows, first.Columns);
        Product.Multiply(pulled, weights, Weighted(second));
        for (int feature = 0; feature < first.Columns; feature++)
        {
            double part = 2 * Vectors.Dot(first.Column(feature), pulled.Column(feature));
            gradient[scales.IndexOf(feature)] -= part;
            gradient[^1] += part;
        }
    }

    private Block<double> Weighted(Block<double> points)
    {
        var weighted = Block<double>.Create(points.Rows, points.Columns);
        for (int feature = 0; feature < points.Columns; feature++)
        {
            Vectors.AddScaled(weighted.Column(feature), scales.Variance * scales.Weight(feature), points.Column(feature));
        }

        return weighted;
    }
}
