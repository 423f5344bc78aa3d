using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Optimization;

namespace Wick.Numeric.Propagation;

/// <summary>Moves all sites towards their targets at once, with adaptive damping and Anderson acceleration.</summary>
/// <param name="size">The number of sites.</param>
/// <param name="fullDamping">The share of the way to the targets that a step takes when all goes well.</param>
/// <param name="accelerateBelow">
/// The residual below which the iteration is taken to be linear enough to extrapolate.
/// </param>
/// <param name="cautious">
/// Whether to limit how far any marginal moves in a step, which suits factors with several modes.
/// </param>
internal sealed class ParallelStepper(int size, double fullDamping, double accelerateBelow, bool cautious) : IStepper
{
    /// <summary>The steps that are remembered. Older ones describe a state that has moved on.</summary>
    private const int Depth = 6;

    /// <summary>An undamped iteration that has not halved its residual in this many sweeps will not.</summary>
    private const double UndampedPatience = 20;

    /// <summary>Extrapolation may change a site's precision by this share of q's; 1 could leave q improper.</summary>
    private const double LongestExtrapolation = 0.7;

    // A step that turns the residual back by more than half has overshot. The next is shorter, and otherwise longer.
    private const double Overshoot = -0.5;
    private const double Shorter = 0.7;
    private const double Longer = 1.3;

    private readonly AndersonMixer mixer = new(2 * size, Depth);
    private readonly Sites plain = new(size);
    private double stepShare = 1;
    private bool extrapolated;
    private int remembered;

    public int Patience => (int)(UndampedPatience / fullDamping);

    /// <summary>A tenth of damping costs little, and stills the swings of correlated sites.</summary>
    public static ParallelStepper Fast(int size) => new(size, 0.9, accelerateBelow: 1, cautious: false);

    public static ParallelStepper Cautious(int size, double damping) =>
        new(size, damping, damping * damping / 4, cautious: true);

    public void Propose(Iterate current, Sites next, bool retrying)
    {
        double damping = fullDamping * stepShare;
        if (cautious)
        {
            current.Approach(plain, damping);
        }
        else
        {
            current.Match(plain, damping);
        }

        plain.CopyTo(next);
        if (retrying || current.Largest > accelerateBelow)
        {
            Forget();
            return;
        }

        extrapolated = remembered++ > 0;
        mixer.Mix(next.Parameters, current.Residual);
        for (int i = 0; extrapolated && i < size; i++)
        {
            // A site is not extrapolated beyond the range in which it is linear.
            next.KeepSign(i, plain);
            if (Math.Abs(next.Precision[i] - plain.Precision[i]) * current.Marginals.Variance[i] > LongestExtrapolation)
            {
                next.Take(i, plain);
            }
        }
    }

    public bool Accept(Iterate current, Iterate? proposed)
    {
        if (proposed is null || (extrapolated && proposed.Distance > 2 * current.Distance))
        {
            stepShare *= extrapolated ? 1 : 0.5;
            return false;
        }

        if (!extrapolated && remembered == 0)
        {
            double turn = Vectors.Dot(proposed.Residual, current.Residual) / (current.Distance * current.Distance);
            stepShare = turn < Overshoot ? stepShare * Shorter : Math.Min(1, stepShare * Longer);
        }

        return true;
    }

    private void Forget()
    {
        mixer.Reset();
        remembered = 0;
        extrapolated = false;
    }
}
