using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Optimization;

namespace Wick.Numeric.Propagation;

/// <summary>
/// The safe way: implicit Euler steps along d(sites)/dt = target − sites, with the exact Jacobian. Short steps follow
/// the flow however stiff it is, and as the residual falls they lengthen into Newton's method.
/// </summary>
/// <remarks>
/// In units of q's marginal, a change of a site is exp(a u − b u² / 2). It changes the other cavities by (ρ a, ρ² b),
/// and a tilted distribution answers through its third and fourth cumulants.
/// </remarks>
/// <param name="size">The number of sites.</param>
/// <param name="time">The first step's length. Without the Jacobian, a step of t goes t / (1 + t) of the way.</param>
/// <param name="patience">How many sweeps may pass without the residual halving.</param>
internal sealed class ImplicitStepper(int size, double time, int patience) : IStepper
{
    /// <summary>A step this long is Newton's to six digits.</summary>
    private const double LongestTime = 1e6;

    /// <summary>Steps longer than this are all alike, so a refused one is shortened from here.</summary>
    private const double LongTime = 10;

    /// <summary>Steps shorter than this follow the flow, along which the residual may rise without fault.</summary>
    private const double ShortTime = 0.5;

    // How the time changes: after a refusal, beyond the residual's own fall, on the flow, and after an overshoot.
    private const double AfterRefusal = 1.0 / 3;
    private const double AfterGain = 1.2;
    private const double AfterShortLoss = 1.1;
    private const double AfterLongLoss = 0.7;

    /// <summary>The linear equation is solved to 1%, since the next step corrects the rest.</summary>
    private const double LinearTolerance = 0.01;
    private const int MostLinearSteps = 60;

    /// <summary>Below this mismatch the correlations change little, so each set of them serves for two steps.</summary>
    private const double Settled = 0.2;

    /// <summary>Below this they change less than the linear tolerance, so a last rough set serves to the end.</summary>
    private const double Final = 0.002;

    private readonly Sites target = new(size);
    private Linearization? linear;
    private Posterior? correlations;
    private bool isFresh;
    private bool isFinal;

    public int Patience => patience;

    /// <summary>Newton's method for the last digits, which gives up as soon as it is not quick.</summary>
    public static ImplicitStepper Newton(int size) => new(size, LongestTime, patience: 3);

    /// <summary>Starts near Newton's method, and shortens its steps as far as it must.</summary>
    public static ImplicitStepper Bold(int size) => new(size, 10 * LongTime, patience: 60);

    /// <summary>Starts on the flow, and so stays in the basin where it is.</summary>
    public static ImplicitStepper Slow(int size) => new(size, 0.3, patience: 60);

    public void Propose(Iterate current, Sites next, bool retrying)
    {
        linear ??= new Linearization(size);
        if (!retrying)
        {
            bool isNear = current.Mismatch < Final && (isFinal || current.IsRough);
            isFresh = isNear ? !isFinal : !isFresh || current.Mismatch > Settled;
            isFinal = isNear;
            correlations = isFresh ? current.Workspace.Peek(current.Combination(seed: 0)) : correlations;
            current.Match(target);
            linear.Update(current, target);
        }

        double[] step = linear.Solve(current.Problem, correlations!, time / (1 + time));
        for (int i = 0; i < size; i++)
        {
            double variance = current.Marginals.Variance[i];
            double precisionChange = variance > 0 ? step[i] / variance : 0;
            double slopeChange = variance > 0 ? step[size + i] / Math.Sqrt(variance) : 0;
            next.Precision[i] = current.Sites.Precision[i] + precisionChange;
            next.Shift[i] = current.Sites.Shift[i] + slopeChange + precisionChange * current.Marginals.Offset[i];
            next.KeepSign(i, target);
        }
    }

    public bool Accept(Iterate current, Iterate? proposed)
    {
        if (proposed is null || proposed.Distance > 2 * current.Distance)
        {
            time = Math.Min(time, LongTime) * AfterRefusal;
            return false;
        }

        double gain = current.Distance / proposed.Distance;
        double change = gain > 1 ? AfterGain * gain : time < ShortTime ? AfterShortLoss : AfterLongLoss;
        time = Math.Min(time * change, LongestTime);
        return true;
    }

    /// <summary>The flow and its Jacobian at one state. Vectors hold all changes b and then all changes a.</summary>
    private sealed class Linearization(int size)
    {
        private readonly AndersonMixer mixer = new(2 * size, MostLinearSteps / 2);
        private readonly double[] flow = new double[2 * size];
        private readonly double[] step = new double[2 * size];
        private readonly double[] defect = new double[2 * size];
        private readonly (double Mean, double Variance, double Third, double Fourth)[] tilted =
            new (double, double, double, double)[size];

        public void Update(Iterate current, Sites target)
        {
            Span<double> cumulants = stackalloc double[4];
            for (int i = 0; i < size; i++)
            {
                double variance = current.Marginals.Variance[i], deviation = Math.Sqrt(variance);
                double precisionChange = target.Precision[i] - current.Sites.Precision[i];
                double shiftChange = target.Shift[i] - current.Sites.Shift[i];
                flow[i] = precisionChange * variance;
                flow[size + i] = (shiftChange - precisionChange * current.Marginals.Offset[i]) * deviation;
                tilted[i] = (0, 1, 0, 0);
                if (current.IsMatched(i) && current.Problem.Factors[i].MaxOrder >= 4)
                {
                    current.Tilt(i, cumulants);
                    if (cumulants[1] > current.VarianceFloor(i))
                    {
                        tilted[i] = ((cumulants[0] - current.Mean(i)) / deviation, cumulants[1] / variance,
                            cumulants[2] / variance / deviation, cumulants[3] / variance / variance);
                    }
                }
            }
        }

        /// <summary>Solves step = share × (flow + Jacobian × step).</summary>
        public double[] Solve(SiteProblem problem, Posterior correlations, double share)
        {
            double goal = LinearTolerance * LinearTolerance * share * share * Vectors.Dot(flow, flow);
            mixer.Reset();
            Array.Clear(step);
            for (int iteration = 0; iteration < MostLinearSteps; iteration++)
            {
                FindDefect(problem, correlations, share);
                Vectors.AddScaled(step, 1, defect);
                mixer.Mix(step, defect);
                if (Vectors.Dot(defect, defect) < goal)
                {
                    break;
                }
            }

            return step;
        }

        private void FindDefect(SiteProblem problem, Posterior correlations, double share)
        {
            double[][] sums =
                correlations.SumPowers([null, step[size..], step[..size]], CancellationToken.None).ByExponent;
            for (int i = 0; i < size; i++)
            {
                var (mean, variance, third, fourth) = tilted[i];
                double quadratic = sums[2][i], linear = sums[1][i] - quadratic * mean, power = problem.Power(i);
                double precisionChange = (quadratic * fourth / 2 - linear * third) / (variance * variance);
                double slopeChange = mean * precisionChange - quadratic * third / (2 * variance);
                defect[i] = share * (flow[i] + power * precisionChange) - step[i];
                defect[size + i] = share * (flow[size + i] + power * slopeChange) - step[size + i];
            }
        }
    }
}
