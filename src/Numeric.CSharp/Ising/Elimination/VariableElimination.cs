using System.Numerics.Tensors;
using Wick.Numeric.Ising.Systems;

namespace Wick.Numeric.Ising.Elimination;

/// <summary>
/// Exact log Z and magnetizations. Each step sums out one spin and sends the sum, its message, to the first later step
/// that it depends on, so the steps form a forest. Messages go up for log Z, and probabilities come back down.
/// </summary>
/// <remarks>
/// The way down needs every message again, and all of them would not fit in memory. So only a few large ones along
/// the way are kept, and the others are computed again from those.
/// </remarks>
internal sealed class VariableElimination
{
    public const int MaxWidth = 25;

    // The entries that may be kept without thought (128 MB), and the number of stretches that a larger pass is cut
    // into.
    private const double Allowance = 1 << 24;
    private const int Stretches = 4;

    /// <summary>The peak memory, in tables of the largest message's size.</summary>
    private const int TablesAtPeak = 20;

    private readonly SpinSystem system;
    private readonly EliminationOrder order;
    private readonly List<int>[] children;
    private readonly double[]?[] kept;
    private readonly CancellationToken cancellationToken;
    private readonly IProgress<InferenceProgress>? progress;
    private readonly SpinTables pool = new();
    private readonly bool[] summed;
    private double entriesDone;
    private int stepsDone;

    private VariableElimination(
        SpinSystem system, EliminationOrder order, IProgress<InferenceProgress>? progress,
        CancellationToken cancellationToken)
    {
        (this.system, this.order, this.progress, this.cancellationToken) = (system, order, progress, cancellationToken);
        kept = new double[system.Count][];
        summed = new bool[system.Count];
        children = [.. order.Spins.Select(_ => new List<int>())];
        foreach (int step in Enumerable.Range(0, system.Count).Where(step => order.Separators[step].Length > 0))
        {
            children[Parent(step)].Add(step);
        }
    }

    public static double Bytes(EliminationOrder order) => Math.ScaleB(TablesAtPeak * sizeof(double), order.Width);

    /// <summary>
    /// log Z, the means, and for each step the mean product of its spin with each of its separator's.
    /// </summary>
    public static (double LogZ, double[] Mean, double[][] Products) Run(
        SpinSystem system,
        EliminationOrder order,
        IProgress<InferenceProgress>? progress,
        CancellationToken cancellationToken) =>
        new VariableElimination(system, order, progress, cancellationToken).Run();

    private (double, double[], double[][]) Run()
    {
        double logZ = system.LogConstant;
        double[] mean = new double[system.Count];
        double[][] products = new double[system.Count][];
        IEnumerable<int> roots = Enumerable.Range(0, system.Count).Where(step => order.Separators[step].Length == 0);
        var waiting = new Stack<(int Step, double[]? ParentJoint)>(roots.Select(step => (step, (double[]?)null)));
        while (waiting.TryPop(out (int Step, double[]? ParentJoint) next))
        {
            double[] separator = next.ParentJoint is null ? [1] : pool.Marginal(next.ParentJoint, Mask(next.Step));
            pool.Recycle(
                next.ParentJoint is not null && next.Step == children[Parent(next.Step)][^1] ? next.ParentJoint : null);
            double[] table = Gather(next.Step);
            logZ += next.ParentJoint is null ? pool.SumOut(table)[0] : 0;
            SpinTables.ToProbabilities(table, separator);
            double down = TensorPrimitives.Sum(table.AsSpan(0, separator.Length));
            double up = TensorPrimitives.Sum(table.AsSpan(separator.Length));
            mean[order.Spins[next.Step]] = (up - down) / (up + down);
            products[next.Step] = SpinTables.ProductsWithLastSpin(table, scratch: separator, total: up + down);
            pool.Recycle(separator);
            pool.Recycle(children[next.Step].Count == 0 ? table : null);
            Report(next.Step);

            // The small branches go first, so that this table can be freed before the long one is entered.
            foreach (int child in children[next.Step].OrderDescending())
            {
                pool.Recycle(kept[child]);
                kept[child] = null;
                waiting.Push((child, table));
            }
        }

        return (logZ, mean, products);
    }

    /// <summary>The log weight of a step's spin and separator, summed over all the spins below it.</summary>
    private double[] Gather(int top)
    {
        List<int> steps = StepsBelow(top);
        double total = steps.Where(step => kept[step] is null).Sum(Size);
        var tables = new Dictionary<int, double[]>();
        var sinceKept = new Dictionary<int, double>();
        foreach (int step in steps)
        {
            cancellationToken.ThrowIfCancellationRequested();
            double[]? message = kept[step];
            int parent = Parent(step);
            if (message is null)
            {
                double[] table = tables.Remove(step, out double[]? gathered) ? gathered : OwnTerms(step);
                message = pool.SumOut(table);
                pool.Recycle(table);
                double work = sinceKept.GetValueOrDefault(step) + Size(step);
                bool isCheap = total <= Allowance || Size(step) * system.Count <= Allowance;
                if (isCheap || work > Math.Max(total / Stretches, 1.5 * Size(step)))
                {
                    (kept[step], work) = (message, 0);
                }

                sinceKept[parent] = sinceKept.GetValueOrDefault(parent) + work;
                if (!summed[step])
                {
                    summed[step] = true;
                    Report(step);
                }
            }

            if (!tables.TryGetValue(parent, out double[]? target))
            {
                tables[parent] = target = OwnTerms(parent);
            }

            SpinTables.Add(target, message, Mask(step));
            pool.Recycle(kept[step] is null ? message : null);
        }

        return tables.GetValueOrDefault(top) ?? OwnTerms(top);
    }

    /// <summary>
    /// The steps below one, down to the kept messages. Each branch is finished before the next begins.
    /// </summary>
    private List<int> StepsBelow(int top)
    {
        List<int> steps = [];
        var waiting = new Stack<int>(children[top].OrderDescending());
        while (waiting.TryPop(out int step))
        {
            steps.Add(step);
            foreach (int child in kept[step] is null ? children[step].OrderDescending() : Enumerable.Empty<int>())
            {
                waiting.Push(child);
            }
        }

        steps.Reverse();
        return steps;
    }

    /// <summary>The table of a spin's field and of its couplings to later spins.</summary>
    private double[] OwnTerms(int step)
    {
        int spin = order.Spins[step];
        double[] couplings = new double[order.Separators[step].Length];
        foreach (Neighbor neighbor in system.Neighbors[spin].Where(neighbor => order.Steps[neighbor.Spin] > step))
        {
            couplings[Array.IndexOf(order.Separators[step], order.Steps[neighbor.Spin])] = neighbor.Coupling;
        }

        return pool.OfLastSpin(system.Fields[spin], couplings);
    }

    /// <summary>Where a step's separator lies in its parent's table, whose top bit is the parent's own spin.</summary>
    private int Mask(int step)
    {
        int[] scope = [.. order.Separators[Parent(step)], Parent(step)];
        return order.Separators[step].Sum(other => 1 << Array.IndexOf(scope, other));
    }

    private int Parent(int step) => order.Separators[step][^1];

    private double Size(int step) => 1 << order.Separators[step].Length;

    private void Report(int step)
    {
        entriesDone += Size(step);
        progress?.Report(new InferenceProgress("exact", ++stepsDone, entriesDone / (2 * order.Cost)));
    }
}
