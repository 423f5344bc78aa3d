using Wick.Numeric.Dense;
using Wick.Numeric.Kernels;

namespace Wick.Numeric;

public abstract partial class Kernel
{
    private static KernelKind ConstantKind =>
        new("constant", scales => new ConstantKernel(scales), HasLengthscale: false);

    /// <summary>amplitude² for every pair of points: an unknown offset.</summary>
    public static Kernel Constant(double? amplitude = null) => ConstantKind.Create(new Scales([], amplitude, false));

    private sealed class ConstantKernel(Scales scales) : NamedKernel(ConstantKind, scales)
    {
        internal override double[] Suggest(Block<double> inputs, double outputScale) => [outputScale];

        internal override int RankBound(int features) => 1;

        internal override void Fill(Block<double> first, Block<double> second, Block<double> result)
        {
            for (int j = 0; j < result.Columns; j++)
            {
                result.Column(j).Fill(Scales.Variance);
            }
        }

        internal override void AddGradient(
            Block<double> first, Block<double> second, Block<double> weights, Span<double> gradient)
        {
            for (int j = 0; j < weights.Columns; j++)
            {
                gradient[0] += 2 * Scales.Variance * Vectors.Sum(weights.Column(j));
            }
        }
    }
}
