using System.Diagnostics;
using Wick.Numeric.Ising.Annealing;
using Wick.Numeric.Ising.Conditioning;
using Wick.Numeric.Ising.Elimination;
using Wick.Numeric.Ising.Estimates;
using Wick.Numeric.Ising.Sampling;
using Wick.Numeric.Ising.Systems;
using Wick.Numeric.Ising.Trees;

namespace Wick.Numeric.Ising;

/// <summary>Solves one connected system: EP on the structure that is asked for, and then the better methods.</summary>
internal sealed class PartSolver
{
    /// <summary>The operations that an accuracy may take for the whole model: under a minute on two cores.</summary>
    public const double MostWork = 5e11;

    /// <summary>
    /// The operations that auto may spend on sampling for each unit of effort, when no accuracy is asked for.
    /// </summary>
    private const double WorkPerEffort = 4e9;

    private readonly SpinSystem system;
    private readonly IsingOptions method;
    private readonly InferenceOptions options;
    private readonly CancellationToken cancellationToken;
    private readonly (int Search, int Sampling, int Refining) seeds;
    private readonly Lazy<BranchSearch> search;
    private readonly Lazy<FactorizedEP> factorized;

    public PartSolver(
        SpinSystem system,
        IsingOptions method,
        InferenceOptions options,
        Random random,
        CancellationToken cancellationToken)
    {
        (this.system, this.method, this.options, this.cancellationToken) = (system, method, options, cancellationToken);
        (int searchSeed, int samplingSeed) = (random.Next(), random.Next());
        seeds = (searchSeed, samplingSeed, ~samplingSeed & int.MaxValue);
        InferenceOptions ofBranches =
            method.Structure == IsingStructure.Auto ? options : options with { Orders = [3, 4] };
        search = new(() => new BranchSearch(system, method.Effort, searchSeed, ofBranches, cancellationToken));
        factorized = new(() => new FactorizedEP(system, options, cancellationToken));
    }

    /// <summary>The best answer.</summary>
    /// <param name="plan">The structure's forest, and what elimination can do.</param>
    /// <param name="accuracy">The error to reach, if one is asked for.</param>
    /// <param name="allowance">The operations that reaching it may take.</param>
    public Estimate Solve(PartPlan plan, double? accuracy, double allowance)
    {
        long started = Stopwatch.GetTimestamp();
        Estimate best;
        double own;
        if (plan.SkipsEP)
        {
            (best, own) = (Eliminated(null, plan.Order!), 0);
        }
        else if (method.Structure == IsingStructure.Auto)
        {
            Estimate sum = search.Value.Sum();
            own = Stopwatch.GetElapsedTime(started).TotalSeconds;
            best = !method.MayEliminate ? Refined(accuracy, allowance, null)
                : system.IsTree ? sum with { Method = EstimateMethod.Exact }
                : plan.EliminatesAtOnce ? Eliminated(sum, plan.Order!)
                : Refined(accuracy, allowance, plan.Order);
        }
        else
        {
            Estimate single = plan.Forest is { } forest ? OnForest(forest) : Checked(factorized.Value.Estimate(), null);
            if (!(single.Error > accuracy))
            {
                return single;
            }

            own = Stopwatch.GetElapsedTime(started).TotalSeconds;
            Estimate refined = Refined(accuracy, allowance, null);
            best = refined.Error < single.Error ? single.ReplacedBy(refined) : single;
        }

        return best with { Seconds = new Timings(own, 0, Stopwatch.GetElapsedTime(started).TotalSeconds - own) };
    }

    public RandomEstimate Sample() =>
        SpinSampler.Sample(search.Value.Leaves, options.Samples, seeds.Sampling, options.Progress, cancellationToken);

    /// <summary>Factorized EP's log Z, and R − 1 by the ε-expansion; null without a fixed point.</summary>
    public (double LogZ, double Sum)? Epsilon() =>
        factorized.Value.Converged ? (factorized.Value.LogZ, factorized.Value.EpsilonSum()) : null;

    private Estimate Refined(double? accuracy, double allowance, EliminationOrder? order)
    {
        var refiner = new SpinRefinement(search.Value, seeds.Refining, options.Progress, cancellationToken);
        if (options.EstimateError || refiner.Best.Error > 1)
        {
            // An accuracy only adds to the usual work, unless elimination is quicker than that.
            refiner.Check();
            double usual = method.Effort * WorkPerEffort;
            if (accuracy is not null && refiner.Best.Error > SpinRefinement.ReliableGoal && order?.Work <= usual)
            {
                return Eliminated(search.Value.Sum(), order);
            }

            refiner.Improve(SpinRefinement.ReliableGoal, usual, isAsked: false);
        }

        if (accuracy is not { } goal)
        {
            // Without a fixed point, only a caller who asks for an accuracy gets a finite estimate.
            Estimate best = refiner.Best;
            return best.Converged ? best : best with
            {
                Error = double.PositiveInfinity,
                Notes = [.. best.Notes, "With an `Accuracy`, annealing also gives the error estimate."],
            };
        }

        return refiner.Improve(goal, allowance, isAsked: true, order?.Work ?? double.PositiveInfinity)
            ? Eliminated(search.Value.Sum(), order!)
            : refiner.Best;
    }

    /// <summary>The exact answer, beside EP's values if there are any.</summary>
    private Estimate Eliminated(Estimate? ep, EliminationOrder order)
    {
        var moments = new ExactMoments(system, order, options.Progress, cancellationToken);
        bool withCovariance = ep is null || !options.FullCovariance || order.Work * system.Count <= MostWork;
        var exact = new Estimate
        {
            LogZ = moments.LogZ,
            LogZEP = moments.LogZ,
            Mean = moments.Mean,
            MeanEP = moments.Mean,
            MeanShift = new double[system.Count],
            Covariance = moments.Covariance,
            BestCovariance = withCovariance ? moments.Covariance : null,
            ErrorBySpin = new double[system.Count],
            LargestEigenvalue = null,
            Method = EstimateMethod.Exact,
            Notes = ep is null
                ? [$"EP was not run on a part of {system.Count} spins, so its values there repeat the exact ones."]
                : withCovariance ? [] : ["Exact covariances would take too long, so the correlations are EP's."],
        };
        return ep?.ReplacedBy(exact) ?? exact;
    }

    private Estimate OnForest(Forest forest)
    {
        var model = new TreeModel(system, forest);
        TreeFixedPoint point = TreeSolver.Solve(model.Start(), options, () => Anneal().Best(), cancellationToken);
        return Checked(TreeEstimate.Of(point, guarded: false, options, cancellationToken), point.Tree);
    }

    /// <summary>Adds to the error what annealing shows a single fixed point to have missed.</summary>
    private Estimate Checked(Estimate estimate, TreeDistribution? tree)
    {
        if (!options.EstimateError || !estimate.Converged || (tree?.Model.IsExact ?? system.Bonds.Length == 0))
        {
            return estimate;
        }

        long started = Stopwatch.GetTimestamp();
        Population population = Anneal();
        Estimate judged =
            ModeCheck.Capped(ModeCheck.Apply(estimate, tree, population, options.Calibration), population);
        judged = ModeCheck.Confirmed(judged, population, seeds.Sampling, options.Progress, cancellationToken);
        double seconds = estimate.Seconds.ErrorEstimate + Stopwatch.GetElapsedTime(started).TotalSeconds;
        return judged with { Seconds = estimate.Seconds with { ErrorEstimate = seconds } };
    }

    private Population Anneal() => new(system, seeds.Search, options.Progress, cancellationToken);
}
