using Wick.Numeric.Dense;

namespace Wick.Numeric.Kernels;

/// <summary>The sum or the product of two kernels.</summary>
internal sealed class CombinedKernel(Kernel left, Kernel right, bool isProduct)
    : Kernel([.. left.Hyperparameters, .. right.Hyperparameters])
{
    internal override bool IsTrusted => left.IsTrusted && right.IsTrusted;

    private int Split => left.Hyperparameters.Count;

    internal override Kernel ForInputs(Block<double> inputs) =>
        new CombinedKernel(left.ForInputs(inputs), right.ForInputs(inputs), isProduct);

    /// <summary>The right side of a sum starts a little smaller, so that two equal kernels can learn different things.</summary>
    internal override double[] Suggest(Block<double> inputs, double outputScale) =>
        [.. left.Suggest(inputs, outputScale), .. right.Suggest(inputs, isProduct ? 1 : outputScale / 2)];

    internal override Kernel With(ReadOnlySpan<double> values) =>
        new CombinedKernel(left.With(values[..Split]), right.With(values[Split..]), isProduct);

    internal override int RankBound(int features)
    {
        long a = left.RankBound(features), b = right.RankBound(features);
        return (int)Math.Min(a == 0 || b == 0 ? 0 : isProduct ? a * b : a + b, int.MaxValue);
    }

    internal override void Fill(Block<double> first, Block<double> second, Block<double> result)
    {
        left.Fill(first, second, result);
        Block<double> other = right.Evaluate(first, second);
        for (int j = 0; j < result.Columns; j++)
        {
            if (isProduct)
            {
                Vectors.Multiply(result.Column(j), result.Column(j), other.Column(j), 1);
            }
            else
            {
                Vectors.AddScaled(result.Column(j), 1, other.Column(j));
            }
        }
    }

    internal override double[] Diagonal(Block<double> points) =>
        [.. left.Diagonal(points).Zip(right.Diagonal(points), (a, b) => isProduct ? a * b : a + b)];

    internal override void AddGradient(Block<double> first, Block<double> second, Block<double> weights, Span<double> gradient)
    {
        Block<double> Times(Kernel other)
        {
            Block<double> product = other.Evaluate(first, second);
            for (int j = 0; j < product.Columns; j++)
            {
                Vectors.Multiply(product.Column(j), product.Column(j), weights.Column(j), 1);
            }

            return product;
        }

        left.AddGradient(first, second, isProduct ? Times(right) : weights, gradient[..Split]);
        right.AddGradient(first, second, isProduct ? Times(left) : weights, gradient[Split..]);
    }
}
