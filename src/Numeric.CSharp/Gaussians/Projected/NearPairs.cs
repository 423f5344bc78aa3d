using System.Runtime.CompilerServices;
using Wick.Numeric.Dense;
using Wick.Numeric.Sparse;

namespace Wick.Numeric.Gaussians.Projected;

/// <summary>ρ between the rows that share a level, which give most of log R, and the exact sums over them.</summary>
internal sealed class NearPairs
{
    /// <summary>
    /// Triangles are summed at every site if that takes no more steps than this, or else at a sample.
    /// </summary>
    private const double MostTriangleSteps = 1e6;
    private const int FewestTriangleSites = 1000;

    /// <summary>The rows are cut into this many tasks, each of which needs vectors of its own.</summary>
    private const int Tasks = 8;

    /// <summary>An entry takes about as long as this many operations of a matrix product.</summary>
    private const double EntryOperations = 500;

    /// <summary>The entries of C off its diagonal, in the order of <see cref="Lists"/>.</summary>
    private readonly double[] correlations;
    private readonly Func<int, double> selfCorrelation;

    /// <param name="lists">The rows near each row.</param>
    /// <param name="factor">The weights' precision.</param>
    /// <param name="scale">1 / σ of each row.</param>
    /// <param name="selfCorrelation">The diagonal of every power of ρ.</param>
    public NearPairs(IndexLists lists, IFactorization factor, double[] scale, Func<int, double> selfCorrelation)
    {
        (Lists, this.selfCorrelation) = (lists, selfCorrelation);
        correlations = lists.Entries.Length == lists.Count
            ? new double[lists.Count]
            : factor.Covariances(factor.Design, factor.Design, lists);
        for (int j = 0; j < lists.Count; j++)
        {
            for (int k = lists.Starts[j]; k < lists.Starts[j + 1]; k++)
            {
                correlations[k] *= scale[j] * scale[lists.Entries[k]];
            }
        }
    }

    public IndexLists Lists { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Raise(double value, int exponent)
    {
        double power = value;
        for (int k = 1; k < exponent; k++)
        {
            power *= value;
        }

        return power;
    }

    /// <summary>An entry of a power of ρ, by its row and its place in <see cref="Lists"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Power(int row, int entry, int exponent) =>
        Lists.Entries[entry] == row ? selfCorrelation(row) : Raise(correlations[entry], exponent);

    public PowerSums SumPowers(double[]?[] weights)
    {
        var sums = PowerSums.For(weights);

        // A site's weights lie side by side, since near rows are far apart in memory.
        int lowest = Array.FindIndex(weights, vector => vector is not null), orders = weights.Length - lowest;
        var packed = new double[orders * Lists.Count];
        for (int k = 0; k < orders; k++)
        {
            for (int j = 0; j < weights[lowest + k]?.Length; j++)
            {
                packed[j * orders + k] = weights[lowest + k]![j];
            }
        }

        ForRanges((from, to) =>
        {
            var own = new double[orders];
            for (int j = from; j < to; j++)
            {
                SumPowers(j, lowest, packed, own);
                for (int k = 0; k < orders; k++)
                {
                    if (weights[lowest + k] is not null)
                    {
                        sums.ByExponent[lowest + k][j] = own[k];
                    }
                }
            }
        });
        return sums;
    }

    public double[] Closest()
    {
        var closest = new double[Lists.Count];
        for (int j = 0; j < closest.Length; j++)
        {
            for (int k = Lists.Starts[j]; k < Lists.Starts[j + 1]; k++)
            {
                closest[j] = double.MaxNative(closest[j], Math.Abs(Power(j, k, 2)));
            }
        }

        return closest;
    }

    /// <summary>The triangles whose three sides are all near, by the site at the third vertex.</summary>
    public double[] SumTriangle(Triangle triangle, double[][] kappa, int seed, CancellationToken cancellationToken)
    {
        var (ab, ac, bc) = triangle;
        double[] atA = kappa[ab + ac], atB = kappa[ab + bc], atC = kappa[ac + bc], sums = new double[Lists.Count];
        double steps = Enumerable.Range(0, Lists.Count).Average(j => Math.Pow(Lists.Length(j), 2));
        var sample = new SiteSample(
            Array.ConvertAll(atC, Math.Abs), (int)Math.Max(FewestTriangleSites, MostTriangleSteps / steps), seed);
        Workers.ForRanges(sample.Sites.Length, sample.Sites.Length / Tasks + 1, double.MaxValue, (from, to) =>
        {
            var fromB = new double[Lists.Count];
            for (int s = from; s < to; s++)
            {
                cancellationToken.ThrowIfCancellationRequested();
                int c = sample.Sites[s];
                for (int k = Lists.Starts[c]; k < Lists.Starts[c + 1]; k++)
                {
                    fromB[Lists.Entries[k]] = atB[Lists.Entries[k]] * Power(c, k, bc);
                }

                for (int k = Lists.Starts[c]; k < Lists.Starts[c + 1]; k++)
                {
                    int a = Lists.Entries[k];
                    sums[c] += sample.Weights[s] * atC[c] * atA[a] * Power(c, k, ac) * Sum(a, ab, fromB);
                }

                foreach (int b in Lists[c])
                {
                    fromB[b] = 0;
                }
            }
        });
        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumPowers(int j, int lowest, double[] packed, double[] sums)
    {
        Array.Clear(sums);
        for (int k = Lists.Starts[j]; k < Lists.Starts[j + 1]; k++)
        {
            int n = Lists.Entries[k];
            double power = Power(j, k, lowest), step = n == j ? 1 : correlations[k];
            for (int order = 0; order < sums.Length; order++, power *= step)
            {
                sums[order] += power * packed[n * sums.Length + order];
            }
        }
    }

    /// <summary>Σₙ ρⱼₙˡ vectorₙ over the rows near j.</summary>
    private double Sum(int j, int exponent, double[] vector)
    {
        ReadOnlySpan<int> rows = Lists[j];
        ReadOnlySpan<double> values = correlations.AsSpan(Lists.Starts[j], rows.Length);
        double sum = 0;
        for (int k = 0; k < rows.Length; k++)
        {
            sum += vector[rows[k]] * (rows[k] == j ? selfCorrelation(j) : Raise(values[k], exponent));
        }

        return sum;
    }

    private void ForRanges(Action<int, int> body) =>
        Workers.ForRanges(Lists.Count, Lists.Count / Tasks + 1, EntryOperations * Lists.Entries.Length, body);
}
