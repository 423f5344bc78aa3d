using Wick.Numeric.Ising.Annealing;
using Wick.Numeric.Ising.Conditioning;
using Wick.Numeric.Ising.Estimates;
using Wick.Numeric.Ising.Sampling;

namespace Wick.Numeric.Ising.Refinement;

/// <summary>
/// Checks a sum over branches by methods that do not rest on the series, and lowers its error by the cheapest of them.
/// </summary>
/// <remarks>
/// EP's errors in the branches share their sign, and the series cannot see most of the error of a ferromagnet near its
/// transition or of a penalty term. Work is counted in operations, never timed, so a result depends only on the seed.
/// </remarks>
internal sealed class Refiner(
    BranchSearch search, int seed, IProgress<InferenceProgress>? progress, CancellationToken cancellationToken)
{
    /// <summary>The goal when no accuracy is asked for: half of the largest error that is called reliable.</summary>
    public const double ReliableGoal = 0.05;

    /// <summary>
    /// The check takes this many draws for each EP solve, or this share of their work if that is more.
    /// </summary>
    private const int DrawsPerSolve = 500;
    private const double ShareOfWork = 0.25;
    private const int FewestDraws = 2000;

    /// <summary>
    /// A gap of this many standard errors may be noise or not, which this many times the draws decide.
    /// </summary>
    private const double Inconclusive = 1.7;
    private const double SecondLook = 6;

    /// <summary>
    /// A round aims this far below the goal, so that the noise in its error seldom calls for another.
    /// </summary>
    private const double Aim = 0.85;

    /// <summary>
    /// A round replaces the last of its kind, so it is larger; but not so large as to rest on a poor forecast.
    /// </summary>
    private const double LeastGrowth = 2;
    private const double MostGrowth = 64;

    private readonly Random seeds = new(seed);
    private Estimate series = search.Sum();
    private double goal = ReliableGoal;
    private Round? drawn;
    private Round? annealed;

    /// <summary>The best answer so far, with EP's values from the sum over branches.</summary>
    public Estimate Best => BestRound() is { } round
        ? Comparison.Of(series, round.Result, round == drawn ? "draws that EP guides" : "population annealing", goal)
        : series;

    /// <summary>Draws from the branches, unless they are exact or EP has no fixed point to guide the draws.</summary>
    public void Check()
    {
        if (series.Converged && search.Leaves.Any(leaf => leaf.Population is not null))
        {
            double draws = Math.Max(FewestDraws, (double)DrawsPerSolve * search.Solves);
            Draw(Math.Max(draws * SpinSampler.WorkOfDraw(search.Whole), ShareOfWork * search.Work));
            RandomEstimate first = drawn!.Result;
            double gap = Math.Abs(first.LogZ - series.LogZ);
            if (Best.Method != EstimateMethod.Sampling && gap > series.Error + Inconclusive * first.StandardError)
            {
                Draw(SecondLook * drawn.Work);
            }
        }
    }

    /// <summary>Works until the error is at most the goal, or no way that is left fits in the allowance.</summary>
    /// <param name="goal">The error to reach.</param>
    /// <param name="allowance">The operations that may be spent.</param>
    /// <param name="mayBranch">Whether more branches are among the ways.</param>
    /// <param name="exactWork">The cost of an exact answer that the caller could give; +∞ if there is none.</param>
    /// <returns>True if that exact answer is now the cheapest way to the goal.</returns>
    public bool Improve(double goal, double allowance, bool mayBranch, double exactWork = double.PositiveInfinity)
    {
        this.goal = goal;
        while (Best.Error is var error && error > goal && search.Pilot is { } pilot)
        {
            List<Way> ways = Ways(pilot, mayBranch);
            Way? cheapest = ways.Where(way => way.WorkFor(Aim * goal) <= Math.Min(allowance, way.MostWork))
                .MinBy(way => way.WorkFor(Aim * goal));
            if (exactWork <= Math.Min(allowance, cheapest?.WorkFor(Aim * goal) ?? double.PositiveInfinity))
            {
                return true;
            }

            // Annealing alone owes nothing to EP, so it has a turn before poor draws or a poor series are believed.
            Way? next = annealed is null && (cheapest is null || error > ReliableGoal)
                ? ways[0]
                : cheapest ?? ways.Where(way => way.LeastWork <= Math.Min(allowance, way.MostWork))
                    .Where(way => way.ErrorAt(allowance) < Aim * error).MinBy(way => way.ErrorAt(allowance));
            if (next is null)
            {
                break;
            }

            // With more work left than one round may take, this round is kept small, to leave nearly all for the next.
            double wanted = Math.Min(next.WorkFor(Aim * goal), Math.Min(allowance, next.MostWork));
            double work = Math.Max(next.LeastWork, wanted > MostGrowth * next.Work ? wanted / MostGrowth : wanted);
            next.Run(work);
            allowance -= work;
        }

        return false;
    }

    /// <summary>Annealing first, then the draws and the branches.</summary>
    private List<Way> Ways(Population pilot, bool mayBranch)
    {
        const double RootOfWork = 0.5;
        double quickest = Annealed.Runs * pilot.Work;
        double foreseen = RandomEstimate.StandardErrorsInEstimate * pilot.StandardError / Math.Sqrt(Annealed.Runs);
        List<Way> ways =
        [
            annealed is null
                ? new Way(quickest, foreseen, RootOfWork, Anneal) { LeastWork = quickest }
                : new Way(annealed.Work, annealed.Result.Error, RootOfWork, Anneal),
        ];
        if (drawn is { Result.IsForecastable: true })
        {
            ways.Add(new Way(drawn.Work, drawn.Result.Error, RootOfWork, Draw));
        }

        if (mayBranch && search.CanGrow)
        {
            ways.Add(new Way(search.Work, series.Error, search.RateOfGain(), Split) { MostWork = search.MostWork });
        }

        return ways;
    }

    /// <summary>
    /// The more precise of the two. If they disagree it is the higher one, since a Z with no bias is often far too low
    /// but seldom far too high.
    /// </summary>
    private Round? BestRound()
    {
        if (drawn is null || annealed is null)
        {
            return drawn ?? annealed;
        }

        (RandomEstimate first, RandomEstimate second) = (drawn.Result, annealed.Result);
        bool agree = Math.Abs(first.LogZ - second.LogZ) <= first.Error + second.Error;
        return (agree ? first.Error < second.Error : first.LogZ > second.LogZ) ? drawn : annealed;
    }

    private void Draw(double work)
    {
        long draws = (long)Math.Round(work / SpinSampler.WorkOfDraw(search.Whole));
        drawn = new Round(SpinSampler.Sample(search.Leaves, draws, seeds.Next(), progress, cancellationToken), work);
    }

    private void Anneal(double work)
    {
        int slowness = (int)Math.Clamp(Math.Round(work / (Annealed.Runs * search.Pilot!.Work)), 1, int.MaxValue);
        annealed = new Round(Annealed.Of(search.Pilot, slowness, seeds.Next(), progress, cancellationToken), work);
    }

    private void Split(double work)
    {
        search.GrowTo(work);
        series = search.Sum();
    }

    private sealed record Round(RandomEstimate Result, double Work);

    /// <summary>A method whose error is forecast to fall from its last value as a power of the work.</summary>
    private sealed record Way(double Work, double Error, double Power, Action<double> Run)
    {
        public double LeastWork { get; init; } = LeastGrowth * Work;

        public double MostWork { get; init; } = double.PositiveInfinity;

        public double WorkFor(double error) => Math.Max(LeastWork, Work * Math.Pow(Error / error, 1 / Power));

        public double ErrorAt(double work) => Error * Math.Pow(Work / Math.Min(work, MostWork), Power);
    }
}
