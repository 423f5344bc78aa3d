using Wick.Numeric.Boxes.Geometry;
using Wick.Numeric.Dense;
using Wick.Numeric.Special;

namespace Wick.Numeric.Boxes.Drawing;

/// <summary>
/// A box as x − mean = F z, where each standard normal z settles one more variable, its pivot. As in Genz's method, the
/// next pivot is the variable least likely to be inside its limits, given the means of those before it.
/// </summary>
internal sealed class OrderedBox
{
    /// <summary>A variable with less than this share of its variance left is settled.</summary>
    private const double Settled = 1e-20;

    public OrderedBox(Limits limits, CancellationToken cancellationToken)
    {
        BoxPrior prior = limits.Prior;
        int n = prior.Size;
        Lower = [.. limits.Lower.Zip(prior.Mean, (limit, mean) => limit - mean)];
        Upper = [.. limits.Upper.Zip(prior.Mean, (limit, mean) => limit - mean)];
        Block<double> rest = prior.Root.Clone(), loading = Block<double>.Create(n, rest.Columns);
        double[] left = [.. prior.Variance], centre = new double[n], moments = new double[2];
        List<int> pivots = [];
        while (pivots.Count < rest.Columns && Choose(limits, left, centre) is >= 0 and int pivot)
        {
            cancellationToken.ThrowIfCancellationRequested();
            double[] direction = rest.RowToArray(pivot);
            double deviation = Math.Sqrt(left[pivot]);
            Span<double> column = loading.Column(pivots.Count);
            Product.Apply(rest, Array.ConvertAll(direction, entry => entry / deviation), column);
            pivots.ForEach(earlier => loading[earlier, pivots.Count] = 0);
            new IntervalFactor(Lower[pivot], Upper[pivot]).Tilt(centre[pivot], left[pivot], moments);
            Vectors.AddScaled(centre, (moments[0] - centre[pivot]) / deviation, column);
            Array.Clear(left);
            for (int k = 0; k < direction.Length; k++)
            {
                Vectors.AddScaled(rest.Column(k), -direction[k] / deviation, column);
                rest[pivot, k] = 0;
                Vectors.AddProduct(left, rest.Column(k), rest.Column(k), 1);
            }

            pivots.Add(pivot);
        }

        Pivots = [.. pivots];
        Loading = loading.Slice(0, 0, n, Pivots.Length);
        Limited = [.. Enumerable.Range(0, n).Where(limits.IsLimited)];
    }

    /// <summary>The limits of x − mean.</summary>
    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>F. Its rows at the pivots form a lower triangle.</summary>
    public Block<double> Loading { get; }

    public int[] Pivots { get; }

    /// <summary>The variables that have a limit.</summary>
    public int[] Limited { get; }

    public int Steps => Pivots.Length;

    /// <summary>
    /// The next pivot, or −1. Variables without limits come last, those with most variance left first.
    /// </summary>
    private int Choose(Limits limits, double[] left, double[] centre)
    {
        (int best, double least) = (-1, double.PositiveInfinity);
        for (int i = 0; i < left.Length; i++)
        {
            double share = left[i] / limits.Prior.Variance[i], deviation = Math.Sqrt(left[i]);
            double rank = !(share > Settled) ? double.PositiveInfinity
                : !limits.IsLimited(i) ? 2 - share
                : Normal.LogMass((Lower[i] - centre[i]) / deviation, (Upper[i] - centre[i]) / deviation);
            (best, least) = rank < least ? (i, rank) : (best, least);
        }

        return best;
    }
}
