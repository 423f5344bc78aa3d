using System.Numerics;
using Wick.Numeric.Boxes.Geometry;
using Wick.Numeric.Boxes.Solving;
using Wick.Numeric.Special;

namespace Wick.Numeric.Boxes.Student;

/// <summary>
/// The trapezoid rule for a t box, P = ∫ w(u) P(limits × s) du, where s = eᵘ is a χ with ν degrees of freedom over √ν.
/// The integrand is log-concave in s and analytic in u, so it has one mode and the rule converges exponentially. Node
/// k is at u = k × step. As s → 0, P becomes a whole power of s, which continues the sum beyond the first node.
/// </summary>
internal sealed class ScaleGrid
{
    /// <summary>w is analytic within π/4 of the real line, so this step leaves about exp(−π² / (2 × 0.25)).</summary>
    private const double WidestStep = 0.25;

    /// <summary>A step of this many deviations integrates a Gaussian to rounding.</summary>
    private const double StepInDeviations = 0.8;

    /// <summary>With every limit this near the mean, P is a power of s. Narrower limits would strain EP.</summary>
    private const double SmallestDistance = 1e-5;

    /// <summary>
    /// A fall in logs that leaves nothing in a double's digits, and one that leaves no double at all.
    /// </summary>
    private const double BelowRounding = 40, BelowDoubles = 745;

    /// <summary>
    /// The powers that take the spectrum to one cycle. An exponential fall would give 2 from a half, less a margin. The
    /// third only guards against a half that vanishes by chance, so it gets more than its 3.
    /// </summary>
    private const double FromHalf = 1.75, FromThird = 5;

    /// <summary>A t has a variance only with more degrees of freedom than this.</summary>
    private const double HighestMoment = 2;

    private readonly Limits limits;
    private readonly double df;
    private readonly double cutoff;
    private readonly Func<Limits, BoxSolution> approximate;
    private readonly BoxPrior centred;
    private readonly Face[] faces;
    private readonly double floor;

    /// <summary>A lower bound on the largest term of 1 − P, in logs.</summary>
    private readonly double leastComplement;
    private readonly Dictionary<double, BoxSolution> solved = [];
    private BoxSolution? unlimited;
    private long mode;
    private double logTotalWeight;

    /// <param name="limits">The box, which has mass.</param>
    /// <param name="df">ν.</param>
    /// <param name="cutoff">How far the log of a term must fall before the rest is left out.</param>
    /// <param name="approximate">Gives a first value for a Gaussian box.</param>
    public ScaleGrid(Limits limits, double df, double cutoff, Func<Limits, BoxSolution> approximate)
    {
        (this.limits, this.df, this.cutoff, this.approximate) = (limits, df, cutoff, approximate);
        (centred, faces) = (limits.Prior.Centred(), limits.Faces());
        double farthest = faces.Select(face => Math.Abs(face.Distance)).DefaultIfEmpty().Max();
        floor = Math.Log(SmallestDistance / Math.Max(farthest, 1));
        IsScaleFree = farthest == 0;
        double nearest = Math.Max(Face.Nearest(faces), 0), scale = Math.Sqrt(df) / double.Hypot(Math.Sqrt(df), nearest);
        leastComplement = IsScaleFree ? 0
            : Math.Max(LogDensity(Math.Log(scale)) + Normal.LogCdf(-scale * nearest), -BelowDoubles);
        Step = Math.Min(WidestStep, StepInDeviations / Math.Sqrt(2 * df));
        Climb();
        while (2 * LogTerm(mode) - LogTerm(mode - 1) - LogTerm(mode + 1) is > 1 and < double.PositiveInfinity)
        {
            (Step, mode) = (Step / 2, 2 * mode);
            Climb();
        }

        Lay();
    }

    public double Step { get; private set; }

    /// <summary>The first node and the last.</summary>
    public long First { get; private set; }

    public long Last { get; private set; }

    /// <summary>Whether every limit is at the mean, so that all nodes hold the same box.</summary>
    public bool IsScaleFree { get; }

    /// <summary>
    /// The power of s that P follows at the first node: the number of directions that the box bounds.
    /// </summary>
    public double Power { get; private set; }

    /// <summary>Whether the sum ends where P is that power, rather than where its terms are negligible.</summary>
    public bool ReachesFloor => First * Step <= floor;

    public BoxSolution this[long node]
    {
        get => solved.TryGetValue(Key(node), out BoxSolution? known) ? known : solved[Key(node)] = Solve(Key(node));
        set => solved[Key(node)] = value;
    }

    /// <summary>The log of a node's weight. Those of all nodes, beyond the first and last too, add up to 1.</summary>
    public double LogWeight(long node) => LogDensity(node * Step) - logTotalWeight;

    public void Halve()
    {
        (Step, mode) = (Step / 2, 2 * mode);
        Lay();
    }

    /// <summary>log P at any node up to the last.</summary>
    public double LogMass(long node) =>
        node >= First ? this[node].Result.LogZ : this[First].Result.LogZ + Power * Step * (node - First);

    /// <summary>
    /// The sum of the terms beyond the first node, over the first, for a moment of this order in 1 / s.
    /// </summary>
    public double Continuation(int order) => !ReachesFloor ? 0
        : df + Power > order ? 1 / Elementary.ExpM1((df + Power - order) * Step)
        : double.PositiveInfinity;

    /// <summary>
    /// Sums terms from a node downwards, which in the end fall as s to the power ν + <paramref name="power"/>.
    /// </summary>
    /// <returns>
    /// The sum, and its relative error. That is the terms' spectrum at one cycle a node, which falls at least
    /// exponentially, and so follows from the spectrum at a half and at a third of a cycle.
    /// </returns>
    public (double Sum, double Error) Sum(Func<long, double> term, long last, double power)
    {
        Complex turn = Complex.FromPolarCoordinates(1, Math.Tau / 3), third = 0, phase = 1;
        double sum = 0, half = 0, sign = 1, value = 0;
        long node = last;
        for (; node * Step > floor - BelowRounding; node--)
        {
            value = term(node);
            (sign, phase) = (-sign, phase * turn);
            (sum, half, third) = (sum + value, half + sign * value, third + phase * value);
            if (node < Math.Min(First, 0) && value <= Math.Exp(-BelowRounding) * sum)
            {
                break;
            }
        }

        double rate = (df + power) * Step, ratio = Math.Exp(-rate);
        sum += value / Elementary.ExpM1(rate);
        half -= sign * value * ratio / (1 + ratio);
        third += phase * value * ratio * turn / (1 - ratio * turn);
        return (sum, sum > 0
            ? Math.Max(Math.Pow(Math.Abs(half) / sum, FromHalf), Math.Pow(third.Magnitude / sum, FromThird))
            : 0);
    }

    /// <summary>log w, less its value at the mode.</summary>
    private double LogDensity(double u) => df * (u - Elementary.ExpM1(2 * u) / 2);

    private double Key(long node) => IsScaleFree ? 0 : node * Step;

    private double LogTerm(long node) => LogDensity(node * Step) + this[node].Result.LogZ;

    /// <summary>Where the limits are too far away to count, even towards 1 − P, one box without any serves.</summary>
    private BoxSolution Solve(double u) =>
        Face.LogUnionBound(faces, Math.Exp(u)) + cutoff < Math.Min(0, leastComplement - LogDensity(u))
            ? unlimited ??= approximate(Limits.None(centred))
            : approximate(limits.Scaled(centred, Math.Exp(u)));

    /// <summary>Moves to the largest term, in strides that double while they gain.</summary>
    private void Climb()
    {
        for (long stride = 1; stride > 0;)
        {
            long next = (mode - stride) * Step > floor && LogTerm(mode - stride) > LogTerm(mode) ? mode - stride
                : LogDensity((mode + stride) * Step) > LogTerm(mode) && LogTerm(mode + stride) > LogTerm(mode)
                    ? mode + stride
                    : mode;
            (mode, stride) = next == mode ? (mode, stride / 2) : (next, stride * 2);
        }
    }

    private void Lay()
    {
        double peak = LogTerm(mode);
        Last = mode + 1;
        while (LogTerm(Last) > peak - cutoff)
        {
            Last++;
        }

        // The variance weighs each term by 1 / s², and only the floor shows whether it exists.
        bool needsFloor = df <= HighestMoment && faces.Length < 2 * centred.Size;
        First = mode - 1;
        while (!ReachesFloor && this[First - 1] is { HasMass: true, Result.Converged: true } && (needsFloor
            || LogTerm(First) + HighestMoment * Step * (mode - First) > Math.Min(peak, leastComplement) - cutoff))
        {
            First--;
        }

        double slope = (this[First + 1].Result.LogZ - this[First].Result.LogZ) / Step;
        Power = double.IsFinite(slope) ? Math.Max(Math.Round(slope), 0) : 0;
        long top = 0;
        while (LogDensity(top * Step) > -BelowRounding)
        {
            top++;
        }

        logTotalWeight = Math.Log(Sum(node => Math.Exp(LogDensity(node * Step)), top, 0).Sum);
    }
}
