using Wick.Numeric.Corrections;
using Wick.Numeric.Dense;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Sampling;

/// <summary>An unbiased estimate of Z by sequential importance sampling, guided by EP's approximation.</summary>
internal static class GuidedSampler
{
    /// <summary>Independent shifts of the lattice, whose scatter gives the standard error.</summary>
    private const int Replicates = 12;

    /// <summary>
    /// Student's 97.7% point for 11 degrees of freedom, over 2, so that two standard errors cover 95%.
    /// </summary>
    private const double FewReplicates = 1.13;

    /// <summary>With fewer effective draws than this, the scatter of the replicates understates the error.</summary>
    private const double FewDraws = 30;

    private const int BatchSize = 288;

    /// <summary>The corrected result with its sampled estimate, or with a note on why there is none.</summary>
    public static InferenceResult Check(
        InferenceResult result, FixedPoint point, Correction? correction, InferenceOptions options,
        CancellationToken cancellationToken)
    {
        if (FirstWithoutDensity(point) is >= 0 and int site)
        {
            return result with { Notes = [.. result.Notes, "Sampling needs a density, "
                + $"and the factor of x[{site}] has none."] };
        }

        var target = new SamplingTarget(point, cancellationToken);
        Guide? guide = Guide.TryCreate(target, Strength(correction, point), cancellationToken);
        SampledEstimate? estimate = guide is null ? null : Estimate(guide, target, point, options, cancellationToken);
        return estimate is null
            ? result with { Notes = [.. result.Notes, "Sampling gave no estimate, because no draw had any weight."] }
            : result.WithSample(estimate);
    }

    /// <summary>
    /// The share of their precision that the guide's sites keep. EP counts overlapping factors twice, and too narrow a
    /// guide gives heavy-tailed weights. So sites are weakened as the moment shifts are damped, though less where log R
    /// is large, and further where they are so few that it costs little: the variance of the log weights grows as Σ (Δτ
    /// σ²)².
    /// </summary>
    private static double Strength(Correction? correction, FixedPoint point)
    {
        if (point.Problem.Part.PriorVariance is null)
        {
            return 1;
        }

        double damped = correction?.Budget is null
            ? 1
            : Math.Max(correction.Damping, Math.Min(0.6, Math.Abs(correction.LogR) / 3));
        double load =
            Enumerable.Range(0, point.Size).Sum(i => Math.Pow(point.Sites.Precision[i] * point.Variance[i], 2));
        return Math.Clamp(1 - 0.6 / Math.Sqrt(load), 0.6 * damped, damped);
    }

    /// <summary>
    /// A factor known only by its normalizer is evaluated at a point through a minute variance. That misses a spike,
    /// which shows as a shortfall when those values are summed over the cavity.
    /// </summary>
    private static int FirstWithoutDensity(FixedPoint point)
    {
        const int Nodes = 2000;
        for (int i = 0; i < point.Size; i++)
        {
            Factor factor = point.Problem.Factors[i];
            double mean = point.Mean[i], variance = point.Variance[i];
            if (variance > 0 && factor.LogDensity(mean) is null)
            {
                double logZ = factor.LogMass(mean, variance), share = Enumerable.Range(0, Nodes).Average(k =>
                    Math.Exp(factor.LogMass(
                        mean + Math.Sqrt(variance) * NormalDraws.Quantile((k + 0.382) / Nodes), 0) - logZ));
                if (!(Math.Abs(share - 1) < 0.003))
                {
                    return i;
                }
            }
        }

        return -1;
    }

    private static SampledEstimate? Estimate(
        Guide guide, SamplingTarget target, FixedPoint point, InferenceOptions options,
        CancellationToken cancellationToken)
    {
        int n = point.Size, done = 0;
        var lattice = new Lattice((options.Samples - 1) / Replicates + 1, guide.Steps);
        Block<double>? denoiser = target.Denoiser is { } matrix ? InGuideOrder(matrix, guide) : null;
        var seeds = new Random(options.Seed);
        Random[] randoms = [.. Enumerable.Range(0, Replicates).Select(_ => new Random(seeds.Next()))];
        var tallies = new Tally[Replicates];
        Workers.For(Replicates, 200.0 * options.Samples * n, r =>
        {
            tallies[r] = Run(guide, lattice, denoiser, randoms[r], cancellationToken);
            int finished = Interlocked.Increment(ref done);
            options.Progress?.Report(
                new InferenceProgress("sampling", finished * lattice.Points, (double)finished / Replicates));
        });

        var total = new Tally(n);
        Array.ForEach(tallies, total.Add);
        if (!double.IsFinite(total.LogMean))
        {
            return null;
        }

        double[] mean = new double[n], variance = new double[n];
        for (int p = 0; p < n; p++)
        {
            int i = guide.Variables[p];
            mean[i] = (denoiser is null ? guide.Sites[p].Mean : point.Mean[i]) + total.Mean(p);
            variance[i] = target.ResidualVariance[i] + total.Variance(p);
        }

        return new SampledEstimate
        {
            LogZ = total.LogMean,
            StandardError = StandardError(tallies, total),
            Mean = mean.AsReadOnly(),
            Variance = variance.AsReadOnly(),
        };
    }

    private static Tally Run(
        Guide guide, Lattice lattice, Block<double>? denoiser, Random random, CancellationToken cancellationToken)
    {
        // Batches of even size, a multiple of the widest vector. Points past the lattice's end are drawn but not
        // counted.
        int n = guide.Sites.Length, batches = (lattice.Points - 1) / BatchSize + 1;
        int size = ((lattice.Points - 1) / batches / 8 + 1) * 8;
        double[] shifts = [.. Enumerable.Range(0, guide.Steps).Select(_ => random.NextDouble())];
        var batch = new DrawBatch(guide, size);
        var tally = new Tally(n);
        Block<double> deviations = denoiser is null ? batch.Deviations : Block<double>.Create(size, n);
        for (int first = 0; first < lattice.Points; first += size)
        {
            batch.Draw(lattice, first, shifts, random, cancellationToken);
            if (denoiser is { } matrix)
            {
                Product.Multiply(deviations, batch.Deviations, matrix.Transposed);
            }

            tally.Add(batch.LogWeights.AsSpan(0, Math.Min(size, lattice.Points - first)), deviations);
        }

        return tally;
    }

    private static double StandardError(Tally[] tallies, Tally total)
    {
        double squares = tallies.Sum(tally => Math.Pow(Math.Exp(tally.LogMean - total.LogMean) - 1, 2));
        double error = FewReplicates * Math.Sqrt(squares / (Replicates * (Replicates - 1)));
        if (total.EffectiveDraws < FewDraws)
        {
            // A few draws carry everything, so the whole may be as far short as a typical replicate is of the whole.
            double[] shortfalls = [.. tallies.Select(tally => total.LogMean - tally.LogMean).Where(double.IsFinite)];
            error = Math.Max(error, shortfalls.Average());
        }

        return Math.Max(error, 1e-11 * (tallies.Length + Math.Abs(total.LogMean)));
    }

    private static Block<double> InGuideOrder(Block<double> matrix, Guide guide)
    {
        var ordered = Block<double>.Create(matrix.Rows, matrix.Columns);
        for (int q = 0; q < matrix.Columns; q++)
        {
            for (int p = 0; p < matrix.Rows; p++)
            {
                ordered[p, q] = matrix[guide.Variables[p], guide.Variables[q]];
            }
        }

        return ordered;
    }
}
