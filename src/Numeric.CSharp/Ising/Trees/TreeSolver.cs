using System.Diagnostics;

namespace Wick.Numeric.Ising.Trees;

/// <summary>EP with a forest as its structure.</summary>
/// <remarks>
/// With q matched to a tree distribution, log Z_EP is a function of that distribution alone: its entropy, its mean log
/// weight, and what q's fluctuations add. EP's update of h and K is the natural gradient of that function, so a short
/// enough step always climbs. A quasi-Newton step is tried first, and is shortened until it climbs.
/// </remarks>
internal sealed class TreeSolver
{
    private const double ShortestStep = 1e-9;
    private const double LongestStep = 16;

    /// <summary>The sweeps that may pass with no rise beyond rounding before this start is given up.</summary>
    private const int MostIdleSweeps = 150;

    // The Newton steps that a hurried solve may take. Its first sweep needs the most.
    private const int FirstSteps = 40;
    private const int StepsPerSweep = 3;

    /// <summary>
    /// Newton steps leave about the square of the last one: rough on the way, and rounding at the end.
    /// </summary>
    private const double LastStepOfSweep = 0.2;
    private const double LastStepOfSolve = 1e-6;

    /// <summary>The first start gets this many sweeps, or half of them all if that is more.</summary>
    private const int SweepsOfFirstStart = 500;

    private readonly TreeModel model;
    private readonly GaussianMatch match;
    private int sweeps;

    private TreeSolver(TreeDistribution start, CancellationToken cancellationToken) =>
        (model, match) = (start.Model, new GaussianMatch(start, cancellationToken));

    /// <summary>The operations of a sweep: the Newton steps, and the passes over N × N matrices.</summary>
    public static double WorkOfSweep(double spins) => spins * spins * (2 * spins + 1000);

    /// <param name="start">Where to start.</param>
    /// <param name="options">The tolerance, and the sweeps for both attempts together.</param>
    /// <param name="heavyState">
    /// Gives a state of high weight to start again from, if the first attempt stalls. That takes couplings so strong
    /// that there is a fixed point close to such a state.
    /// </param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <param name="ceiling">
    /// For a caller in a hurry, a log Z_EP that is known to be far too high. It only ever rises, so EP gives up there.
    /// It then also gives up when its sweeps need many Newton steps each, which is the mark of a deeply frustrated
    /// model.
    /// </param>
    public static TreeFixedPoint Solve(
        TreeDistribution start,
        InferenceOptions options,
        Func<double[]> heavyState,
        CancellationToken cancellationToken,
        double ceiling = double.PositiveInfinity)
    {
        long started = Stopwatch.GetTimestamp();
        if (start.Model.IsExact)
        {
            TreeDistribution exact = start.Model.Start();
            return new TreeFixedPoint(exact, null, MeanFieldLogZ(exact), Sweeps: 1)
            {
                Sites = new double[2 * start.Model.Count],
                Seconds = Stopwatch.GetElapsedTime(started).TotalSeconds,
            };
        }

        var solver = new TreeSolver(start, cancellationToken);
        bool hurried = double.IsFinite(ceiling);
        solver.match.StepsLeft = hurried ? FirstSteps : solver.match.StepsLeft;
        int firstAttempt = Math.Min(options.MaxSweeps, Math.Max(SweepsOfFirstStart, options.MaxSweeps / 2));
        TreeFixedPoint point = solver.Climb(start, options with { MaxSweeps = firstAttempt }, ceiling);
        if (point.Gaussian is null && solver.sweeps < options.MaxSweeps && !hurried)
        {
            point = solver.Climb(start.Model.Start(heavyState()), options, ceiling);
        }

        return point with { Seconds = Stopwatch.GetElapsedTime(started).TotalSeconds };
    }

    private TreeFixedPoint Climb(TreeDistribution start, InferenceOptions options, double ceiling)
    {
        Point? first = Visit(start, new double[2 * model.Count], double.NegativeInfinity);
        if (first is null)
        {
            return new TreeFixedPoint(start, null, MeanFieldLogZ(start), sweeps);
        }

        Point current = first;
        var ascent = new NaturalAscent();
        (double length, int lastGain) = (1, sweeps);
        bool IsPromising() =>
            match.StepsLeft >= 0 && length > ShortestStep && sweeps < lastGain + MostIdleSweeps
                && current.LogZ < ceiling;
        while (current.Mismatch > options.Tolerance && sweeps < options.MaxSweeps && IsPromising())
        {
            double[] proposal = ascent.Propose(current.Tree, current.Residual, length);
            Point? next =
                Visit(new TreeDistribution(model, proposal), current.Sites, current.LogZ - current.Noise - 0.01);
            if (next is not null && next.LogZ >= current.LogZ - current.Noise - next.Noise)
            {
                bool curved = ascent.Record(current.Tree, current.Residual, next.Tree, next.Residual);
                length = curved ? Math.Min(1, 3 * length) : Math.Min(2 * length, LongestStep);
                lastGain = next.LogZ > current.LogZ + current.Noise + next.Noise ? sweeps : lastGain;
                current = next;
            }
            else if ((length /= 3) < 0.1)
            {
                ascent.Forget();
            }

            double fraction =
                Math.Log(current.Mismatch / first.Mismatch) / Math.Log(options.Tolerance / first.Mismatch);
            options.Progress?.Report(new InferenceProgress("EP", sweeps, fraction > 0 ? Math.Min(fraction, 1) : 0));
        }

        // The corrections need q's matrices at the final point.
        bool converged = current.Mismatch <= options.Tolerance;
        return converged
            && match.Solve(current.Tree, current.Sites, LastStepOfSolve, double.NegativeInfinity) is double fluctuations
            ? new TreeFixedPoint(current.Tree, match.Gaussian, MeanFieldLogZ(current.Tree) + fluctuations, sweeps)
            {
                Sites = match.Sites,
            }
            : new TreeFixedPoint(current.Tree, null, current.LogZ, sweeps);
    }

    /// <summary>
    /// Matches q to a tree distribution. Gives up, with null, once its log Z is sure to be below the least of interest.
    /// </summary>
    private Point? Visit(TreeDistribution tree, double[] sites, double leastLogZ)
    {
        sweeps++;
        match.StepsLeft += StepsPerSweep;
        double meanField = MeanFieldLogZ(tree);
        if (match.Solve(tree, sites, LastStepOfSweep, leastLogZ - meanField) is not double fluctuations)
        {
            return null;
        }

        // q = tree Gaussian × exp(½ δxᵀ(J_off + T)δx), so the cavity has K = J − T and h = θ + (J_off + T) m.
        int count = model.Count;
        double[] update = new double[2 * count];
        for (int node = 0; node < count; node++)
        {
            update[node] = model.OffTree.LocalField(node, tree.Mean) + match.Sites[node] * tree.Mean[node];
            if (model.Forest.Parents[node] is int parent and not Forest.None)
            {
                double site = match.Sites[count + node];
                update[count + node] = model.Couplings[node] - site;
                update[node] += site * tree.Mean[parent];
                update[parent] += site * tree.Mean[node];
            }
        }

        double[] residual = [.. update.Zip(tree.Parameters, (to, from) => to - from)];
        double logZ = meanField + fluctuations;
        double noise = 1e-13 * (count + Math.Abs(logZ) + match.Sites.Sum(Math.Abs)) + Math.Pow(match.LastStep, 3);
        return new Point(tree, match.Sites, logZ, noise, residual, tree.Distance(new TreeDistribution(model, update)));
    }

    /// <summary>The entropy, plus the mean log weight as if spins coupled off the tree were independent.</summary>
    private static double MeanFieldLogZ(TreeDistribution tree)
    {
        TreeModel model = tree.Model;
        double sum = tree.Entropy + model.OffTree.LogConstant;
        for (int node = 0; node < model.Count; node++)
        {
            sum += tree.Mean[node] * (model.OffTree.Fields[node] + model.OffTree.LocalField(node, tree.Mean)) / 2
                + model.Couplings[node] * tree.Product[node];
        }

        return sum;
    }

    /// <summary>A tree distribution with its matched q. The noise bounds the error of its log Z.</summary>
    private sealed record Point(
        TreeDistribution Tree, double[] Sites, double LogZ, double Noise, double[] Residual, double Mismatch);
}
