using Wick.Numeric.Ising.Annealing;
using Wick.Numeric.Ising.Conditioning;
using Wick.Numeric.Ising.Estimates;
using Wick.Numeric.Ising.Sampling;
using Wick.Numeric.Sampling;

namespace Wick.Numeric.Ising;

/// <summary>
/// Checks a sum over branches by methods that do not rest on the series, and lowers its error by the cheapest of them.
/// </summary>
/// <remarks>
/// EP's errors in the branches share their sign, and the series cannot see most of the error of a ferromagnet near its
/// transition or of a penalty term. Work is in operations.
/// </remarks>
internal sealed class SpinRefinement(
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

    /// <summary>A series whose estimate is this many times the check's can agree with it only by chance.</summary>
    private const double FarLessPrecise = 4;

    private readonly Refiner refiner = new(progress);
    private readonly Random seeds = new(seed);
    private readonly Branches branches = new(search);
    private double goal = ReliableGoal;
    private Rounds? annealed;

    /// <summary>The best answer so far, with EP's values from the sum over branches.</summary>
    public Estimate Best => refiner.Best is Rounds check ? Compared(check.Result!, check.Name) : branches.Sum;

    /// <summary>Draws from the branches, unless they are exact or EP has no fixed point to guide the draws.</summary>
    public void Check()
    {
        if (branches.Sum.Converged && search.Leaves.Any(leaf => leaf.Population is not null))
        {
            double each = SpinSampler.WorkOfDraw(search.Whole);
            var drawn = new Rounds("draws that EP guides", (work, timed) => SpinSampler.Sample(
                search.Leaves, (long)Math.Round(work / each), seeds.Next(), timed, cancellationToken));
            refiner.Estimators.Add(drawn);
            double draws = Math.Max(FewestDraws, DrawsPerSolve * search.Solves);
            refiner.Run(drawn, Math.Max(each * draws, ShareOfWork * search.Work));
            double excess = Math.Abs(drawn.LogZ - branches.Sum.LogZ) - branches.Error;
            if (Best.Method != EstimateMethod.Sampling && excess > Inconclusive * drawn.Result!.StandardError)
            {
                refiner.Run(drawn, SecondLook * drawn.Work);
            }
        }
    }

    /// <summary>Works until the error is at most the goal, or no way that is left fits in the allowance.</summary>
    /// <param name="goal">The error to reach.</param>
    /// <param name="allowance">The further operations that may be spent.</param>
    /// <param name="isAsked">Whether this is an accuracy, for which more branches are among the ways.</param>
    /// <param name="exactWork">The cost of an exact answer that the caller could give; +∞ if there is none.</param>
    /// <returns>True if that exact answer is now the cheapest way to the goal.</returns>
    public bool Improve(double goal, double allowance, bool isAsked, double exactWork = double.PositiveInfinity)
    {
        this.goal = Math.Min(this.goal, goal);
        double budget = refiner.Spent + allowance;
        if (search.Pilot is not { } pilot)
        {
            return false;
        }

        if (annealed is null)
        {
            double least = Annealed.Runs * pilot.Work;
            int Slowness(double work) => (int)Math.Clamp(Math.Round(work / least), 1, int.MaxValue);
            annealed = new Rounds(
                "population annealing",
                (work, timed) => Annealed.Of(pilot, Slowness(work), seeds.Next(), timed, cancellationToken));
            annealed.Forecast(least, pilot.StandardError / Math.Sqrt(Annealed.Runs));
            refiner.Estimators.Add(annealed);
        }

        // Annealing alone owes nothing to EP, so it has a turn before poor draws or a poor series are believed.
        if (annealed.Result is null && Best.Error > Math.Max(goal, ReliableGoal))
        {
            double wanted = Math.Min(annealed.WorkFor(goal), allowance);
            refiner.Run(annealed, Math.Max(annealed.Work, Refiner.NextWork(annealed, wanted)));
        }

        if (isAsked)
        {
            refiner.Estimators.Add(branches);
            refiner.StartClock(allowance / PartSolver.MostWork);
        }

        return refiner.Pursue(goal, budget, () => Best.Error, exactWork);
    }

    /// <summary>
    /// The series' error estimate is often ten times its error, and a random one about four times. So where the two
    /// agree the series keeps the answer, and the check bounds its error: by their distance plus the check's own error.
    /// </summary>
    private Estimate Compared(RandomEstimate check, string source)
    {
        Estimate series = branches.Sum;
        double own = series.Error, gap = Math.Abs(check.LogZ - series.LogZ);
        double noise = check.Error / RandomEstimate.StandardErrorsInEstimate;
        double bound = gap + check.Error, error = gap > own ? bound : Math.Min(own, bound);
        Estimate Replaced(string reason) =>
            series.ReplacedBy(check, $"{reason}, so log Z and the means come from {source}.");

        // Within its own noise, the check can neither confirm an estimate nor fault it.
        return Refiner.Refutes(check.LogZ - series.LogZ, noise, own)
                ? Replaced("EP is further off than its series shows")
            : own < noise ? series
            : gap > check.Error || own > FarLessPrecise * check.Error || (error > goal && check.Error < error)
                ? Replaced(series.Converged ? "EP is less precise here" : "EP did not converge")
                : series with { Error = error };
    }

    /// <summary>Draws or annealing.</summary>
    private sealed class Rounds(string name, Func<double, IProgress<InferenceProgress>?, RandomEstimate> estimate)
        : Estimator
    {
        public string Name => name;

        public RandomEstimate? Result { get; private set; }

        public override double LeastWork => Result is null ? Work : base.LeastWork;

        public void Forecast(double work, double standardError) =>
            (Work, Margin) = (work, RandomEstimate.StandardErrorsInEstimate * standardError);

        protected override double Estimate(double work, IProgress<InferenceProgress>? progress)
        {
            Result = estimate(work, progress);
            (LogZ, Margin, MostWork) = (Result.LogZ, Result.Error, Result.IsForecastable ? double.MaxValue : 0);
            return work;
        }
    }

    /// <summary>The sum over branches, whose error falls as more spins are fixed.</summary>
    private sealed class Branches : Estimator
    {
        private readonly BranchSearch search;

        public Branches(BranchSearch search) => (this.search, Sum) = (search, Read(search));

        public Estimate Sum { get; private set; }

        protected override double Power => search.RateOfGain();

        protected override double Estimate(double work, IProgress<InferenceProgress>? progress)
        {
            search.GrowTo(work, progress);
            Sum = Read(search);
            return work;
        }

        private Estimate Read(BranchSearch grown)
        {
            Estimate sum = grown.Sum();
            (Work, Margin, MostWork) = (grown.Work, sum.Error, grown.CanGrow ? grown.MostWork : 0);
            return sum;
        }
    }
}
