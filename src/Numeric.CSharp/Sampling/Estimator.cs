using System.Diagnostics;

namespace Wick.Numeric.Sampling;

/// <summary>
/// A method whose error falls as a power of its work, and what its latest round found. Work is counted in a unit that
/// the model chooses, so a result depends only on the seed unless time runs out.
/// </summary>
internal abstract class Estimator
{
    /// <summary>The seconds of a shorter round may be mostly compiling and setting up.</summary>
    private const double ShortestTimed = 1;

    /// <summary>The log of an unbiased estimate of Z; NaN while there is none.</summary>
    public double LogZ { get; protected set; } = double.NaN;

    /// <summary>The part of the error that more work lowers.</summary>
    public double Margin { get; protected set; } = double.PositiveInfinity;

    /// <summary>The part that no work lowers: what modes that the method cannot see may add.</summary>
    public virtual double Unseen => 0;

    public double Error => Margin + Unseen;

    /// <summary>The work on which the estimate rests.</summary>
    public double Work { get; protected set; }

    /// <summary>The work of all rounds.</summary>
    public double Spent { get; private set; }

    /// <summary>The work that the next round builds on. As a rule a round starts afresh.</summary>
    public virtual double KeptWork => 0;

    /// <summary>A round that replaces the last must gain enough to be worth its draws.</summary>
    public virtual double LeastWork => 1.5 * Work;

    public double MostWork { get; protected set; } = double.PositiveInfinity;

    /// <summary>A forecast is believed for up to this many times the work on which it rests.</summary>
    public virtual double MostGrowth => 64;

    /// <summary>A round aims at this share of the goal, so that noise in its error seldom calls for another.</summary>
    protected virtual double Aim => 0.85;

    protected virtual double Power => 0.5;

    /// <summary>The seconds that a unit of work took in the latest round; 0 if that was too short to tell.</summary>
    public double Pace { get; private set; }

    /// <summary>Makes an estimate that rests on about this much work.</summary>
    public void Run(double work, IProgress<InferenceProgress>? progress)
    {
        (long started, double before, Work) = (Stopwatch.GetTimestamp(), Spent, work);
        Spent += Estimate(work, progress);
        double seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        Pace = seconds > ShortestTimed ? seconds / (Spent - before) : 0;
    }

    /// <summary>The work at which the error is forecast to be exactly the goal.</summary>
    public double CostOf(double goal) =>
        goal > Unseen ? Work * Math.Pow(Margin / (goal - Unseen), 1 / Power) : double.PositiveInfinity;

    /// <summary>The work of a round that is meant to meet the goal.</summary>
    public double WorkFor(double goal) => Math.Max(LeastWork, CostOf(goal) * Math.Pow(Aim, -1 / Power));

    public double ErrorAt(double work) => Unseen + Margin * Math.Pow(Work / work, Power);

    /// <summary>Takes a round, and returns the work that it spent.</summary>
    protected abstract double Estimate(double work, IProgress<InferenceProgress>? progress);
}
