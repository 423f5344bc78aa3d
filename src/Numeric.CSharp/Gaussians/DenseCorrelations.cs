using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians;

/// <summary>The powers of ρ, from C in full.</summary>
/// <param name="matrix">C.</param>
/// <param name="powers">The power D of each site's factor; null if all are 1.</param>
internal sealed class DenseCorrelations(Block<double> matrix, double[]? powers)
{
    public Block<double> Matrix => matrix;

    public int Size => matrix.Rows;

    /// <summary>Writes entries of column j of ρ to a power, from row <paramref name="from"/> on.</summary>
    public void Power(int exponent, int j, int from, Span<double> entries)
    {
        Span<double> column = matrix.Column(j).Slice(from, entries.Length);
        if (exponent == 1)
        {
            column.CopyTo(entries);
        }

        for (int k = 2; k <= exponent; k++)
        {
            Vectors.Multiply(entries, k == 2 ? column : entries, column, 1);
        }

        if (j >= from && j < from + entries.Length)
        {
            entries[j - from] = powers is null ? 0 : 1 - 1 / powers[j];
        }
    }

    public PowerSums SumPowers(double[]?[] weights)
    {
        var sums = PowerSums.For(weights);
        int lowest = Array.FindIndex(weights, vector => vector is not null);
        Workers.ForRanges(Size, 64, 10.0 * weights.Length * Size * Size, (from, to) =>
        {
            var power = new double[Size];
            for (int j = from; j < to && lowest > 0; j++)
            {
                Power(lowest, j, 0, power);
                for (int exponent = lowest; exponent < weights.Length; exponent++)
                {
                    if (exponent > lowest)
                    {
                        // C's own diagonal is 1, which keeps that of the power.
                        Vectors.Multiply(power, power, matrix.Column(j), 1);
                    }

                    if (weights[exponent] is { } vector)
                    {
                        sums.ByExponent[exponent][j] = Vectors.Dot(power, vector);
                    }
                }
            }
        });
        return sums;
    }

    public double[] Closest()
    {
        var closest = new double[Size];
        Workers.ForRanges(Size, 64, 10.0 * Size * Size, (from, to) =>
        {
            for (int j = from; j < to; j++)
            {
                Span<double> column = matrix.Column(j);
                double largest = Math.Max(Vectors.MaxMagnitude(column[..j]), Vectors.MaxMagnitude(column[(j + 1)..]));
                closest[j] = Math.Max(largest * largest, powers is null ? 0 : Math.Abs(1 - 1 / powers[j]));
            }
        });
        return closest;
    }
}
