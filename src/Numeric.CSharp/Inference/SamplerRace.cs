using Wick.Numeric.Sampling;

namespace Wick.Numeric.Inference;

/// <summary>Tries the samplers that suit a problem, and gives further draws to the one that needs the fewest.</summary>
/// <remarks>
/// Budgets are in nanoseconds as the samplers reckon them, so the outcome does not depend on the machine.
/// </remarks>
internal sealed class SamplerRace(Solution solution, InferenceOptions options, CancellationToken cancellationToken)
{
    /// <summary>Enough draws to tell a sampler that works from one that does not, unless they take too long.</summary>
    private const int PilotDraws = 2400;
    private const int FewestDraws = 240;

    /// <summary>From one round to the next, the draws grow by a factor in this range.</summary>
    private const double LeastGrowth = 2;
    private const double MostGrowth = 16;

    /// <summary>
    /// A round aims at this share of the goal. Aiming at the goal itself would stop on the first standard error that is
    /// small by luck.
    /// </summary>
    private const double Aim = 0.7;

    // The standard errors in a margin where weights have heavy tails: after resampling, and under a guide that seldom
    // visits a small mode.
    private const double WithResampling = 3;
    private const double WithSmallModes = 4;

    /// <summary>An unbiased estimate is this far too high in logs only once in 50 times, however poor it is.</summary>
    private const double Implausible = 4;

    /// <summary>An independent check with a wider margin than this says less than the search for modes.</summary>
    private const double Informative = 0.15;

    /// <summary>A pilot's few particles may overstate the cost of a goal by this much.</summary>
    private const double PilotOverstates = 3000;

    /// <summary>The draws for predictions may take this long.</summary>
    private const double PredictionBudget = 4e9;
    private const int PredictionDraws = 50_000;

    private readonly List<Entry> entries = [];
    private int rounds;

    /// <summary>A sampler and its latest sample.</summary>
    /// <param name="Sampler">The sampler.</param>
    /// <param name="Sample">The sample.</param>
    /// <param name="Draws">Its number of draws.</param>
    /// <param name="StandardErrors">The standard errors in its margin.</param>
    /// <param name="Unseen">What the modes that the sampler cannot see may add to log Z.</param>
    public sealed record Entry(Sampler Sampler, Sample Sample, long Draws, double StandardErrors, double Unseen)
    {
        public double LogZ => Sample.Moments.LogMass;

        public double Margin => StandardErrors * Sample.StandardError;

        public double Error => Margin + Unseen;

        /// <summary>The nanoseconds that an error of this size would take.</summary>
        public double CostOf(double goal) =>
            goal > Unseen ? Sampler.DrawCost * Draws * Math.Pow(Margin / (goal - Unseen), 2) : double.PositiveInfinity;
    }

    /// <summary>The nanoseconds spent so far.</summary>
    public double Spent { get; private set; }

    /// <summary>The most precise entry that no other shows to have missed some mass.</summary>
    public Entry? Best => Credible.MinBy(entry => entry.Error);

    private IEnumerable<Entry> Credible => entries.Where(entry => !entries.Exists(
        other => other.LogZ - entry.LogZ > entry.Margin + Math.Min(other.Margin, Implausible)));

    /// <summary>Runs a sampler, if there is one, with the given draws or else with a first few.</summary>
    public Entry? Enter(Sampler? sampler, double budget, long? draws = null) => sampler is null ? null
        : Run(sampler, draws ?? (long)Math.Clamp(budget / 8 / sampler.DrawCost, FewestDraws, PilotDraws));

    /// <summary>Draws more until the best entry meets the goal, or the budget has been spent.</summary>
    public void Pursue(double goal, double budget)
    {
        while (Best?.Error > goal)
        {
            // If modes that may be unseen put the goal beyond every entry, each is worth only as much as they allow.
            Entry next = Credible.OrderBy(entry => entry.CostOf(goal)).ThenBy(entry => entry.Error).First();
            double target = goal > next.Unseen ? goal - next.Unseen : next.Unseen / 4;
            if (next.Margin <= target || !TryGrow(next, target, budget))
            {
                return;
            }
        }
    }

    /// <summary>
    /// Gives a sampler that is independent of EP the draws that a goal takes, as far as the budget goes, unless it is
    /// hopeless. What it then sees beyond the others counts in their errors. Any budget that is left goes to the best.
    /// </summary>
    public void Check(double goal, double budget)
    {
        while (entries.Find(entry => entry.Sampler.IsIndependentOfEP) is { } free && free.Margin > goal
            && free.CostOf(Informative) < (free.Draws <= PilotDraws ? PilotOverstates : 1) * budget
            && TryGrow(free, goal, budget))
        {
            cancellationToken.ThrowIfCancellationRequested();
        }

        Pursue(goal, budget);
    }

    /// <summary>Makes draws for predictions when they are wanted, since most results are never asked for any.</summary>
    public static Func<CancellationToken, Draws?> DrawsOf(
        Func<CancellationToken, Sampler?> find, long draws, int seed) =>
        cancellationToken => find(cancellationToken) is not { } sampler ? null : sampler.Estimate(
            (long)Math.Clamp(PredictionBudget / sampler.DrawCost, FewestDraws, Math.Max(draws, PredictionDraws)),
            keep: true, new InferenceOptions { Seed = seed }, cancellationToken)?.Draws;

    private bool TryGrow(Entry entry, double margin, double budget)
    {
        double growth = Math.Clamp(Math.Pow(entry.Margin / (Aim * margin), 2), LeastGrowth, MostGrowth);
        double draws = Math.Min(entry.Draws * growth, (budget - Spent) / entry.Sampler.DrawCost);
        return draws >= 1.5 * entry.Draws && Run(entry.Sampler, (long)draws) is not null;
    }

    private Entry? Run(Sampler sampler, long draws)
    {
        // The first round has the caller's own seed. Later ones must not repeat its draws.
        InferenceOptions round = options with { Seed = unchecked(options.Seed + 1_000_003 * rounds++) };
        Spent += draws * sampler.DrawCost;
        if (sampler.Estimate(draws, keep: false, round, cancellationToken) is not { } sample)
        {
            return null;
        }

        entries.RemoveAll(entry => entry.Sampler == sampler);
        entries.Add(new Entry(
            sampler, sample, draws,
            solution.IsLogConcave ? InferenceResults.StandardErrorsInEstimate
                : sampler.IsIndependentOfEP ? WithResampling : WithSmallModes,
            sampler.IsIndependentOfEP ? 0 : solution.Unexplored));
        if (entries.Find(entry => entry.Sampler.IsIndependentOfEP) is { Margin: < Informative } free)
        {
            for (int k = 0; k < entries.Count; k++)
            {
                double seen = Math.Max(0, free.LogZ - entries[k].LogZ) + Math.Min(solution.Unexplored, free.Margin);
                entries[k] = entries[k].Sampler.IsIndependentOfEP ? free : entries[k] with { Unseen = seen };
            }
        }

        return entries[^1];
    }
}
