using System.Runtime.CompilerServices;
using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians.Markov;

/// <summary>
/// Sums over pairs along a chain. The l-th power of ρ is the same product of links on symmetric tensors of order l, so
/// Σₙ wₙ ρⱼₙˡ takes one pass each way: a variable adds its weight to the first entry, and reads its sum there.
/// </summary>
internal static class ChainSums
{
    /// <summary>An entry of a tensor takes about as long to carry as this many operations of a product.</summary>
    private const double EntryOperations = 200;

    /// <summary>About how many operations it takes to carry a tensor from one end to the other.</summary>
    public static double PassOperations(Links links, int order) =>
        EntryOperations * links.Length * SymmetricPower.EntryCount(links.Size, order);

    /// <summary>ρˡ wₗ for each exponent l that has weights, with <paramref name="diagonal"/> on that of ρˡ.</summary>
    public static PowerSums Of(
        Links links, double[]?[] weights, Func<int, double> diagonal, CancellationToken cancellationToken)
    {
        var sums = PowerSums.For(weights);
        Workers.For(weights.Length, 2 * PassOperations(links, weights.Length), task =>
        {
            // The highest orders take longest, and so start first.
            int exponent = weights.Length - 1 - task;
            if (weights[exponent] is { } vector)
            {
                double[] sum = sums.ByExponent[exponent];
                for (int i = 0; i < sum.Length; i++)
                {
                    sum[i] = diagonal(i) * vector[i];
                }

                Pass(links, exponent, vector, sum, 1, cancellationToken);
                Pass(links, exponent, vector, sum, -1, cancellationToken);
            }
        });
        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Pass(
        Links links, int exponent, double[] weights, double[] sums, int direction, CancellationToken cancellationToken)
    {
        var power = SymmetricPower.Create(links.Size, exponent);
        double[] tensor = new double[power.Length], scratch = new double[links.Size * links.Size];
        for (int step = 0; step < links.Length; step++)
        {
            if (step % Chain.Stretch == 0)
            {
                cancellationToken.ThrowIfCancellationRequested();
            }

            int position = direction > 0 ? step : links.Length - 1 - step, i = links.Order[position];
            power.Transform(links.Into(position, direction, scratch), tensor);
            sums[i] += tensor[0];
            tensor[0] += weights[i];
        }
    }
}
