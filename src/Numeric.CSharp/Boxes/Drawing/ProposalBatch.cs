using System.Runtime.CompilerServices;
using Wick.Numeric.Dense;
using Wick.Numeric.Sampling;

namespace Wick.Numeric.Boxes.Drawing;

/// <summary>
/// Proposals from a <see cref="Tilting"/> side by side. Those that are accepted are exact and independent.
/// </summary>
internal sealed class ProposalBatch(OrderedBox box, Tilting tilting, double df)
{
    public const int Size = 128;

    /// <summary>A scale that underflowed to zero would put its draw at infinity.</summary>
    public const double SmallestScale = 1e-150;

    private const int StepsPerPanel = 16;

    private readonly Block<double> normals = Block<double>.Create(Size, box.Steps);
    private readonly Block<double> offsets = Block<double>.Create(Size, StepsPerPanel);
    private readonly Block<double> deviations = Block<double>.Create(Size, box.Loading.Rows);
    private readonly int[] beyondPivots = [.. box.Limited.Except(box.Pivots)];
    private readonly double[] scales = new double[Size];
    private readonly double[] logChances = new double[Size];
    private readonly double[] lower = new double[Size];
    private readonly double[] upper = new double[Size];

    /// <summary>
    /// Adds the accepted x − mean, from one variable on, and returns the number that was to be expected.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Propose(SplitMix random, int firstVariable, List<double[]> accepted)
    {
        DrawScales(random);
        for (int panel = 0; panel < box.Steps; panel += StepsPerPanel)
        {
            int width = Math.Min(StepsPerPanel, box.Steps - panel);
            Array.Clear(offsets.Data);
            Product.Multiply(
                offsets.Slice(0, 0, Size, panel > 0 ? width : 0), normals.Slice(0, 0, Size, panel),
                tilting.Unit.Slice(panel, 0, width, panel).Transposed);
            for (int k = 0; k < width; k++)
            {
                DrawStep(panel + k, offsets.Column(k), random);
                for (int later = k + 1; later < width; later++)
                {
                    Vectors.AddScaled(
                        offsets.Column(later), tilting.Unit[panel + later, panel + k], normals.Column(panel + k));
                }
            }
        }

        if (box.Steps > 0)
        {
            Product.MultiplyPacked(deviations, normals, box.Loading.Transposed, 1, false, Shape.Full);
        }

        RejectOutside();
        double expected = 0;
        for (int d = 0; d < Size; d++)
        {
            double chance = Math.Exp(logChances[d]);
            expected += chance;
            if (random.NextDouble() < chance)
            {
                var point = new double[deviations.Columns - firstVariable];
                for (int i = 0; i < point.Length; i++)
                {
                    point[i] = deviations[d, firstVariable + i] / scales[d];
                }

                accepted.Add(point);
            }
        }

        return expected;
    }

    /// <summary>
    /// The χ density's exp(−ν s² / 2) lies below its tangent, which leaves a gamma to propose s from.
    /// </summary>
    private void DrawScales(SplitMix random)
    {
        Array.Fill(scales, 1);
        Array.Fill(logChances, -tilting.Bound);
        for (int d = 0; d < Size && double.IsFinite(df); d++)
        {
            scales[d] = Math.Max(random.NextGamma(df, df * tilting.Scale - tilting.ScaleSlope), SmallestScale);
            double gap = scales[d] - tilting.Scale;
            logChances[d] -= gap * (tilting.ScaleSlope + df * gap / 2);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawStep(int step, Span<double> offset, SplitMix random)
    {
        double shift = tilting.Shift[step], low = tilting.Lower[step], high = tilting.Upper[step];
        Span<double> z = normals.Column(step);
        for (int d = 0; d < Size; d++)
        {
            lower[d] = scales[d] * low - offset[d] - shift;
            upper[d] = scales[d] * high - offset[d] - shift;
            z[d] = random.NextDouble();
        }

        NormalDraws.Draw(lower, upper, z, logChances);
        for (int d = 0; d < Size; d++)
        {
            z[d] += shift;
            logChances[d] += shift * (shift / 2 - z[d]);
        }
    }

    /// <summary>A singular box has more limits than steps.</summary>
    private void RejectOutside()
    {
        foreach (int i in beyondPivots)
        {
            Span<double> x = deviations.Column(i);
            for (int d = 0; d < Size; d++)
            {
                if (!(x[d] > scales[d] * box.Lower[i] && x[d] < scales[d] * box.Upper[i]))
                {
                    logChances[d] = double.NegativeInfinity;
                }
            }
        }
    }
}
