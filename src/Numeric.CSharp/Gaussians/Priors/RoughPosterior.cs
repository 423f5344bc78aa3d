using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians.Priors;

/// <summary>
/// The correlations of a rough q, in single precision, for Newton's steps. They lie above the diagonal of the block
/// that holds W, which further sweeps leave alone: what is below the diagonal of ρ's column j, in column N − 1 − j.
/// </summary>
internal sealed class RoughPosterior : Posterior
{
    private const int PanelWidth = 240;

    private readonly Block<float> entries;

    /// <summary>ρ is −Wᵀ W between scales 1 / (σ d), as no site is negative.</summary>
    public RoughPosterior(Combination state, Block<float> inverse, double[] root)
        : base(state)
    {
        entries = inverse;
        double[] scale = state.InverseDeviations();
        for (int i = 0; i < Size; i++)
        {
            scale[i] /= root[i];
        }

        var panels = Block<float>.Create(Size, PanelWidth);
        for (int first = 0; first < Size; first += PanelWidth)
        {
            int start = first, rest = Size - first, width = Math.Min(PanelWidth, rest);
            Block<float> trailing = inverse.Slice(first, first, rest, rest), panel = panels.Slice(0, 0, rest, width);
            Product.MultiplyPacked(
                panel, trailing.Transposed, trailing.Slice(0, 0, rest, width), 1, false,
                Shape.LowerC | Shape.UpperA | Shape.LowerB);
            Workers.ForRanges(width, 60, 20.0 * rest * width, (from, to) =>
            {
                var scratch = new double[rest];
                for (int k = from, j = start + from; k < to; k++, j++)
                {
                    Span<double> column = Precision.Widen(panel.Column(k)[(k + 1)..], scratch);
                    Vectors.Multiply(column, column, scale.AsSpan(j + 1), -scale[j]);
                    Precision.Narrow(column, Below(j));
                }
            });
        }
    }

    public override PowerSums SumPowers(double[]?[] weights, CancellationToken cancellationToken)
    {
        var sums = new double[weights.Length <= 3 ? weights.Length : throw OnlyForSteps()][];
        for (int exponent = 0; exponent < sums.Length; exponent++)
        {
            sums[exponent] = weights[exponent] is { } vector ? SumPower(exponent, vector) : [];
        }

        return new PowerSums(sums);
    }

    protected override Block<double> FormCorrelation() => throw OnlyForSteps();

    private static NotSupportedException OnlyForSteps() => new("A rough posterior gives only sums of ρ and ρ².");

    private Span<float> Below(int j) => entries.Column(Size - 1 - j)[..(Size - 1 - j)];

    private double[] SumPower(int exponent, double[] weights) => TrianglePass.Sum(Size, (j, scratch, sums) =>
    {
        Span<double> below = Precision.Widen(Below(j), scratch[1..]);
        if (exponent > 1)
        {
            Vectors.Multiply(below, below, below, 1);
        }

        scratch[0] = SelfCorrelation(j);
        TrianglePass.AddSymmetric(scratch[..(Size - j)], weights.AsSpan(j), sums);
    });
}
