using Wick.Numeric.Boxes.Geometry;
using Wick.Numeric.Boxes.Solving;
using Wick.Numeric.Sampling;
using Wick.Numeric.Special;

namespace Wick.Numeric.Boxes.Student;

/// <summary>
/// A multivariate t box as a sum of Gaussian ones. It shares the error allowed among the nodes of a
/// <see cref="ScaleGrid"/>, so that the sum costs about as many draws as one Gaussian box.
/// </summary>
internal sealed class StudentBox
{
    /// <summary>Beyond this, a t differs from a Gaussian by under 1e-9 even in the farthest tail.</summary>
    public const double LargestDegrees = 1e15;

    /// <summary>
    /// How far terms must fall in logs: beside quadrature's 1e-10, and beside the other methods' errors.
    /// </summary>
    private const double FallForQuadrature = 24, LeastFall = 14;

    /// <summary>
    /// Shares of the error allowed for the series, whose errors add, and for draws, whose squares do.
    /// </summary>
    private const double ForSeries = 0.2, ForDraws = 0.78;

    /// <summary>The terms that are left out may take this share of an accuracy.</summary>
    private const double ShareLeftOut = 0.02;

    /// <summary>Each pass halves the step, or shares out the error again from better values.</summary>
    private const int MostPasses = 6;

    /// <summary>A node is solved again only for an error this much below what it was last asked for.</summary>
    private const double WorthRepeating = 0.9;

    /// <summary>
    /// A node with less than this share of P counts for no more than ten times its mass, however it failed.
    /// </summary>
    private const double NegligibleShare = 1e-6, FailedError = 10;

    /// <summary>Enough draws for a standard error at the lightest node.</summary>
    private const int FewestSamples = 100;

    private readonly ScaleGrid grid;
    private readonly InferenceOptions options;
    private readonly BoxGoal goal;
    private readonly CancellationToken cancellationToken;
    private readonly double cutoff;

    /// <summary>The first value of each box that has been refined, and the error that was asked of it.</summary>
    private readonly Dictionary<Limits, (BoxSolution Start, BoxSolution Refined, double Asked)> refined = [];

    private StudentBox(
        Limits limits, double df, InferenceOptions options, BoxGoal goal, CancellationToken cancellationToken)
    {
        (this.options, this.goal, this.cancellationToken) = (options, goal, cancellationToken);
        cutoff = limits.SmallGroups() is null
            ? Math.Max(LeastFall, -Math.Log(ShareLeftOut * options.Accuracy ?? 1))
            : FallForQuadrature;
        InferenceOptions quiet = options with { Progress = null, EstimateError = true };
        grid = new ScaleGrid(limits, df, cutoff, scaled => BoxSolver.Approximate(scaled, quiet, cancellationToken));
    }

    /// <summary>Solves a box that has mass; by the series alone if there is no goal.</summary>
    public static BoxMixture Solve(
        Limits limits, double df, InferenceOptions options, BoxGoal? goal, CancellationToken cancellationToken)
    {
        var box = new StudentBox(limits, df, options, goal ?? new BoxGoal(), cancellationToken);
        Total total = box.Add();
        for (int pass = 0; pass < MostPasses && goal is not null && box.Refine(total); pass++)
        {
            total = box.Add();
            if (total.RuleError > total.NodeError / 2 && pass < MostPasses - 1)
            {
                box.grid.Halve();
                total = box.Add();
            }
            else if (total.Error <= box.Allowed(total))
            {
                break;
            }
        }

        return box.Describe(total, limits.Prior.Mean, reportsCap: goal is not null);
    }

    private IEnumerable<long> Nodes()
    {
        for (long node = grid.First; node <= grid.Last; node++)
        {
            yield return node;
        }
    }

    /// <summary>A node's share of P, which for the first includes all beyond it.</summary>
    private double Share(long node, double logZ) =>
        Math.Exp(grid.LogWeight(node) + grid.LogMass(node) - logZ)
        * (1 + (node == grid.First ? grid.Continuation(0) : 0));

    /// <summary>The error of log P that meets the goal.</summary>
    private double Allowed(Total total) => total.Complement < 0.5
        ? goal.RelativeError(total.Complement, options.Accuracy) * total.Complement / (1 - total.Complement)
        : options.Accuracy ?? double.PositiveInfinity;

    /// <summary>Sums P or 1 − P, whichever is the smaller.</summary>
    private Total Add()
    {
        double peak = Nodes().Max(node => grid.LogWeight(node) + grid.LogMass(node));
        var (sum, ruleError) =
            grid.Sum(node => Math.Exp(grid.LogWeight(node) + grid.LogMass(node) - peak), grid.Last, grid.Power);
        double logZ = peak + Math.Log(sum), complement = -Elementary.ExpM1(logZ), smaller = 1;
        if (complement < 0.5)
        {
            (complement, ruleError) = grid.Sum(
                node => Math.Exp(grid.LogWeight(node))
                    * (node < grid.First ? -Elementary.ExpM1(grid.LogMass(node)) : grid[node].Complement()),
                grid.Last, 0);
            (logZ, smaller) = (Elementary.Log1P(-complement), complement / (1 - complement));
        }

        double added = 0, scattered = 0;
        foreach (long node in Nodes())
        {
            InferenceResult result = grid[node].Result;
            double share = Share(node, logZ), error = result.ErrorEstimate!.Value;
            error = share * (share < NegligibleShare ? Math.Min(error, FailedError) : error);
            bool isIndependent = result.Method == EstimateMethod.Sampling && !grid.IsScaleFree;
            (added, scattered) = isIndependent ? (added, double.Hypot(scattered, error)) : (added + error, scattered);
        }

        // The continuation is about as far off as the last step is from its power; twice that is allowed for.
        double slope = (grid.LogMass(grid.First + 1) - grid.LogMass(grid.First)) / grid.Step;
        double beyond = grid.ReachesFloor ? 2 * Share(grid.First, logZ) * Math.Abs(slope - grid.Power) : 0;
        return new Total(
            logZ, complement, added + scattered + beyond + Math.Exp(-cutoff) * smaller, ruleError * smaller);
    }

    /// <summary>Takes each node to its part of the error allowed. Says whether any changed.</summary>
    private bool Refine(Total total)
    {
        // A node's error is about in proportion to the smaller of its P and 1 − P.
        long[] nodes = grid.IsScaleFree ? [grid.First] : [.. Nodes()];
        double[] shares = Array.ConvertAll(nodes, node => grid.IsScaleFree ? 1 : Share(node, total.LogZ));
        double[] parts = [.. nodes.Select((node, k) =>
            shares[k] * Math.Min(1, grid[node].Complement() / Math.Exp(grid.LogMass(node))) + double.Epsilon)];
        double sum = parts.Sum(), allowed = Allowed(total);
        bool changed = false;
        (double done, TimedProgress? progress) = (0, TimedProgress.Of(options.Progress));
        for (int k = 0; k < nodes.Length; k++)
        {
            double part = Math.Max(parts[k] / sum, double.Epsilon);
            double bySeries = grid[nodes[k]].Result.ErrorEstimate!.Value;
            double asked = ForDraws * allowed * Math.Sqrt(part) / shares[k];
            if (grid[nodes[k]].Result.Method != EstimateMethod.Sampling
                && bySeries > ForSeries * allowed * (part + 1.0 / nodes.Length) / 2 / shares[k] && allowed > 0)
            {
                asked = Math.Min(asked, WorthRepeating * bySeries);
            }

            changed |= TryRefine(nodes[k], asked > 0 ? asked : double.PositiveInfinity, part);
            progress?.Report(new InferenceProgress("scales", k + 1, Math.Min(1, done += part)));
        }

        return changed;
    }

    private bool TryRefine(long node, double asked, double part)
    {
        BoxSolution start = grid[node];
        if (refined.TryGetValue(start.Limits, out var last))
        {
            (start, grid[node]) = (last.Start, last.Refined);
            if (last.Refined.Result.ErrorEstimate <= asked || asked > WorthRepeating * last.Asked)
            {
                return false;
            }
        }

        InferenceOptions own = options with
        {
            Progress = null,
            EstimateError = true,
            ShareOfCap = options.ShareOfCap * Math.Max(part, 1.0 / (grid.Last - grid.First + 1)),
            Accuracy = double.IsFinite(asked) ? asked : null,
            Samples = options.Samples == 0 ? 0 : Math.Max(FewestSamples, (int)(options.Samples * part)),
            Seed = options.Seed ^ (int)(BitConverter.DoubleToUInt64Bits(node * grid.Step) % int.MaxValue),
        };
        grid[node] = BoxSolver.Refine(start, own, BoxGoal.None with { Work = goal.Work * part }, cancellationToken);
        refined[start.Limits] = (start, grid[node], asked);
        return true;
    }

    private BoxMixture Describe(Total total, double[] location, bool reportsCap)
    {
        BoxComponent[] components = [.. Nodes().Where(node => grid[node].HasMass).Select(node => new BoxComponent(
            grid[node], Math.Exp(node * grid.Step),
            grid.LogWeight(node) + (node == grid.First ? Elementary.Log1P(grid.Continuation(0)) : 0)))];
        InferenceResult result =
            new StudentResult(components, grid, location).Describe(total.LogZ, total.Error, options.Samples > 0);
        if (reportsCap && result.Converged && total.Error > Allowed(total) && total.Complement > 0
            && result.Method != EstimateMethod.PlainEP)
        {
            string note = total.Complement < 0.5
                ? BoxSolver.StoppedAtCap(total.Error * (1 - total.Complement) / total.Complement, options)
                : "The work stopped at its cap, short of `Accuracy`.";
            result = result.Noted(note);
        }

        bool isSeries = result.Method is EstimateMethod.CorrectedEP or EstimateMethod.PlainEP;
        return new BoxMixture(
            isSeries && !options.EstimateError ? result with { ErrorEstimate = null } : result, components);
    }

    /// <summary>log P, 1 − P, and the errors of log P that come from the nodes and from the rule.</summary>
    private readonly record struct Total(double LogZ, double Complement, double NodeError, double RuleError)
    {
        public double Error => NodeError + RuleError;
    }
}
