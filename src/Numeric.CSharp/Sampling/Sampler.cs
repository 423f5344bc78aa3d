using Wick.Numeric.Dense;

namespace Wick.Numeric.Sampling;

/// <summary>What a sampler found.</summary>
/// <param name="Moments">The log of an unbiased estimate of Z, and the moments.</param>
/// <param name="StandardError">The standard error of that log.</param>
/// <param name="MeanErrors">The standard error of each mean.</param>
/// <param name="VarianceErrors">The standard error of each variance.</param>
/// <param name="Draws">Some of the draws, if they were asked for.</param>
internal sealed record Sample(
    Moments Moments, double StandardError, double[] MeanErrors, double[] VarianceErrors, Draws? Draws);

/// <summary>An unbiased estimate of Z in independent replicates, whose scatter gives the standard error.</summary>
internal abstract class Sampler
{
    /// <summary>Twenty draws for each replicate.</summary>
    public const int FewestDraws = 240;

    private const int Count = 12;

    // Draws for predictions take up to four seconds. This many are as precise as the few thousand that are kept.
    private const double PredictionBudget = 4e9;
    private const int PredictionDraws = 50_000;

    /// <summary>Student's 97.7% point for 11 degrees of freedom, over 2: two standard errors then cover 95%.</summary>
    private const double FewReplicates = 1.13;

    /// <summary>With fewer effective draws than this, the scatter of the replicates understates the error.</summary>
    private const double FewDraws = 30;

    /// <summary>The relative accuracy of the fitted functions through which draws are made.</summary>
    private const double Rounding = 1e-11;

    /// <summary>The draws that are kept hold at most this many numbers, 32 MB.</summary>
    private const int KeptEntries = 1 << 22;

    /// <summary>About how many nanoseconds a draw takes. Budgets count these, so that results repeat.</summary>
    public abstract double DrawCost { get; }

    /// <summary>Whether the draws go where the mass is even if EP did not.</summary>
    public virtual bool IsIndependentOfEP => false;

    protected abstract int Size { get; }

    /// <summary>The variance of the noise that is added to each variable before it is drawn.</summary>
    protected virtual double[] Noise => new double[Size];

    /// <summary>Null if no draw had any weight.</summary>
    public Sample? Estimate(long draws, bool keep, InferenceOptions options, CancellationToken cancellationToken)
    {
        long each = (draws - 1) / Count + 1;
        int kept = keep ? Math.Clamp(KeptEntries / Count / Size, 32, 512) : 0;
        Action<long> report = _ => cancellationToken.ThrowIfCancellationRequested();
        report += Replicates.Counter(options.Progress, "sampling", Count * each);
        var replicate = Prepare(new Job(each, options.FullCovariance, kept, report, cancellationToken));
        Run[][] runs =
            Replicates.Run(Count, new(options.Seed), 10 * DrawCost * draws, (r, seed) => replicate(r, new(seed)));
        return Summarize(runs, keep);
    }

    /// <summary>Draws for predictions: if there is time, no fewer than log Z took.</summary>
    public Draws? ForPredictions(long least, int seed, CancellationToken cancellationToken) => Estimate(
        (long)Math.Clamp(PredictionBudget / DrawCost, FewestDraws, Math.Max(least, PredictionDraws)), keep: true,
        new InferenceOptions { Seed = seed }, cancellationToken)?.Draws;

    /// <summary>A function of a replicate's index and random numbers that gives runs whose masses sum to Z.</summary>
    protected abstract Func<int, Random, Run[]> Prepare(Job job);

    private Sample? Summarize(Run[][] runs, bool keep)
    {
        Moments[] replicates = Array.ConvertAll(runs, parts => Moments.Sum([.. parts.Select(run => run.Moments)]));
        Moments sum = Moments.Sum(replicates), total = sum with { LogMass = sum.LogMass - Math.Log(Count) };
        if (!double.IsFinite(total.LogMass))
        {
            return null;
        }

        Run[] massive = [.. runs.SelectMany(parts => parts).Where(run => double.IsFinite(run.Moments.LogMass))];
        double[] shares = Array.ConvertAll(massive, run => Math.Exp(run.Moments.LogMass - sum.LogMass));
        double effective = 1 / massive.Zip(shares, (run, share) => share * share / run.EffectiveDraws).Sum();
        double[] ratios = Array.ConvertAll(replicates, part => Math.Exp(part.LogMass - total.LogMass));
        double error = Math.Max(
            FewReplicates * Replicates.StandardError(Count, r => ratios[r] - 1),
            Rounding * (Count + Math.Abs(total.LogMass)));
        if (effective < FewDraws || Array.Exists(massive, run => run.WasResampled))
        {
            // A few draws may carry everything, so the whole may be as far short as a typical replicate is of it.
            error = Math.Max(
                error, replicates.Select(part => total.LogMass - part.LogMass).Where(double.IsFinite).Average());
        }

        double Gap(int r, int i) => replicates[r].Mean[i] - total.Mean[i];
        double[] Errors(Func<int, int, double> deviation) =>
            [.. total.Mean.Select((_, i) => Replicates.StandardError(Count, r => ratios[r] * deviation(r, i)))];
        double[] meanErrors = Errors(Gap);
        double[] varianceErrors =
            Errors((r, i) => replicates[r].Variance[i] + Gap(r, i) * Gap(r, i) - total.Variance[i]);

        // The scatter of the means tells the effective number too, and holds where resampling made draws alike.
        double spread = total.Variance.Zip(meanErrors, (variance, e) => variance > 0 ? e * e / variance : 0).Average();
        return new Sample(
            total, error, meanErrors, varianceErrors,
            keep ? Pool(massive, shares, Math.Min(effective, 1 / spread)) : null);
    }

    private Draws Pool(Run[] runs, double[] shares, double effective)
    {
        var points = Block<double>.Create(Size, runs.Sum(run => run.Kept!.Value.Columns));
        List<double> weights = [];
        foreach (var (run, share) in runs.Zip(shares))
        {
            Block<double> kept = run.Kept!.Value;
            kept.CopyTo(points.Slice(0, weights.Count, Size, kept.Columns));
            weights.AddRange(Enumerable.Repeat(share / kept.Columns, kept.Columns));
        }

        return new Draws(points, [.. weights], Noise, 1 / (1 / effective + weights.Sum(weight => weight * weight)));
    }

    /// <summary>What each replicate is to do.</summary>
    /// <param name="Draws">How many draws to make.</param>
    /// <param name="FullCovariance">Whether to find the covariance.</param>
    /// <param name="Kept">How many draws to keep.</param>
    /// <param name="Report">Is told of each lot of draws that is done.</param>
    /// <param name="CancellationToken">Stops the work.</param>
    protected sealed record Job(
        long Draws, bool FullCovariance, int Kept, Action<long> Report, CancellationToken CancellationToken);

    /// <summary>One run of draws, with a column for each that it kept.</summary>
    protected sealed record Run(Moments Moments, double EffectiveDraws, Block<double>? Kept, bool WasResampled = false);
}
