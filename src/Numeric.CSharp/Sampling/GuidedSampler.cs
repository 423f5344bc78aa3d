using Wick.Numeric.Corrections;
using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Sampling;

/// <summary>
/// Sequential importance sampling on a lattice, guided by EP's approximation. Several modes each get a guide, which
/// answers for its mode's share of every point.
/// </summary>
internal sealed class GuidedSampler : Sampler
{
    private const int BatchSize = 288;

    /// <summary>A batch holds at most this many numbers, however many variables there are.</summary>
    private const int BatchEntries = 1 << 21;

    /// <summary>A lattice's tables grow with it, so further draws take further shifts of one this large.</summary>
    private const int LargestLattice = 1 << 18;

    /// <summary>
    /// A mode gets draws in proportion to the root of its mass, since small ones are the less certain.
    /// </summary>
    private const double DrawsByMass = 0.5;

    private readonly Mode[] modes;
    private readonly SamplingTarget[] targets;
    private readonly Guide[] guides;

    private GuidedSampler(Mode[] modes, SamplingTarget[] targets, Guide[] guides) =>
        (this.modes, this.targets, this.guides) = (modes, targets, guides);

    /// <summary>Limits are drawn in vector code; any other factor is evaluated at 16 candidates.</summary>
    public override double DrawCost => guides[0].Sites.Sum(site => site.Limits is null ? 900.0 : 20)
        + Size * (0.06 * guides[0].Steps + (targets[0].Denoiser is null ? 0 : 0.06 * Size) + 3 * (modes.Length - 1));

    protected override int Size => guides[0].Sites.Length;

    protected override double[] Noise => targets[0].Noise;

    /// <summary>
    /// Null if the first mode has no proper guide. Every factor must have a density or a list of values.
    /// </summary>
    public static GuidedSampler? TryCreate(
        SiteProblem problem, IEnumerable<Mode> modes, CancellationToken cancellationToken)
    {
        List<(Mode Mode, SamplingTarget Target, Guide Guide)> usable = [];
        foreach (Mode mode in modes)
        {
            var target = SamplingTarget.AsLimits(problem, mode.Point, cancellationToken);
            Sites sites = target.Sites(Strength(mode));
            if (Guide.TryCreate(target.Problem, sites, Guide.Order.Widest, cancellationToken) is { } guide)
            {
                usable.Add((mode, target, guide));
            }
            else if (usable.Count == 0)
            {
                return null;
            }
        }

        return new GuidedSampler(
            [.. usable.Select(entry => entry.Mode)], [.. usable.Select(entry => entry.Target)],
            [.. usable.Select(entry => entry.Guide)]);
    }

    /// <summary>
    /// The share of their precision that the guide's sites keep. EP counts overlapping factors twice, and too narrow a
    /// guide gives heavy-tailed weights. So sites are weakened as the moment shifts are damped, though less where log R
    /// is large, and further where they are so few that it costs little: the variance of the log weights grows as
    /// Σ (Δτ σ²)².
    /// </summary>
    public static double Strength(Mode mode)
    {
        var (point, correction) = mode;
        if (point.Problem.Part.PriorVariance is null)
        {
            return 1;
        }

        Calibration fitted = correction?.Calibration ?? Calibration.Shipped;
        double weakest = fitted.WeakestGuide;
        double damped = correction?.Budget is null
            ? 1
            : Math.Max(correction.Damping, Math.Min(weakest, Math.Abs(correction.LogR) / fitted.LargeCorrection));

        // Between negative sites the series fails sooner than q does, and a narrow mode is lost in a weak guide.
        damped = point.Sites.AnyNegative ? Math.Max(damped, weakest) : damped;
        double load = point.Variance.Select((variance, i) => Math.Pow(point.Sites.Precision[i] * variance, 2)).Sum();
        return Math.Clamp(1 - weakest / Math.Sqrt(load), weakest * damped, damped);
    }

    protected override Func<int, Random, Run[]> Prepare(Job job)
    {
        double highest = modes.Max(mode => mode.LogZ);
        double[] shares = Array.ConvertAll(modes, mode => Math.Exp(DrawsByMass * (mode.LogZ - highest)));
        var plans = new (Lattice Lattice, long Shifts, Block<double>? Denoiser)[modes.Length];
        for (int m = 0; m < plans.Length; m++)
        {
            long draws = (long)Math.Ceiling(job.Draws * shares[m] / shares.Sum());
            long shifts = (draws - 1) / LargestLattice + 1;
            int[] order = guides[m].Variables;
            plans[m] = (Lattice.Of((int)((draws - 1) / shifts + 1), guides[m].Steps), shifts,
                targets[m].Denoiser?.SelectRows(order).Transposed.SelectRows(order).Transposed);
        }

        return (_, random) =>
            [.. plans.Select((plan, m) => Draw(m, plan.Lattice, plan.Shifts, plan.Denoiser, job, random))];
    }

    private Run Draw(int mode, Lattice lattice, long shiftCount, Block<double>? denoiser, Job job, Random random)
    {
        // Batches are even, and whole vectors. Points past the lattice's end are drawn but not counted.
        Guide guide = guides[mode];
        int batches = (lattice.Points - 1) / Math.Clamp(BatchEntries / Size, 8, BatchSize) + 1;
        int size = ((lattice.Points - 1) / batches / 8 + 1) * 8;
        var batch = new DrawBatch(guide, size);
        var tally = new Tally(Size, job.FullCovariance);
        Reservoir? reservoir =
            job.Kept > 0 ? new(guide.Variables, guide.Means, Math.Max(job.Kept / modes.Length, 16), random) : null;
        Block<double> deviations = denoiser is null ? batch.Deviations : Block<double>.Create(size, Size);
        for (long shift = 0; shift < shiftCount; shift++)
        {
            double[] shifts = [.. Enumerable.Range(0, guide.Steps).Select(_ => random.NextDouble())];
            for (int first = 0; first < lattice.Points; first += size)
            {
                batch.Draw(lattice, first, shifts, random, job.CancellationToken);
                KeepOwnShare(mode, batch);
                if (denoiser is { } matrix)
                {
                    Product.Multiply(deviations, batch.Deviations, matrix.Transposed);
                }

                Span<double> logWeights = batch.LogWeights.AsSpan(0, Math.Min(size, lattice.Points - first));
                tally.Add(logWeights, deviations);
                reservoir?.Offer(logWeights, batch.Deviations);
                job.Report(logWeights.Length);
            }
        }

        Moments moments = guide.MomentsOf(tally, denoiser is null ? null : modes[mode].Point.Mean);
        return new Run(targets[mode].Complete(moments), tally.EffectiveDraws, reservoir?.Points);
    }

    /// <summary>Multiplies each weight by Zₘ qₘ(x) / Σ Zⱼ qⱼ(x), in which f₀ cancels.</summary>
    private void KeepOwnShare(int mode, DrawBatch batch)
    {
        if (modes.Length == 1)
        {
            return;
        }

        Guide guide = guides[mode];
        double[] log = new double[batch.LogWeights.Length], total = new double[log.Length];
        Array.Fill(total, double.NegativeInfinity);
        for (int m = 0; m < modes.Length; m++)
        {
            FixedPoint point = modes[m].Point;
            Marginals marginals = point.Marginals;
            Array.Fill(log, modes[m].LogZ - marginals.LogNormalizer);
            for (int p = 0; p < Size; p++)
            {
                int i = guide.Variables[p];
                double gap = guide.Sites[p].Mean - point.Mean[i], half = point.Sites.Precision[i] / 2;
                Span<double> deviations = batch.Deviations.Column(p);
                for (int k = 0; k < log.Length; k++)
                {
                    log[k] -= (gap + deviations[k]) * (marginals.CavitySlope[i] + half * (gap + deviations[k]));
                }
            }

            Vectors.AddScaled(batch.LogWeights, m == mode ? 1 : 0, log);
            for (int k = 0; k < log.Length; k++)
            {
                total[k] = FactorMath.LogSum(total[k], log[k], 1);
            }
        }

        Vectors.AddScaled(batch.LogWeights, -1, total);
    }
}
