using Wick.Numeric.Dense;
using Wick.Numeric.Ising.Annealing;
using Wick.Numeric.Ising.Estimates;
using Wick.Numeric.Ising.Systems;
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

    private readonly SpinSystem system;
    private readonly int effort;
    private readonly InferenceOptions options;
    private readonly CancellationToken cancellationToken;
    private readonly Random seeds;
    private readonly List<Branch> leaves = [];
    private int solves;
    private int sweeps;

    public BranchSearch(
        SpinSystem system, int effort, int seed, InferenceOptions options, CancellationToken cancellationToken)
    {
        (this.system, this.effort, this.options, this.cancellationToken) = (system, effort, options, cancellationToken);
        seeds = new Random(seed);
        leaves.AddRange(Solve(options, [[]]));
        int perSolve = sweeps;
        while (leaves[0].Estimate.Converged && solves + 2 <= effort && SpentAfter(2 * perSolve) <= 1
            && Worst() is { } leaf)
        {
            int spin = leaf.Candidates.Dequeue();
            Branch[] halves = Solve(
                options with { Progress = null },
                [[.. leaf.FixedSpins, (spin, Reduction.Up, 1)], [.. leaf.FixedSpins, (spin, Reduction.Up, -1)]]);
            if (halves.All(half => half.Estimate.Converged))
            {
                double change =
                    Math.Abs(new Mixture(halves.Select(half => half.Estimate.LogZ)).LogTotal - leaf.Estimate.LogZ);
                Array.ForEach(halves, half => half.CountLastSplit(change));
                leaves.Remove(leaf);
                leaves.AddRange(halves);
            }

            perSolve = sweeps / solves;
            double spent = Math.Max((double)solves / effort, SpentAfter(0));
            options.Progress?.Report(new InferenceProgress("branches", solves, Math.Min(1, spent)));
        }
    }

    public IReadOnlyList<Branch> Leaves => leaves;

    /// <summary>The most solves that a search may make.</summary>
    public static int MostSolves(int spins, int effort) =>
        (int)Math.Clamp(effort * UsualSweeps / SweepCost(spins), 1, effort);

    /// <summary>
    /// The sum of the branches or, where that is unreliable and annealing is not as bad, the annealed answer.
    /// </summary>
    public Estimate Answer()
    {
        Estimate sum = Estimate.Sum([.. leaves.Select(leaf => leaf.Estimate)]) with { Sweeps = sweeps };
        if (sum.Error <= 1)
        {
            return sum.Error > 0.01 ? sum : sum with { Notes = [] };
        }

        string failure = sum.Converged ? "stayed unreliable" : "did not converge";
        Annealed annealed = Annealed.Of(system, seeds.Next(), options.Progress, cancellationToken);
        return annealed.Error >= sum.Error ? sum : sum with
        {
            LogZ = annealed.LogZ,
            Mean = annealed.Mean,
            Error = annealed.Error,
            ErrorBySpin = new double[system.Count],
            Method = EstimateMethod.Sampling,
            Notes = [$"EP {failure}, so log Z and the means come from population annealing."],
        };
    }

    private static double SweepCost(int spins) => Math.Pow((double)spins / UsualSpins, 3);

    /// <summary>The share of the allowed work that would be spent after more sweeps.</summary>
    private double SpentAfter(int moreSweeps) =>
        (sweeps + moreSweeps) * SweepCost(system.Count) / ((double)effort * UsualSweeps);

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

        // A frustrated model takes hundreds of sweeps, which are not worth waiting for if one solve is more than the
        // effort.
        bool patient = SweepCost(system.Count) <= 1.2 * effort;
        Workers.For(
            branches.Length,
            100 * Math.Pow(system.Count, 3),
            k => branches[k] = new Branch(system, fixedSpins[k], seed[k], patient, settings, cancellationToken));
        solves += branches.Length;
        sweeps += branches.Sum(branch => branch.Estimate.Sweeps);
        return branches;
    }
}
