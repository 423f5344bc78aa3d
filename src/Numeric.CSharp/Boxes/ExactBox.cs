using Wick.Numeric.Dense;
using Wick.Numeric.Models;
using Wick.Numeric.Special;

namespace Wick.Numeric.Boxes;

/// <summary>
/// One group of up to three limited variables by nested quadrature. Each is written as its mean, plus multiples of the
/// innovations of those before it, plus an innovation of its own; the last innovation is integrated in closed form.
/// </summary>
internal sealed class ExactBox
{
    private const double Accuracy = 1e-10;

    /// <summary>A variable with less than this share of its variance left has no innovation.</summary>
    private const double Determined = 4e-16;

    private readonly Prior prior;
    private readonly Factor[] factors;
    private readonly int[] group;
    private readonly CancellationToken cancellationToken;

    /// <summary>The multiples, for every variable of the problem, with a column for each innovation.</summary>
    private readonly Block<double> loading;
    private readonly double[] innovationVariance = new double[Mass.Variables];
    private readonly double[] innovation = new double[Mass.Variables];
    private readonly int rank;

    private ExactBox(Prior prior, Factor[] factors, int[] group, CancellationToken cancellationToken)
    {
        (this.prior, this.factors, this.group, this.cancellationToken) = (prior, factors, group, cancellationToken);
        loading = Block<double>.Create(prior.Size, group.Length);
        for (; rank < group.Length; rank++)
        {
            int pivot = group[rank];
            Span<double> column = loading.Column(rank);
            prior.Covariance.Column(pivot).CopyTo(column);
            for (int k = 0; k < rank; k++)
            {
                Vectors.AddScaled(column, -loading[pivot, k] * innovationVariance[k], loading.Column(k));
            }

            double variance = innovationVariance[rank] = column[pivot];
            if (variance <= Determined * rank * prior.Covariance[pivot, pivot])
            {
                break;
            }

            foreach (ref double entry in column)
            {
                entry /= variance;
            }
        }
    }

    /// <summary>Replaces the best estimates of a result by those of quadrature.</summary>
    public static InferenceResult Refine(
        InferenceResult result, Prior prior, Factor[] factors, List<List<int>> groups, CancellationToken cancellationToken)
    {
        int n = prior.Size;
        double logZ = 0;
        double[] mean = (double[])prior.Mean.Clone(), variance = new double[n];
        Block<double>? covariance = result.Covariance is null ? null : prior.Covariance.Clone();
        for (int i = 0; i < n; i++)
        {
            variance[i] = prior.Covariance[i, i];
        }

        foreach (List<int> group in groups)
        {
            // The most tightly held variable goes first, where its spread is not the difference of larger ones.
            group.Sort((i, j) =>
                (result.VarianceEP[i] / prior.Covariance[i, i]).CompareTo(result.VarianceEP[j] / prior.Covariance[j, j]));
            var box = new ExactBox(prior, factors, [.. group], cancellationToken);
            Mass mass = box.Integrate(0);
            logZ += mass.Log;
            box.Apply(mass, mean, variance, covariance);
        }

        return double.IsNegativeInfinity(logZ) ? InferenceResults.Impossible("P is zero: the limits leave no room.") : result with
        {
            LogZ = logZ,
            Mean = mean.AsReadOnly(),
            Variance = variance.AsReadOnly(),
            Covariance = covariance is { } matrix ? RowsOf(matrix, variance) : null,
            ErrorEstimate = Math.Max(Accuracy, 1e-14 * Math.Abs(logZ)),
            ErrorSources = [],
            Method = EstimateMethod.Quadrature,
        };
    }

    /// <summary>The mass and moments of the innovations from this level on, given those before it.</summary>
    private Mass Integrate(int level)
    {
        int variable = group[level];
        double centre = Centre(variable, level), variance = innovationVariance[level];
        var (lower, upper) = RangeOf(level, centre);
        if (!(lower < upper))
        {
            return Mass.None;
        }

        if (level == rank - 1)
        {
            Span<double> moments = stackalloc double[2];
            Factor interval = rank == group.Length ? factors[variable] : new IntervalFactor(lower, upper);
            var mass = new Mass { Log = interval.Tilt(centre, variance, moments) };
            mass.Mean[level] = moments[0] - centre;
            mass.Covariance[Mass.Variables * level + level] = moments[1];
            return mass;
        }

        cancellationToken.ThrowIfCancellationRequested();
        double logScale = Math.Log(Math.Tau * variance) / 2;
        Mass Slice(double x)
        {
            double step = innovation[level] = x - centre;
            Mass inner = Integrate(level + 1);
            inner.Log -= step * step / (2 * variance) + logScale;
            inner.Mean[level] = step;
            return inner;
        }

        return new LogConcaveQuadrature(Slice, lower, upper).Integrate(centre, Math.Sqrt(variance));
    }

    private double Centre(int variable, int level)
    {
        double centre = prior.Mean[variable];
        for (int k = 0; k < level; k++)
        {
            centre += loading[variable, k] * innovation[k];
        }

        return centre;
    }

    /// <summary>The limits of a level's variable, narrowed by those of a last variable that the others determine.</summary>
    private (double Lower, double Upper) RangeOf(int level, double centre)
    {
        Factor own = factors[group[level]];
        if (rank == group.Length)
        {
            return (own.Lower, own.Upper);
        }

        int last = group[^1];
        double slope = loading[last, level], low = factors[last].Lower - Centre(last, level);
        double high = factors[last].Upper - Centre(last, level);
        if (level < rank - 1)
        {
            // The last variable is also the sum of a multiple of this one and a multiple of the next, whose limits widen its own.
            int next = group[level + 1];
            double multiple = loading[last, level + 1];
            double a = multiple * (factors[next].Lower - Centre(next, level));
            double b = multiple * (factors[next].Upper - Centre(next, level));
            (slope, low, high) = (slope - multiple * loading[next, level], low - Math.Max(a, b), high - Math.Min(a, b));
        }

        return (Math.Max(own.Lower, centre + Math.Min(low / slope, high / slope)),
            Math.Min(own.Upper, centre + Math.Max(low / slope, high / slope)));
    }

    /// <summary>Every variable is linear in the innovations, plus a part that the limits do not touch.</summary>
    private void Apply(in Mass mass, double[] mean, double[] variance, Block<double>? covariance)
    {
        Block<double> used = loading.Slice(0, 0, prior.Size, rank), spread = Block<double>.Create(rank, rank);
        for (int j = 0; j < rank; j++)
        {
            Vectors.AddScaled(mean, mass.Mean[j], used.Column(j));
            for (int k = 0; k <= j; k++)
            {
                spread[j, k] = spread[k, j] = mass.Covariance[Mass.Variables * j + k];
            }
        }

        var weighted = Block<double>.Create(prior.Size, rank);
        Product.Multiply(weighted, used, spread);
        for (int i = 0; i < prior.Size; i++)
        {
            double untouched = variance[i], inside = 0;
            for (int j = 0; j < rank; j++)
            {
                untouched -= used[i, j] * used[i, j] * innovationVariance[j];
                inside += used[i, j] * weighted[i, j];
                weighted[i, j] -= used[i, j] * innovationVariance[j];
            }

            variance[i] = inside + (Array.IndexOf(group, i) < 0 ? Math.Max(untouched, 0) : 0);
        }

        if (covariance is { } matrix)
        {
            Product.Multiply(matrix, weighted, used.Transposed, 1, true, Shape.LowerC);
        }
    }

    private static IReadOnlyList<IReadOnlyList<double>> RowsOf(Block<double> lower, double[] variance) =>
        [.. variance.Select(
            (own, i) => Array.AsReadOnly([.. variance.Select((_, j) => i == j ? own : lower[Math.Max(i, j), Math.Min(i, j)])]))];
}
