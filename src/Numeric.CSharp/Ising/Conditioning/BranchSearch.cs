using Wick.Numeric.Dense;
using Wick.Numeric.Ising.Annealing;
using Wick.Numeric.Ising.Estimates;
using Wick.Numeric.Ising.Systems;
using Wick.Numeric.Ising.Trees;
using Wick.Numeric.Special;

namespace Wick.Numeric.Ising.Conditioning;

/// <summary>
/// Splits the states of a connected system into branches by fixing spins, always in the branch that adds most to the
/// error. The branches are disjoint, so their sums add without counting anything twice.
/// </summary>
internal sealed class BranchSearch
{
    // Effort counts solves of up to this many spins and sweeps. Larger or slower ones use up more of it.
    private const int UsualSpins = 300;
    private const int UsualSweeps = 60;

    /// <summary>Beyond its effort, a search grows to at most this many leaves, in at most this many bytes.</summary>
    private const int MostLeaves = 4096;
    private const double MostBytes = 5e8;

    /// <summary>Below this error, the notes of single branches say nothing about their sum.</summary>
    private const double NotableError = 0.01;

    private readonly InferenceOptions options;
    private readonly CancellationToken cancellationToken;
    private readonly bool patient;
    private readonly Random seeds;
    private readonly List<Branch> leaves = [];
    private readonly List<(int Solves, double Error)> history = [];
    private int sweeps;

    public BranchSearch(
        SpinSystem system, int effort, int seed, InferenceOptions options, CancellationToken cancellationToken)
    {
        (Whole, this.options, this.cancellationToken, seeds) = (system, options, cancellationToken, new Random(seed));

        // A frustrated model takes hundreds of sweeps: not worth the wait if one solve is more than the effort.
        patient = SweepCost(system.Count) <= 1.2 * effort;
        leaves.AddRange(Solve(options, [[]]));
        Pilot = leaves[0].Population;
        double ShareAfter(int more) => Math.Max(
            (double)(Solves + more) / effort,
            (sweeps + more * (sweeps / Solves)) * SweepCost(system.Count) / ((double)effort * UsualSweeps));
        Grow(ShareAfter, options.Progress);
    }

    public SpinSystem Whole { get; }

    public IReadOnlyList<Branch> Leaves => leaves;

    /// <summary>The annealed states of the whole system; null if it is a tree.</summary>
    public Population? Pilot { get; }

    public int Solves { get; private set; }

    /// <summary>The operations so far, with those of the populations.</summary>
    public double Work => Solves * (Pilot?.Work ?? 0) + sweeps * TreeSolver.WorkOfSweep(Whole.Count);

    /// <summary>The work at which the leaves would fill their room. Each keeps q, its bonds and a population.</summary>
    public double MostWork => Work / Solves * 2 * Math.Min(
        MostLeaves,
        MostBytes / (sizeof(double) * (Whole.Count * (Whole.Count + Population.Size) + 20.0 * Whole.Bonds.Length)));

    public bool CanGrow => leaves[0].Estimate.Converged && Worst() is not null;

    /// <summary>The most solves that a search may make.</summary>
    public static int MostSolves(int spins, int effort) =>
        (int)Math.Clamp(effort * UsualSweeps / SweepCost(spins), 1, effort);

    public Estimate Sum()
    {
        Estimate sum = Estimate.Sum([.. leaves.Select(leaf => leaf.Estimate)]) with { Sweeps = sweeps };
        return sum.Error > NotableError ? sum : sum with { Notes = [] };
    }

    /// <summary>Splits at least once more, and then until the work in all is about as given.</summary>
    public void GrowTo(double work, IProgress<InferenceProgress>? progress)
    {
        double solves = Math.Max(Solves + 2, Solves * work / Work), before = Solves;
        Grow(more => (Solves + more - before) / (solves - before), progress);
    }

    /// <summary>
    /// The power of the solves by which the error has fallen over the last three quarters of them. The rate rises as
    /// the branches shrink, to no error once they are trees, and that end bounds it from below.
    /// </summary>
    public double RateOfGain()
    {
        const double Negligible = 1e-12;
        (int solves, double error) = history.FindLast(past => past.Solves <= Math.Max(1, Solves / 4));
        double now = history[^1].Error, ending = Math.Log(now / Negligible) / (Whole.Count * Math.Log(2));
        double measured = solves < Solves ? Math.Log(error / now) / Math.Log((double)Solves / solves) : 0;
        return Math.Max(Negligible, Math.ScaleB(1, Whole.Count) <= MostLeaves ? Math.Max(measured, ending) : measured);
    }

    private static double SweepCost(int spins) => Math.Pow((double)spins / UsualSpins, 3);

    /// <summary>Splits while two more solves would not take the share of the allowed work above 1.</summary>
    private void Grow(Func<int, double> shareAfter, IProgress<InferenceProgress>? progress)
    {
        Record();
        while (leaves[0].Estimate.Converged && shareAfter(2) <= 1 && Worst() is { } leaf)
        {
            int spin = leaf.Candidates.Dequeue();
            Branch[] halves = Solve(
                options with { Progress = null },
                [[.. leaf.FixedSpins, (spin, Reduction.Up, 1)], [.. leaf.FixedSpins, (spin, Reduction.Up, -1)]]);
            if (halves.All(half => half.Estimate.Converged))
            {
                leaves.Remove(leaf);
                leaves.AddRange(halves);
            }

            Record();
            progress?.Report(new InferenceProgress("branches", Solves, Math.Min(1, shareAfter(0))));
        }
    }

    private void Record() => history.Add((
        Solves, new Mixture(leaves.Select(leaf => leaf.Estimate.LogZ)).LogAverageOfExp(k => leaves[k].Estimate.Error)));

    /// <summary>The leaf to split next, or null if none adds an error above the tolerance's square.</summary>
    private Branch? Worst()
    {
        double logZ = new Mixture(leaves.Select(leaf => leaf.Estimate.LogZ)).LogTotal;
        double LogRisk(Branch leaf) =>
            leaf.Estimate.LogZ - logZ + leaf.Estimate.Error + Math.Log(-Elementary.ExpM1(-leaf.Estimate.Error));
        return leaves.Where(leaf => leaf.Candidates.Count > 0 && LogRisk(leaf) > 2 * Math.Log(options.Tolerance))
            .MaxBy(LogRisk);
    }

    private Branch[] Solve(InferenceOptions settings, (int, int, int)[][] fixedSpins)
    {
        var branches = new Branch[fixedSpins.Length];
        int[] seed = [.. fixedSpins.Select(_ => seeds.Next())];
        Workers.For(
            branches.Length,
            100 * Math.Pow(Whole.Count, 3),
            k => branches[k] = new Branch(Whole, fixedSpins[k], seed[k], patient, settings, cancellationToken));
        Solves += branches.Length;
        sweeps += branches.Sum(branch => branch.Estimate.Sweeps);
        return branches;
    }
}
