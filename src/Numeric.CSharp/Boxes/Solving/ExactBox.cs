using Wick.Numeric.Boxes.Geometry;
using Wick.Numeric.Dense;
using Wick.Numeric.Special;

namespace Wick.Numeric.Boxes.Solving;

/// <summary>
/// One group of up to three limited variables by nested quadrature. Each is written as its mean, plus multiples of the
/// innovations of those before it, plus an innovation of its own; the last innovation is integrated in closed form.
/// </summary>
internal sealed class ExactBox
{
    /// <summary>The relative error of a mass, with a margin over what the quadrature aims at.</summary>
    private const double Accuracy = 1e-10;

    /// <summary>What each of two nested integrals aims at.</summary>
    private const double Tolerance = 1e-11;

    /// <summary>A Gaussian adds nothing to a double beyond this many deviations.</summary>
    private const double Reach = 8.6;

    /// <summary>The relative rounding error of a large log.</summary>
    private const double LogRounding = 1e-14;

    /// <summary>Below this, 1 − P would keep under seven digits, so it is integrated itself.</summary>
    private const double SmallComplement = 1e-3;

    /// <summary>A variable with less than this share of its variance left has no innovation.</summary>
    private const double Determined = 4e-16;

    private readonly BoxPrior prior;
    private readonly Factor[] factors;
    private readonly int[] group;
    private readonly CancellationToken cancellationToken;

    /// <summary>The multiples, for every variable of the problem, with a column for each innovation.</summary>
    private readonly Block<double> loading;
    private readonly double[] innovationVariance = new double[Mass.Variables];
    private readonly double[] innovation = new double[Mass.Variables];
    private readonly int rank;

    private ExactBox(BoxPrior prior, Factor[] factors, int[] group, CancellationToken cancellationToken)
    {
        (this.prior, this.factors, this.group, this.cancellationToken) = (prior, factors, group, cancellationToken);
        loading = Block<double>.Create(prior.Size, group.Length);
        for (; rank < group.Length; rank++)
        {
            int pivot = group[rank];
            Span<double> column = loading.Column(rank);
            prior.Column(pivot, column);
            for (int k = 0; k < rank; k++)
            {
                Vectors.AddScaled(column, -loading[pivot, k] * innovationVariance[k], loading.Column(k));
            }

            double variance = innovationVariance[rank] = column[pivot];
            if (variance <= Determined * rank * prior.Variance[pivot])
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
        InferenceResult result, Limits limits, List<List<int>> groups, CancellationToken cancellationToken)
    {
        BoxPrior prior = limits.Prior;
        Factor[] factors = limits.Factors();
        double logZ = 0, error = 0;
        double[] mean = [.. prior.Mean], variance = [.. prior.Variance];
        Block<double>? change = result.Covariance is null ? null : Block<double>.Create(prior.Size, prior.Size);
        foreach (List<int> group in groups)
        {
            // The most tightly held variable goes first, where its spread is not the difference of larger ones.
            group.Sort((i, j) =>
                (result.VarianceEP[i] / prior.Variance[i]).CompareTo(result.VarianceEP[j] / prior.Variance[j]));
            var box = new ExactBox(prior, factors, [.. group], cancellationToken);
            Mass mass = box.Integrate(0);
            double complement = mass.Log > -SmallComplement ? box.Complement() : 1;
            logZ += complement < 1 ? Elementary.Log1P(-complement) : mass.Log;
            error = complement < 1 ? error + Accuracy * complement : Math.Max(error, Accuracy);
            box.Apply(mass, mean, variance, change);
        }

        return double.IsNegativeInfinity(logZ)
            ? InferenceResults.Impossible("P is zero: the limits leave no room.")
            : result with
            {
                LogZ = logZ,
                Mean = mean.AsReadOnly(),
                Variance = variance.AsReadOnly(),
                Covariance = change is { } lower
                    ? SymmetricRows.Of(
                        prior.Size, (i, j) => i == j ? variance[i] : prior.Covariance(i, j) + lower[i, j])
                    : null,
                ErrorEstimate = Math.Max(error, LogRounding * Math.Abs(logZ)),
                ErrorSources = [],
                Method = EstimateMethod.Quadrature,
            };
    }

    /// <summary>1 − P as a sum of boxes, in each of which one variable is the first that is beyond a limit.</summary>
    private double Complement()
    {
        double sum = 0;
        for (int k = 0; k < group.Length; k++)
        {
            Factor own = factors[group[k]];
            (double, double)[] sides = [(double.NegativeInfinity, own.Lower), (own.Upper, double.PositiveInfinity)];
            foreach (var (from, to) in sides)
            {
                if (from < to)
                {
                    factors[group[k]] = new IntervalFactor(from, to);
                    sum += Math.Exp(
                        new ExactBox(prior, factors, [group[k], .. group[..k]], cancellationToken).Integrate(0).Log);
                }
            }

            factors[group[k]] = own;
        }

        return sum;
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

        // The slices are log-concave and no wider than the innovation, so there is one peak.
        double scale = Math.Sqrt(variance), margin = Math.Min(scale, upper - lower) / 4;
        double middle = Math.Clamp(centre, lower + margin, upper - margin);
        return AdaptiveIntegral.Of(
            Slice, [middle - Reach * scale, middle, middle + Reach * scale], (lower, upper), Tolerance).Mass;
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

    /// <summary>
    /// The limits of a level's variable, narrowed by those of a last variable that the others determine.
    /// </summary>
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
            // The last variable is also the sum of a multiple of this one and a multiple of the next, whose limits
            // widen its own.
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
    private void Apply(in Mass mass, double[] mean, double[] variance, Block<double>? change)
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

        if (change is { } matrix)
        {
            Product.Multiply(matrix, weighted, used.Transposed, 1, true, Shape.LowerC);
        }
    }
}
