using Wick.Numeric.Sampling;

namespace Wick.Numeric.Inference;

/// <summary>A sampler of a latent model, and its latest sample. Work is in nanoseconds, as it reckons them.</summary>
internal sealed class SamplerRounds(
    Refiner refiner, Sampler sampler, Solution solution, InferenceOptions options, CancellationToken cancellationToken)
    : Estimator
{
    /// <summary>An independent check with a wider margin than this says less than the search for modes.</summary>
    public const double Informative = 0.15;

    /// <summary>
    /// Enough draws to tell a sampler that works from one that does not, or to say more of one variable.
    /// </summary>
    private const int PilotDraws = 2400;

    /// <summary>A pilot leaves most of a budget to the sampler that wins.</summary>
    private const double PilotShare = 0.125;

    // The standard errors in a margin where weights have heavy tails: after resampling, and under a guide that seldom
    // visits a small mode.
    private const double WithResampling = 3;
    private const double WithSmallModes = 4;

    private long draws;
    private int rounds;

    public Sample? Sample { get; private set; }

    public bool IsPilot => draws <= PilotDraws;

    /// <summary>What a sampler that is independent of EP sees beyond this one counts in its error.</summary>
    public override double Unseen => IsIndependent ? 0
        : refiner.Estimators.Find(one => one is SamplerRounds { IsIndependent: true }) is { Margin: < Informative } free
            ? Math.Max(0, free.LogZ - LogZ) + Math.Min(solution.Unexplored, free.Margin)
            : solution.Unexplored;

    /// <summary>A lattice's error often falls faster than forecast, so its rounds grow slowly.</summary>
    public override double MostGrowth => 16;

    /// <summary>A dozen replicates give a noisy standard error, so the aim is low.</summary>
    protected override double Aim => 0.7;

    private bool IsIndependent => sampler.IsIndependentOfEP;

    /// <summary>Joins the refiner with the given draws, or for 0 with a pilot.</summary>
    public SamplerRounds Start(double budget, int asked)
    {
        refiner.Estimators.Add(this);
        double pilot = Math.Clamp(PilotShare * budget / sampler.DrawCost, Sampler.FewestDraws, PilotDraws);
        refiner.Run(this, (asked > 0 ? asked : (int)pilot) * sampler.DrawCost);
        return this;
    }

    public SampledEstimate Describe() => new()
    {
        LogZ = LogZ,
        Draws = draws,
        StandardError = Sample!.StandardError,
        Mean = Sample.Moments.Mean.AsReadOnly(),
        Variance = Sample.Moments.Variance.AsReadOnly(),
    };

    /// <summary>
    /// Draws for predictions. After a mere check they only repeat it, if it had enough to add anything.
    /// </summary>
    public Func<CancellationToken, Draws?>? Draw(bool repeats) =>
        !repeats ? token => sampler.ForPredictions(draws, options.Seed, token)
        : draws < PilotDraws ? null
        : token => sampler.Estimate(draws, keep: true, new() { Seed = options.Seed }, token)?.Draws;

    protected override double Estimate(double work, IProgress<InferenceProgress>? progress)
    {
        // The first round has the caller's own seed. Later ones must not repeat its draws.
        int before = refiner.Estimators.Sum(one => ((SamplerRounds)one).rounds);
        var round = options with { Seed = unchecked(options.Seed + 1_000_003 * before), Progress = progress };
        long count = (long)Math.Round(work / sampler.DrawCost);
        rounds++;
        if (sampler.Estimate(count, keep: false, round, cancellationToken) is not { } sample)
        {
            MostWork = 0;
            return work;
        }

        (Sample, LogZ, draws) = (sample, sample.Moments.LogMass, count);
        Margin = sample.StandardError * (solution.IsLogConcave ? Refiner.StandardErrorsInEstimate
            : IsIndependent ? WithResampling : WithSmallModes);
        return work;
    }
}
