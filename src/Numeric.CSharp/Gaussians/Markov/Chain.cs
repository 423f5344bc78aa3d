using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians.Markov;

/// <summary>A linear system at some times, which it takes in rising order. It is immutable.</summary>
internal sealed class Chain
{
    /// <summary>A walk along the chain looks for a request to stop at every multiple of this.</summary>
    public const int Stretch = 1024;

    /// <summary>A step takes about as long to work out as this many operations of a matrix product.</summary>
    private const double StepOperations = 3000;

    /// <summary>A column for each position, which holds A and then Q.</summary>
    private readonly Block<double> steps;

    public Chain(StateSpace system, double[] times)
    {
        (System, Times, Order) = (system, times, [.. Enumerable.Range(0, times.Length)]);
        if (times.Skip(1).Where((time, k) => time < times[k]).Any())
        {
            Array.Sort([.. times], Order);
        }

        int entries = system.Size * system.Size;
        steps = Block<double>.Create(2 * entries, times.Length);
        Workers.ForRanges(Length, Stretch, StepOperations * Length, (from, to) =>
        {
            for (int position = from; position < to; position++)
            {
                system.Step(Gap(position), steps.Column(position)[..entries], steps.Column(position)[entries..]);
            }
        });
    }

    public StateSpace System { get; }

    /// <summary>The time of each variable.</summary>
    public double[] Times { get; }

    /// <summary>The variable at each position.</summary>
    public int[] Order { get; }

    public int Length => Order.Length;

    /// <summary>The time since the position before, which is infinite for the first.</summary>
    public double Gap(int position) =>
        position == 0 ? double.PositiveInfinity : Times[Order[position]] - Times[Order[position - 1]];

    /// <summary>The transition A into a position, and then the noise Q.</summary>
    public ReadOnlySpan<double> Step(int position) => steps.Column(position);
}
