using Wick.Numeric.Dense;

namespace Wick.Numeric.Kernels;

/// <summary>The sum or the product of two kernels.</summary>
internal sealed class CombinedKernel(Kernel left, Kernel right, bool isProduct)
    : Kernel([.. left.Hyperparameters, .. right.Hyperparameters])
{
    private const string Sum = "sum";

    public override string Kind => isProduct ? "product" : Sum;

    public override IReadOnlyList<Kernel> Terms => isProduct ? [this] : [.. left.Terms, .. right.Terms];

    public override IReadOnlyList<Kernel> Leaves => [.. left.Leaves, .. right.Leaves];

    internal override bool IsTrusted => left.IsTrusted && right.IsTrusted;

    private int Split => left.Hyperparameters.Count;

    /// <summary>Both operators bind to the left, and brackets keep any other grouping.</summary>
    internal override string Print(KernelNotation notation)
    {
        string Side(Kernel side, bool bracketed) => bracketed ? $"({side.Print(notation)})" : side.Print(notation);
        string first = Side(left, isProduct && left.Kind == Sum);
        return $"{first} {(isProduct ? '*' : '+')} {Side(right, right.Kind == Sum || right.Kind == Kind)}";
    }

    internal override Kernel Restricted(int[] columns) =>
        new CombinedKernel(left.Restricted(columns), right.Restricted(columns), isProduct);

    internal override Kernel WithScales(Func<Scales, Scales> change) =>
        new CombinedKernel(left.WithScales(change), right.WithScales(change), isProduct);

    internal override Kernel ForInputs(Block<double> inputs) =>
        new CombinedKernel(left.ForInputs(inputs), right.ForInputs(inputs), isProduct);

    /// <summary>The right side of a sum starts smaller, so that two equal kernels can learn different things.</summary>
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

    internal override void AddGradient(
        Block<double> first, Block<double> second, Block<double> weights, Span<double> gradient)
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
