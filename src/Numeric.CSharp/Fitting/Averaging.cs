using Wick.Numeric.Dense;
using Wick.Numeric.Integration;
using Wick.Numeric.Learning;

namespace Wick.Numeric.Fitting;

/// <summary>
/// Finds the solutions that stand for the posterior, and how wrong their limits may be. That has three parts: the cloud
/// of the hyperparameters, the rule that stands for the cloud, and the series in each solution, which draws replace
/// where it is not enough.
/// </summary>
internal sealed partial class Averaging(
    LatentModel model, Solved best, Learned learned, Intervals asked, InferenceOptions options,
    CancellationToken cancellationToken)
{
    // Budgets without an accuracy, and with one: some seconds and half a minute. The first are in operations of a
    // matrix product, and the others in the samplers' nanoseconds.
    private const double UsualOperations = 5e11;
    private const double MostOperations = 3e12;
    private const double UsualNanoseconds = 3e9;
    private const double MostNanoseconds = 3e10;

    /// <summary>
    /// n independent draws give a normal's 2.5% quantile to 2.7 / √n sds, and the estimate is 2.5 times that.
    /// </summary>
    private const double ErrorOfDraws = 2.7 * StandardErrors;
    private const double StandardErrors = 2.5;

    /// <summary>The limits of about this many coefficients, or latent values, are watched.</summary>
    private const int MostWatched = 100;

    private const int MostMembers = 120;

    /// <summary>Unasked work aims inside the bound of a reliable result.</summary>
    private const double UsualBound = 0.75 * PosteriorSummary.Reliable;

    /// <summary>The cloud is the costliest part, and may take this share of the bound.</summary>
    private const double ShareOfCloud = 0.95;

    /// <summary>A rule is never taken to have less than this share of the error of the smaller one.</summary>
    private const double LeastGain = 0.3;

    private readonly NearbySolver solver = new(model, best, options);
    private readonly List<string> notes = [];

    /// <summary>The parts add in squares, so each aims at a share of the bound on their sum.</summary>
    private double Goal => Bound / Math.Sqrt(3);

    private double Bound => Math.Min(asked.Accuracy ?? double.PositiveInfinity, UsualBound);

    private double Tail => (1 - asked.Level) / 2;

    /// <summary>What the best solution's own samples show of log R, as a multiple of the series'.</summary>
    private double ShareOfLogR =>
        best.Solution.Result is { LogR: { } logR, Method: EstimateMethod.Sampling or EstimateMethod.Exact } result
        && Math.Abs(logR) > 5 * result.ErrorEstimate
        ? Math.Clamp((result.LogZ - result.LogZEP) / logR, 0, 1.5)
        : 1;

    public (Mixture Mixture, Member[] Members) Run()
    {
        HyperparameterSpace? space = asked.Integrates ? new(model, learned, asked.Priors) : null;
        if (learned.Held is { } held && space is not null)
        {
            notes.Add($"The intervals take {model.Unknowns[held].Name} at its best value, since it goes to zero.");
        }

        Stage stage = space is { Free.Count: > 0 } && best.Solution.Result.Converged && Integrate(space) is { } found
            ? found
            : AtBest(hasFailed: space is { Free.Count: > 0 } || !best.Solution.Result.Converged);
        bool isJudged = options.EstimateError && options.Orders.Count > 0;
        if (isJudged && (stage.SeriesError > Goal && stage.Error > Bound || options.Samples > 0)
            && Sampled(stage) is { } sampled)
        {
            stage = sampled;
        }

        double error = stage.Error + ErrorOfOtherModes();
        if (isJudged && (error > PosteriorSummary.Reliable || error > asked.Accuracy))
        {
            notes.Add(Shortfall(stage, error));
        }

        var summary = new PosteriorSummary(
            stage.Cloud?.LogMass ?? best.Solution.Result.LogZ,
            isJudged ? (double.IsNaN(error) ? double.PositiveInfinity : error) : null,
            stage.Cloud is null ? [] : Describe(space!, stage.Cloud));
        double[][] quantiles = stage.Cloud is null ? [] : Tabulate(space!, stage.Cloud);
        return (new Mixture(stage.Nodes, summary, [.. notes]) { Quantiles = quantiles }, stage.Members);
    }

    private Stage AtBest(bool hasFailed)
    {
        Node only = new(best.Values, 1);
        Member[] members = [solver.Solve(only, 1, cancellationToken)!];
        if (hasFailed && asked.Integrates)
        {
            notes.Add("The hyperparameters are taken at their best values, since EP fails at values near them.");
        }

        return new Stage([only], members, hasFailed ? double.PositiveInfinity : 0, ErrorOfSeries(members, [1]));
    }

    private Stage? Integrate(HyperparameterSpace space)
    {
        var evidence =
            new Evidence(model, options with { Progress = null }, cancellationToken) { Start = solver.Start };
        if (space.FindMode(evidence, learned.Summary?.IsCorrected == true) is not { } frame)
        {
            return null;
        }

        int calls = 0;
        double LogDensity(double[] point)
        {
            int done = Interlocked.Increment(ref calls);
            options.Progress?.Report(new InferenceProgress("integrating", done, done / (done + 10.0 * point.Length)));
            return space.LogPrior(point) is > double.NegativeInfinity and var logPrior
                && solver.EvidenceAt(space.Values(point), cancellationToken) is var (logZEP, logR)
                ? logPrior + logZEP + ShareOfLogR * logR
                : double.NegativeInfinity;
        }

        double budget = asked.Accuracy < PosteriorSummary.Reliable ? MostOperations : UsualOperations;
        var exploration = new Exploration(LogDensity, frame, solver.Operations, options.Seed);
        Cloud cloud = exploration.Run(
            ShareOfCloud * Bound, budget, learned.Rivals.Select(space.PointOf),
            found => ErrorOfQuantiles(space, found));
        if (!double.IsFinite(cloud.LogMass))
        {
            return null;
        }

        // A rule is judged by the best one that has two thirds of its points, whose error it cuts as its worst case is
        // cut.
        var search = new RuleSearch(cloud, space.Features(cloud));
        Dictionary<int, Member?> solved = [];
        for (int count = exploration.IsNarrow ? space.Free.Count + 2 : 3 * space.Free.Count + 4; ; count *= 2)
        {
            Rule rule = search.Find(Math.Min(count, MostMembers));
            int[] fresh = [.. rule.Points.Except(solved.Keys)];
            Member?[] found = SolveAll([.. fresh.Select(i => new Node(space.Values(cloud.Points[i]), 0))], count);
            solved = solved.IntersectBy(rule.Points, entry => entry.Key).Concat(fresh.Zip(found, KeyValuePair.Create))
                .ToDictionary();

            int[] good = Array.FindAll(rule.Points, i => solved[i] is not null);
            double lost = rule.Points.Zip(rule.Weights).Where(own => solved[own.First] is null).Sum(own => own.Second);
            bool isLast = rule.Points.Length < count || 4 * count * solver.Operations > budget;
            if (good.Length == 0)
            {
                return null;
            }

            rule = lost > 0 ? search.Find(count, good) : rule;
            Rule smaller = search.Find((2 * rule.Points.Length + 1) / 3, good);
            Member[] MembersOf(Rule own) => Array.ConvertAll(own.Points, i => solved[i]!);
            Member[] members = MembersOf(rule);
            double error = lost + Math.Clamp(2 * rule.WorstError / smaller.WorstError, LeastGain, 1)
                * Distance(Watched(members, rule.Weights), Watched(MembersOf(smaller), smaller.Weights));
            if (error <= Goal && double.Hypot(error, cloud.Error) <= Math.Max(Bound, 1.1 * cloud.Error) || isLast)
            {
                return new Stage(
                    [.. members.Zip(rule.Weights, (member, weight) => new Node(member.Values, weight))], members, error,
                    double.Hypot(ErrorOfSeries(members, rule.Weights), ErrorOfWeights(members, rule.Weights)))
                {
                    Cloud = cloud,
                    Features = search.Features,
                    Places = rule.Points,
                };
            }
        }
    }

    /// <summary>The largest error of a hyperparameter's limits. Few draws may have missed a tail altogether.</summary>
    private double ErrorOfQuantiles(HyperparameterSpace space, Cloud cloud)
    {
        double[][] reported = [.. cloud.Points.Select(point => model.Reported(space.Values(point)))];
        return space.Free.Select(k => Array.ConvertAll(reported, point => point[k])).Max(values =>
        {
            double sd = cloud.Moments(values).Sd;
            return !cloud.IsOfDraws
                ? cloud.Error * Math.Min(2, Sparseness(share => cloud.Quantiles(values, share)[0], sd))
                : new[] { Tail, 1 - Tail }.Select(
                    share => StandardErrors * cloud.StandardErrorOfQuantile(values, share) / sd)
                    .Append(ErrorOfDraws / 2 / Math.Sqrt(cloud.EffectivePoints)).Max();
        });
    }

    /// <summary>
    /// A quantile's error is that of its probability, √(p / n), over the density there. This is the larger of the two
    /// limits' as a multiple of that of a normal's 2.5% point, and is at least 1.
    /// </summary>
    private double Sparseness(Func<double, double> quantile, double sd) => !(sd > 0) ? 1 : Math.Max(
        1,
        Math.Max(quantile(1.5 * Tail) - quantile(Tail / 2), quantile(1 - Tail / 2) - quantile(1 - 1.5 * Tail))
            / (sd * Math.Sqrt(Tail) * ErrorOfDraws / StandardErrors));

    private Member?[] SolveAll(Node[] nodes, int count)
    {
        var members = new Member?[nodes.Length];
        Workers.For(nodes.Length, solver.Operations * nodes.Length, m =>
        {
            members[m] = solver.Solve(nodes[m], count, cancellationToken);
            _ = members[m]?.Effects;
        });
        return members;
    }

    /// <summary>
    /// The first term's effects, which are the coefficients, or else the latent values, of a mixture.
    /// </summary>
    private Prediction[] Watched(Member[] members, double[] weights) =>
        model.Training.Second is { FirstTerm: var second }
            ? [.. Watched(members, weights, 0), .. Watched(members, weights, second)]
            : Watched(members, weights, 0);

    private static Prediction[] Watched(Member[] members, double[] weights, int term)
    {
        int count = members[0].Effects[term].Length;
        return [.. LatentScale.Sample(count > 0 ? count : members[0].Solution.Mean.Count, MostWatched).Select(i =>
            Prediction.Mix(weights, [.. members.Select(
                own => count > 0 ? own.Effects[term][i] : Prediction.Of(own.Solution, i))]))];
    }

    /// <summary>The largest gap between two sets of limits, in sds.</summary>
    private double Distance(IEnumerable<Prediction> first, IEnumerable<Prediction> second) => first.Zip(second)
        .Where(pair => pair.First.Variance > 0)
        .SelectMany(_ => new[] { Tail, 1 - Tail }, (pair, probability) =>
            Math.Abs(pair.First.Quantile(probability) - pair.Second.Quantile(probability))
            / Math.Sqrt(pair.First.Variance))
        .DefaultIfEmpty().Max();

    private double ErrorOfSeries(Member[] members, double[] weights) =>
        LimitErrors.Further(Tail) * Watched(members, weights).Select(own => own.LimitError).DefaultIfEmpty().Max();

    /// <summary>
    /// If log R is wrong by some share of itself, the posterior moves by that share of its sd over the posterior, and a
    /// little more, since what the series leaves grows faster than log R.
    /// </summary>
    private double ErrorOfWeights(Member[] members, double[] weights)
    {
        InferenceResult result = best.Solution.Result;
        double share = (Math.Abs(result.LogZ - result.LogZEP - (result.LogR ?? 0)) + (result.ErrorEstimate ?? 0))
            / Math.Max(Math.Abs(result.LogR ?? 0), 1e-9);
        var (_, sd) = new Cloud([], weights, 0, 0).Moments([.. members.Select(member => member.Solution.LogR ?? 0)]);
        return 1.5 * Math.Min(share, 1) * sd;
    }

    /// <summary>The other solutions follow one mode. The best one shows what more of them do to the limits.</summary>
    private double ErrorOfOtherModes()
    {
        if (best.Solution.IsLogConcave || !asked.Integrates || model.Unknowns.Count == 0)
        {
            return best.Solution.Unexplored / 2;
        }

        var oneMode =
            new Solved(best.Values, best.Prior, best.Solution with { Modes = best.Solution.Modes[..1], Draw = null });
        return best.Solution.Unexplored / 2 + (best.Solution.Modes.Length == 1 ? 0
            : Distance(best.Effects(1, cancellationToken)[0], oneMode.Effects(1, cancellationToken)[0]));
    }

    private string Shortfall(Stage stage, double error)
    {
        string cause = stage.SeriesError < Math.Max(stage.Cloud?.Error ?? 0, stage.RuleError)
            ? "the average over the hyperparameters has not settled"
            : "the posterior is far from normal";
        return (double.IsFinite(error)
                ? FormattableString.Invariant(
                    $"The limits of the intervals may be off by {error:G2} sds, since {cause}.")
                : "The limits of the intervals may be far off.")
            + (model.Training.Second is not null ? ""
                : !(asked.Accuracy < error) ? " `Accuracy = 0.1` works on that for longer."
                : " The cap on work was reached.");
    }

    private double[][] Tabulate(HyperparameterSpace space, Cloud cloud)
    {
        double[][] reported = [.. cloud.Points.Select(point => model.Reported(space.Values(point)))];
        return [.. space.Free.Order().Select(
            k => cloud.Quantiles(Array.ConvertAll(reported, point => point[k]), QuantileTable.Probabilities))];
    }

    private HyperparameterPosterior[] Describe(HyperparameterSpace space, Cloud cloud)
    {
        double[][] reported = [.. cloud.Points.Select(point => model.Reported(space.Values(point)))];
        string[] names = HyperparameterSpace.NamesOf(model.Unknowns);
        return [.. space.Free.Order().Select(k =>
        {
            double[] values = Array.ConvertAll(reported, point => point[k]);
            var ((mean, sd), limits) = (cloud.Moments(values), cloud.Quantiles(values, Tail, 0.5, 1 - Tail));
            return new HyperparameterPosterior(names[k], mean, sd, limits[1], limits[0], limits[2], space.Laws[k].Text);
        })];
    }

    /// <summary>Nodes and their solutions, with the errors of the rule and of the series or its draws.</summary>
    private sealed record Stage(Node[] Nodes, Member[] Members, double RuleError, double SeriesError)
    {
        public Cloud? Cloud { get; init; }

        public double Error => double.Hypot(Cloud?.Error ?? 0, double.Hypot(RuleError, SeriesError));

        /// <summary>Each point of the cloud as the rule sees it.</summary>
        public double[][] Features { get; init; } = [];

        /// <summary>The place of each node in the cloud.</summary>
        public int[] Places { get; init; } = [];
    }
}
