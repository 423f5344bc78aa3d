using System.Diagnostics;

namespace Wick.Numeric.Sampling;

/// <summary>
/// Shares a budget among the estimators that suit a model: which is run next and for how long, when to stop, and which
/// estimate wins.
/// </summary>
internal sealed class Refiner(IProgress<InferenceProgress>? progress)
{
    /// <summary>
    /// Work towards an accuracy stops after this long, if its count of operations has not stopped it.
    /// </summary>
    public const int MostSeconds = 100;

    /// <summary>The error estimate of a sampled log Z, in standard errors, unless its weights call for more.</summary>
    public const double StandardErrorsInEstimate = 2.5;

    /// <summary>A sample with a larger standard error is usually too low by more than that.</summary>
    public const double LargestUsefulError = 0.25;

    /// <summary>An unbiased estimate is this far too high in logs only once in 50 times, however poor it is.</summary>
    private const double LargestExcess = 4;

    /// <summary>Noise alone gives a gap of this many standard errors once in 15,000 times.</summary>
    private const double StandardErrorsToRefute = 4;

    /// <summary>A round that only improves a forecast takes at most this share of the work that is to follow.</summary>
    private const double ShareForForecast = 0.125;

    /// <summary>Beside what a method cannot see, an error of this many times that is as good as any.</summary>
    private const double LeastOverUnseen = 1.25;

    private readonly Stopwatch clock = new();
    private double seconds = double.PositiveInfinity;

    public List<Estimator> Estimators { get; } = [];

    public double Spent => Estimators.Sum(estimator => estimator.Spent);

    /// <summary>The most precise random estimate that no other shows to have missed some mass.</summary>
    public Estimator? Best => Credible.Where(one => !double.IsNaN(one.LogZ)).MinBy(one => one.Error);

    private double SecondsLeft => seconds - clock.Elapsed.TotalSeconds;

    /// <summary>
    /// Of two that disagree the higher is right: a Z without bias is often far too low, seldom too high.
    /// </summary>
    private IEnumerable<Estimator> Credible => Estimators.Where(one => !Estimators.Exists(
        other => other.LogZ - one.LogZ > one.Margin + Math.Min(other.Margin, LargestExcess)));

    /// <summary>
    /// Whether a random estimate that lies this far above the series' proves its error estimate wrong.
    /// </summary>
    public static bool Refutes(double gap, double standardError, double seriesError) =>
        Math.Abs(gap) > seriesError + Math.Min(StandardErrorsToRefute * standardError, LargestExcess)
        && (gap > 0 || standardError < LargestUsefulError);

    /// <summary>The work that is wanted, or a part of it if the forecast does not reach so far.</summary>
    public static double NextWork(Estimator estimator, double wanted) =>
        estimator.MostGrowth * estimator.Work is var trusted && wanted > trusted
            ? Math.Min(trusted, ShareForForecast * wanted)
            : wanted;

    /// <summary>From now on, plans no round that would end after this share of <see cref="MostSeconds"/>.</summary>
    public void StartClock(double share)
    {
        seconds = share * MostSeconds;
        clock.Restart();
    }

    /// <summary>Takes a round, and reports its time left with that of the work that is forecast to follow.</summary>
    public void Run(Estimator estimator, double work, double further = 0) =>
        estimator.Run(work, TimedProgress.Of(progress, estimator.KeptWork / work, further / work, SecondsLeft));

    /// <summary>Works until the error is at most the goal, or nothing that fits in the budget would lower it.</summary>
    /// <param name="goal">The error to reach.</param>
    /// <param name="budget">The most that may have been spent in all.</param>
    /// <param name="error">The error of the caller's answer.</param>
    /// <param name="exactWork">The cost of an exact answer that the caller could give.</param>
    /// <returns>True if that exact answer is now the cheapest way to the goal.</returns>
    public bool Pursue(double goal, double budget, Func<double> error, double exactWork = double.PositiveInfinity)
    {
        while (error() is var now && now > goal)
        {
            Estimator? cheapest =
                Credible.Where(one => one.WorkFor(goal) <= Affordable(one, budget)).MinBy(one => one.WorkFor(goal));
            if (exactWork <= Math.Min(budget - Spent, cheapest?.WorkFor(goal) ?? double.PositiveInfinity))
            {
                return true;
            }

            double ErrorAtEnd(Estimator one) => one.ErrorAt(Affordable(one, budget));
            Estimator? next = cheapest ?? Credible
                .Where(one => one.LeastWork <= Affordable(one, budget) && ErrorAtEnd(one) < now).MinBy(ErrorAtEnd);
            if (next is null || !TryGrow(next, goal > next.Unseen ? goal : LeastOverUnseen * next.Unseen, budget))
            {
                break;
            }
        }

        return false;
    }

    /// <summary>Takes one round towards a goal, unless that is met or the budget allows none.</summary>
    public bool TryGrow(Estimator estimator, double goal, double budget)
    {
        double wanted = Math.Min(estimator.WorkFor(goal), Affordable(estimator, budget));
        if ((estimator.Spent > 0 && estimator.Error <= goal) || wanted < estimator.LeastWork)
        {
            return false;
        }

        // A pace of 0 sets no limit.
        double planned = NextWork(estimator, wanted), left = SecondsLeft;
        double work = Math.Min(planned, estimator.KeptWork + left / estimator.Pace);
        if (!(left > 0 && work >= Math.Min(planned, estimator.LeastWork)))
        {
            return false;
        }

        Run(estimator, work, further: planned < wanted ? wanted : 0);
        return true;
    }

    private double Affordable(Estimator one, double budget) => Math.Min(budget - Spent + one.KeptWork, one.MostWork);
}
