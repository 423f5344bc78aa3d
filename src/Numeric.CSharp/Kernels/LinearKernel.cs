using Wick.Numeric.Dense;
using Wick.Numeric.Kernels;

namespace Wick.Numeric;

public abstract partial class Kernel
{
    private static KernelKind LinearKind => new("linear", scales => new LinearKernel(scales));

    /// <summary>amplitude² Σ s s′ / lengthscale². It has no intercept; add <see cref="Constant"/> for one.</summary>
    public static Kernel Linear(double? lengthscale = null, double? amplitude = null, bool ard = false) =>
        LinearKind.Create(new Scales([lengthscale], amplitude, ard));

    /// <inheritdoc cref="Linear(double?, double?, bool)"/>
    public static Kernel Linear(IEnumerable<double> lengthscales, double? amplitude = null) =>
        LinearKind.Create(new Scales(lengthscales, amplitude));

    private sealed class LinearKernel(Scales scales) : NamedKernel(LinearKind, scales)
    {
        /// <summary>A shared lengthscale does nothing that the amplitude cannot, so only one is learned.</summary>
        internal override Kernel ForInputs(Block<double> inputs) =>
            Scales is { PerFeature: false, Lengthscales: [null], Amplitude: null }
                ? new LinearKernel(Scales with { Lengthscales = [Suggest(inputs, 1)[0]] })
                : base.ForInputs(inputs);

        internal override double[] Suggest(Block<double> inputs, double outputScale) =>
            [.. Scales.SuggestLengthscales(inputs, centred: false), outputScale];

        internal override int RankBound(int features) => features;

        internal override void Fill(Block<double> first, Block<double> second, Block<double> result) =>
            Product.Multiply(result, first, Weighted(second).Transposed);

        internal override double[] Diagonal(Block<double> points)
        {
            var diagonal = new double[points.Rows];
            for (int feature = 0; feature < points.Columns; feature++)
            {
                Span<double> column = points.Column(feature);
                Vectors.AddProduct(diagonal, column, column, Scales.Variance * Scales.Weight(feature));
            }

            return diagonal;
        }

        internal override void AddGradient(
            Block<double> first, Block<double> second, Block<double> weights, Span<double> gradient)
        {
            var pulled = Block<double>.Create(first.Rows, first.Columns);
            Product.Multiply(pulled, weights, Weighted(second));
            for (int feature = 0; feature < first.Columns; feature++)
            {
                double part = 2 * Vectors.Dot(first.Column(feature), pulled.Column(feature));
                gradient[Scales.IndexOf(feature)] -= part;
                gradient[^1] += part;
            }
        }

        private Block<double> Weighted(Block<double> points)
        {
            var weighted = Block<double>.Create(points.Rows, points.Columns);
            for (int feature = 0; feature < points.Columns; feature++)
            {
                double weight = Scales.Variance * Scales.Weight(feature);
                Vectors.AddScaled(weighted.Column(feature), weight, points.Column(feature));
            }

            return weighted;
        }
    }
}
