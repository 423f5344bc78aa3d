using System.Numerics.Tensors;
using Wick.Numeric.Dense;
using Wick.Numeric.Ising.Systems;

namespace Wick.Numeric.Ising.Annealing;

/// <summary>
/// States that were cooled together from infinite temperature, and resampled by weight on the way (population
/// annealing). They find the modes in about their true proportions, which no local method does, and give a log Z.
/// </summary>
internal sealed class Population
{
    public const int Size = SpinStates.Size;

    /// <summary>Up to this standard error ten or more families survive, and so does every heavy mode.</summary>
    private const double HealthyError = 0.3;

    /// <summary>The states are resampled once their effective number has fallen by this factor.</summary>
    private const double MostWeightSpread = 1.5;

    /// <summary>The steps between trials of the group flips. A trial costs up to seven sweeps.</summary>
    private const int StepsBetweenTrials = 10;

    /// <summary>A slow run ends with one sweep for the means to every so many that it cooled with.</summary>
    private const int CoolingPerMeasuring = 8;

    private readonly SpinSystem system;
    private readonly SpinGroups groups;
    private readonly List<Step> schedule;
    private readonly Random random;
    private readonly SpinStates states;
    private readonly double[] shares = [.. Enumerable.Repeat(1.0 / Size, Size)];
    private int[] families = [.. Enumerable.Range(0, Size)];

    /// <summary>A quick run, which chooses its steps and its moves as it goes.</summary>
    public Population(
        SpinSystem system, int seed, IProgress<InferenceProgress>? progress, CancellationToken cancellationToken)
        : this(system, new SpinGroups(system), [], seed)
    {
        // The steps have equal thermodynamic length, which totals about 1.5 √N. They cost less than an EP solve.
        double affordable =
            Math.Max(5e6, Math.Pow(system.Count, 3) / 200) / (system.Bonds.Length + 4.0 * system.Count + 1);
        double steps = Math.Min(5.0 * system.Count + 20, Math.Max(100, affordable));
        double length = 1.5 * Math.Sqrt(system.Count + 1) / steps;
        GroupKind[] kinds = [];
        for (double beta = 0; beta < 1; beta += schedule[^1].Rise)
        {
            cancellationToken.ThrowIfCancellationRequested();
            progress?.Report(new InferenceProgress("annealing", schedule.Count, Math.Min(1, schedule.Count / steps)));
            bool trial = (schedule.Count + 1) % StepsBetweenTrials == 0;
            double flips = Move(beta, trial ? [] : kinds);

            // A kind of group is kept while it flips more spins for its cost than single flips do.
            kinds = !trial ? kinds : Array.FindAll(
                Enum.GetValues<GroupKind>(),
                kind => groups.Flip(kind, states, beta, random) > flips * groups.Cost(kind));
            double rise = Math.Min(Math.Min(length / LogWeightDeviation(), beta > 0 ? beta : 1), 1 - beta);
            schedule.Add(new Step(beta, rise, kinds));
            Reweigh(Array.ConvertAll(states.LogWeights, log => rise * log), last: beta + rise >= 1);
        }

        Measure(sweeps: 1, cancellationToken);
    }

    private Population(SpinSystem system, SpinGroups groups, List<Step> schedule, int seed)
    {
        (this.system, this.groups, this.schedule, random) = (system, groups, schedule, new Random(seed));
        states = new SpinStates(system, random);
        LogZ = system.LogConstant + system.Count * Math.Log(2);
        Mean = new double[system.Count];
    }

    /// <summary>The log of an estimate of Z.</summary>
    public double LogZ { get; private set; }

    /// <summary>
    /// The standard error of <see cref="LogZ"/>. Near 1, one family has taken over and the error may be larger.
    /// </summary>
    public double StandardError { get; private set; }

    /// <summary>
    /// What may hide in modes that died out with their families, and that no comparison with these states can show.
    /// </summary>
    public double ErrorFromLostModes => Math.Max(0, StandardError - HealthyError);

    public double[] Mean { get; }

    public int Steps => schedule.Count;

    /// <summary>The mean square of the values whose average is a spin's <see cref="Mean"/>.</summary>
    public double MeanSquare { get; private set; }

    /// <summary>The operations that <see cref="Repeat"/> takes at a slowness of 1.</summary>
    public double Work => Size * (2.0 * system.Bonds.Length + 12.0 * system.Count)
        * schedule.Sum(step => 1 + step.Kinds.Sum(groups.Cost));

    /// <summary>
    /// Another run, with each step cut into several. Its steps are fixed beforehand, so its Z has no bias.
    /// </summary>
    public Population Repeat(int seed, int slowness, Action<long> report, CancellationToken cancellationToken)
    {
        var run = new Population(system, groups, schedule, seed);
        foreach ((int index, (double beta, double rise, GroupKind[] kinds)) in schedule.Index())
        {
            double[] logFactors = new double[Size];
            for (int part = 0; part < slowness; part++)
            {
                cancellationToken.ThrowIfCancellationRequested();
                run.Move(beta + rise * part / slowness, kinds, mirror: part % StepsBetweenTrials == 0);
                Vectors.AddScaled(logFactors, rise / slowness, run.states.LogWeights);
            }

            run.Reweigh(logFactors, last: index == schedule.Count - 1);
            report(1);
        }

        run.Measure((int)(1 + (long)schedule.Count * slowness / CoolingPerMeasuring), cancellationToken);
        return run;
    }

    /// <summary>The mean of the product of two spins.</summary>
    public double Product(int first, int second) => TensorPrimitives.Dot(Row(first), Row(second)) / Size;

    /// <summary>The heaviest state.</summary>
    public double[] Best()
    {
        int best = TensorPrimitives.IndexOfMax<double>(states.LogWeights);
        return [.. Enumerable.Range(0, system.Count).Select(spin => Row(spin)[best])];
    }

    /// <summary>One spin's value in each state.</summary>
    public Span<double> Row(int spin) => states.Row(spin);

    /// <summary>One sweep and some group flips. Returns the number of single flips.</summary>
    private double Move(double beta, GroupKind[] kinds, bool mirror = true)
    {
        double flips = states.Sweep(beta);
        foreach (GroupKind kind in kinds)
        {
            groups.Flip(kind, states, beta, random);
        }

        if (mirror)
        {
            states.Mirror(beta);
        }

        return flips;
    }

    /// <summary>
    /// Each state stands for itself and its mirror image, exactly weighed, so a faint mirror mode shows.
    /// </summary>
    private void Measure(int sweeps, CancellationToken cancellationToken)
    {
        for (int sweep = 0; sweep < sweeps; sweep++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Move(1, schedule[^1].Kinds);
            double[] balance = Array.ConvertAll(states.FieldTerms(), Math.Tanh);
            MeanSquare += Vectors.Dot(balance, balance) / Size / sweeps;
            for (int spin = 0; spin < system.Count; spin++)
            {
                Mean[spin] += Vectors.Dot(Row(spin), balance) / Size / sweeps;
            }
        }
    }

    private double LogWeightDeviation()
    {
        double mean = 0, variance = 0;
        double[] logs = states.LogWeights;
        for (int state = 0; state < Size; state++)
        {
            mean += shares[state] * logs[state];
        }

        for (int state = 0; state < Size; state++)
        {
            variance += shares[state] * (logs[state] - mean) * (logs[state] - mean);
        }

        return Math.Sqrt(variance);
    }

    private void Reweigh(double[] logFactors, bool last)
    {
        double largest = TensorPrimitives.Max(logFactors), total = 0;
        for (int state = 0; state < Size; state++)
        {
            total += shares[state] *= Math.Exp(logFactors[state] - largest);
        }

        TensorPrimitives.Divide(shares, total, shares);
        LogZ += largest + Math.Log(total);
        if (last || TensorPrimitives.SumOfSquares(shares) * Size > MostWeightSpread)
        {
            StandardError = FamilyError();
            Resample();
        }
    }

    /// <summary>
    /// Descendants of different first states are nearly independent, so their shares give the variance.
    /// </summary>
    private double FamilyError()
    {
        double[] totals = new double[Size];
        for (int state = 0; state < Size; state++)
        {
            totals[families[state]] += shares[state];
        }

        return Math.Sqrt(totals.Sum(total => (total - 1.0 / Size) * (total - 1.0 / Size)));
    }

    /// <summary>Systematic resampling.</summary>
    private void Resample()
    {
        int[] sources = new int[Size];
        double offset = random.NextDouble(), reached = shares[0];
        for (int state = 0, source = 0; state < Size; state++)
        {
            while (reached * Size < state + offset && source < Size - 1)
            {
                reached += shares[++source];
            }

            sources[state] = source;
        }

        states.Select(sources);
        families = [.. sources.Select(source => families[source])];
        Array.Fill(shares, 1.0 / Size);
    }

    /// <summary>Moves at one inverse temperature, and the rise to the next.</summary>
    private sealed record Step(double Beta, double Rise, GroupKind[] Kinds);
}
