using System.Diagnostics;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Propagation;
using Wick.Numeric.Sampling;

namespace Wick.Numeric.Inference;

/// <summary>Looks for the modes that EP missed, which no term of the series can see.</summary>
internal sealed partial class OtherModes
{
    /// <summary>Two states are one mode if no mean differs by more than this many deviations.</summary>
    private const double SameMode = 0.5;

    /// <summary>The first fixed point stays the main one unless another has a log Z higher by this much.</summary>
    private const double Better = 0.1;

    /// <summary>A mode this far below the best in logs changes no digit that matters.</summary>
    private const double Negligible = 9;

    /// <summary>The nanoseconds that the search may take, unless that is less than its fewest runs.</summary>
    private const double Budget = 5e8;
    private const int FewestRuns = 8;
    private const int MostRuns = 60;

    /// <summary>A run takes about this many sweeps.</summary>
    private const int SweepsInRun = 20;

    /// <summary>A run that would take more nanoseconds than this is not started, and the estimate says so.</summary>
    private const double LongestRun = 1e10;

    /// <summary>Starts are tried in order of promise, so after this many in vain the rest can be left.</summary>
    private const int RunsInVain = 4;

    /// <summary>The modes that are kept hold at most this many entries of their matrices.</summary>
    private const double KeptEntries = 2e8;
    private const int MostKept = 16;

    /// <summary>The factors that are tabulated to see whether they are log-concave, where that is not known.</summary>
    private const int MostTabulated = 100;

    /// <summary>
    /// A site this far below zero, beside q's precision, is beyond what a log-concave factor can give.
    /// </summary>
    private const double NegativeSite = 1e-6;

    /// <summary>The particles whose paths are tried as starts, and how many of those are looked at.</summary>
    private const int ScoutingDraws = 2400;
    private const int PathsSeen = 240;

    /// <summary>A path is far from a mode if its squared deviations exceed their expected sum by this much.</summary>
    private const double FarPath = 30;

    private readonly SiteProblem problem;
    private readonly InferenceOptions options;
    private readonly InferenceOptions quiet;
    private readonly CancellationToken cancellationToken;
    private readonly ModeStarts starts;
    private readonly List<FixedPoint> found;

    /// <summary>The means and variances at which runs have ended, whether or not they were kept.</summary>
    private readonly List<(double[] Mean, double[] Variance)> visited = [];
    private readonly int allowed;
    private int runs;

    private OtherModes(
        SiteProblem problem, FixedPoint first, InferenceOptions options, CancellationToken cancellationToken)
    {
        (this.problem, this.options, this.cancellationToken) = (problem, options, cancellationToken);
        quiet = options with { Progress = null, FullCovariance = false };
        starts = new ModeStarts(problem, first, new Random(options.Seed));
        (found, Main) = (first.Converged ? [first] : [], first);

        // A matrix product makes about 50 operations a nanosecond.
        double run = SweepsInRun * (problem.Part.SweepOperations + 20 * Iterate.TiltOperations * problem.Size) / 50;
        allowed = run > LongestRun ? 0 : (int)Math.Clamp(Budget / run, FewestRuns, MostRuns);
    }

    /// <summary>The fixed point whose values are reported as EP's.</summary>
    public FixedPoint Main { get; private set; }

    /// <summary>The other modes that have any mass. One that has not converged is known only roughly.</summary>
    public IEnumerable<FixedPoint> Others => found.Where(point => !ReferenceEquals(point, Main));

    /// <summary>Whether the search ended before its budget did.</summary>
    public bool IsComplete { get; private set; }

    public double Seconds { get; private set; }

    /// <summary>
    /// Whether the density is log-concave, and so has one mode, by proof or else by tables of the factors.
    /// </summary>
    public static bool IsLogConcave(SiteProblem problem, FixedPoint point)
    {
        int stride = problem.Size / MostTabulated + 1;
        for (int i = 0, unknown = 0; i < problem.Size; i++)
        {
            Factor factor = problem.Factors[i];
            if (factor.IsLogConcave() || point.Variance[i] == 0)
            {
                continue;
            }

            bool LooksConcave() =>
                new FactorShape(factor, point.Mean[i], point.Range(i)).IsConcave && Densities.Has(factor, point, i);
            if (point.Sites.Precision[i] * point.Variance[i] < -NegativeSite || Densities.HasPointMass(factor)
                || (unknown++ % stride == 0 && !LooksConcave()))
            {
                return false;
            }
        }

        return problem.Part.IsLogConcave;
    }

    public static OtherModes Search(
        SiteProblem problem, FixedPoint first, InferenceOptions options, CancellationToken cancellationToken)
    {
        long started = Stopwatch.GetTimestamp();
        var search = new OtherModes(problem, first, options, cancellationToken);
        if (!search.TrySearchLocally())
        {
            search.TryRandomStarts();
            search.GrantWishes();
        }

        search.Seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        return search;
    }

    /// <summary>The largest difference of two states' means, in deviations of that difference.</summary>
    public static double Separation(FixedPoint point, double[] mean, double[] variance) =>
        Enumerable.Range(0, point.Size).Max(
            i => variance[i] > 0 ? Math.Abs(point.Mean[i] - mean[i]) / Math.Sqrt(point.Variance[i] + variance[i]) : 0);

    /// <summary>
    /// Random restarts, which are what finds the modes of discrete variables. Small problems get more.
    /// </summary>
    private void TryRandomStarts()
    {
        int restarts = allowed == 0 ? 0 : Math.Clamp(400 / problem.Size, 2, 32);
        for (int restart = 0; restart < restarts; restart++)
        {
            options.Progress?.Report(new InferenceProgress("other modes", restart, 0.5 * restart / restarts));
            Keep(Converge(Main.Problem, starts.Shaken(Main, restart)));
        }
    }

    /// <summary>
    /// Tries what each mode overrules, all at once and then one at a time, before and after scouting.
    /// </summary>
    private void GrantWishes()
    {
        List<FixedPoint> searched = [];
        bool cutShort = allowed == 0;
        for (int round = 0; round < 2 && options.EstimateError; round++)
        {
            while (runs < allowed
                && found.DefaultIfEmpty(Main).Except(searched).MaxBy(point => point.LogZ) is { } mode
                && mode.LogZ > Main.LogZ - Negligible / 2)
            {
                searched.Add(mode);
                bool exhausted = GrantWishesOf(mode);
                cutShort |= !exhausted && ReferenceEquals(mode, Main);
            }

            if (round == 0)
            {
                TryIndependentStarts();
            }
        }

        // No list of starts covers the states of discrete variables.
        IsComplete = !cutShort && searched.Contains(Main) && !Array.Exists(problem.Factors, Densities.HasPointMass);
    }

    /// <summary>
    /// Starts that owe nothing to the modes found so far: far paths of particles, and a few factors alone.
    /// </summary>
    private void TryIndependentStarts()
    {
        if (ParticleSampler.TryCreate(problem, null, cancellationToken) is { } particles
            && particles.DrawCost * ScoutingDraws < 2 * Budget
            && particles.Estimate(ScoutingDraws, keep: true, quiet, cancellationToken)?.Draws is { } draws)
        {
            List<double[]> paths = [.. Enumerable.Range(0, PathsSeen)
                .Select(k => draws.Points.Column(k * draws.Points.Columns / PathsSeen).ToArray())];
            double Distance(double[] path) => found.Append(Main).Min(mode => Excess(path, mode));
            int left = allowed / 4;
            while (left-- > 0 && paths.MaxBy(Distance) is { } far && Distance(far) > FarPath)
            {
                paths.Remove(far);
                Try(starts.Holding(far, Main));
                runs--;
            }
        }

        for (int few = 0; few < allowed / 6 && !Array.TrueForAll(problem.Factors, Densities.HasPointMass); few++)
        {
            Try(starts.GrantingFew());
            runs--;
        }
    }

    /// <summary>
    /// No one variable counts for more than a far path, since heavy tails alone can take it anywhere.
    /// </summary>
    private static double Excess(double[] path, FixedPoint mode) => path.Select(
        (x, i) =>
            mode.Variance[i] > 0 ? Math.Min(Math.Pow(x - mode.Mean[i], 2) / mode.Variance[i], FarPath) - 1 : 0).Sum();

    /// <summary>Returns whether every start that had any promise was tried.</summary>
    private bool GrantWishesOf(FixedPoint mode)
    {
        List<ModeStarts.Wish> overruled = starts.OverruledBy(mode);
        if (overruled.Count > 1)
        {
            Try(starts.Granting(overruled));
        }

        int inVain = 0, half = runs + (allowed - runs) / 2 + RunsInVain;
        for (; overruled.Count > 0 && runs < allowed && (runs < half || inVain < RunsInVain); inVain++)
        {
            ModeStarts.Wish wish = overruled[0];
            overruled.RemoveAt(0);
            if (Try(starts.Granting(wish, mode)) is { } reached)
            {
                overruled.RemoveAll(other => starts.IsMet(other, reached));
                inVain = -1;
            }
        }

        return overruled.Count == 0 || inVain >= RunsInVain;
    }

    /// <summary>Follows EP from a start. Returns where it came to, if that is a new mode with some mass.</summary>
    private FixedPoint? Try(Sites start)
    {
        options.Progress?.Report(
            new InferenceProgress("other modes", runs, 0.5 + 0.5 * Math.Min(runs, allowed) / allowed));
        runs++;
        if (ExpectationPropagation.TryLocate(problem, quiet, start, cancellationToken) is not { } rough
            || rough.LogZ < Main.LogZ - Negligible
            || visited.Exists(state => Separation(rough, state.Mean, state.Variance) < SameMode))
        {
            return null;
        }

        // Where the negative sites that were left out allow no fixed point, the rough state has to do.
        visited.Add((rough.Mean, rough.Variance));
        FixedPoint point = Converge(Main.Problem, rough.Sites) ?? rough;
        return Keep(point) ? point : null;
    }

    private FixedPoint? Converge(SiteProblem form, Sites start) =>
        ExpectationPropagation.TryFrom(form, quiet, start, cancellationToken);

    private bool Keep(FixedPoint? point)
    {
        if (point is null || !double.IsFinite(point.LogZ))
        {
            return false;
        }

        // A rough state is wider or narrower than its fixed point, so it must lie further off to count as another.
        int same = found.FindIndex(mode =>
            Separation(point, mode.Mean, mode.Variance) < SameMode * (point.Converged && mode.Converged ? 1 : 4));
        if (same >= 0 && (found[same].Converged || !point.Converged))
        {
            return false;
        }

        found.RemoveRange(Math.Max(same, 0), same < 0 ? 0 : 1);
        found.Add(point);
        if (point.Converged && (!Main.Converged || point.LogZ > Main.LogZ + Better))
        {
            Main = found[^1] = point with { Notes = Main.Converged ? Main.Notes : [], OtherModes = Main.OtherModes };
        }

        int room = (int)Math.Clamp(KeptEntries / problem.Size / point.Posterior.RankBound, 2, MostKept);
        double highest = found.Max(mode => mode.LogZ);
        FixedPoint[] best = [.. found.OrderByDescending(mode => mode.LogZ).Take(room)];
        found.RemoveAll(
            mode => !ReferenceEquals(mode, Main) && (mode.LogZ < highest - Negligible || !best.Contains(mode)));
        return point.LogZ >= highest - Negligible;
    }
}
