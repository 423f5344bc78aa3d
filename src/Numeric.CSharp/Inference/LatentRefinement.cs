using Wick.Numeric.Inference.Exact;
using Wick.Numeric.Propagation;
using Wick.Numeric.Sampling;

namespace Wick.Numeric.Inference;

/// <summary>
/// Improves on the series: by an exact method, or else by the checks that the model calls for. Only then come the
/// further draws that an accuracy takes, so asking for one never leaves out a check.
/// </summary>
internal sealed class LatentRefinement(
    Solution solution, InferenceOptions options, Func<Sampler?>? ownSampler, CancellationToken cancellationToken)
{
    // Budgets, in nanoseconds of one core. Unasked work must not hold anyone up: half a second for an exact answer, one
    // for a check, and four more if those would settle the verdict.
    private const double ExactBudget = 5e8;
    private const double CheckBudget = 1e9;
    private const double VerdictBudget = 4e9;
    private const double AccuracyBudget = 1e9 * Refiner.MostSeconds;

    /// <summary>
    /// The check for modes aims well inside the bound of a reliable result, so that it can confirm one.
    /// </summary>
    private const double CheckGoal = 0.02;

    /// <summary>A pilot's few particles may overstate the cost of a goal by this much.</summary>
    private const double PilotOverstates = 3000;

    // Under hard limits the estimate has the least to spare. So a small problem whose estimate is above this is
    // called reliable only after a few milliseconds of draws.
    private const double NearVerdict = 0.04;
    private const int MostConfirmed = 200;
    private const double ConfirmingBudget = 1e8;

    // The series' error adds up over a model's blocks, and that of its own sampler hardly does. So a series that is not
    // reliable gets a fifth of a second of its draws: at least enough for a standard error, unless those take two
    // seconds and more for each variable than learning does.
    private const double BlockBudget = 2e8;
    private const int FewestBlockDraws = 132;
    private const int MostBlockDraws = 12_000;
    private const double MostBlockCost = 2e9;
    private const double MostBlockCostOfVariable = 5e4;

    /// <summary>An estimate below this is rounding, which no other method would improve on.</summary>
    private const double AlreadyExact = 1e-10;

    /// <summary>
    /// A check widens the series' estimate if they differ by this many standard errors: 5% by chance.
    /// </summary>
    private const double StandardErrorsToWiden = 2;

    /// <summary>A guide holds this many matrices of N × rank.</summary>
    private const double GuideMatrices = 6;

    private readonly Refiner refiner = new(options.Progress);
    private readonly InferenceResult series = solution.Result;

    private SiteProblem Problem => solution.Problem;

    private SamplerRounds? Best => (SamplerRounds?)refiner.Best;

    /// <summary>Whether the caller wants the best answer, and not just EP or its correction.</summary>
    private bool WantsBest => options.Accuracy is not null || (options.EstimateError && options.Orders.Count > 0);

    private double SeriesError => series.ErrorOrCorrection();

    private bool WantsDraws => options.Samples > 0 || options.Accuracy < SeriesError;

    private bool MayMissModes => WantsBest && !solution.IsLogConcave && SeriesError > AlreadyExact;

    private bool IsNearVerdict => WantsBest && series.Verdict == Verdict.Reliable && SeriesError > NearVerdict
        && Problem.Size <= MostConfirmed
        && Array.Exists(Problem.Factors, factor => double.IsFinite(factor.Lower) || double.IsFinite(factor.Upper));

    /// <summary>The model's own sampler, unless the general ones are needed and able to look for other modes.</summary>
    private Sampler? Own =>
        solution.IsLogConcave || Problem.Size > ParticleSampler.LargestSize ? ownSampler?.Invoke() : null;

    private bool ChecksBlocks => options.Orders.Count > 0
        && series is { Converged: true, Verdict: Verdict.Rough or Verdict.Unreliable }
        && FewestBlockDraws * Own?.DrawCost < Math.Max(MostBlockCost, MostBlockCostOfVariable * Problem.Size);

    public Solution Run(bool tryExact)
    {
        // Where q is the posterior, its error is the prior's rounding, which any other method shares.
        tryExact &= !solution.Point.IsExact;
        ExactAnswer? exact = tryExact && WantsBest && SeriesError > AlreadyExact ? FindExact(ExactBudget) : null;
        bool isNeeded = MayMissModes || WantsDraws || (exact is null && ChecksBlocks);
        string? obstacle = options.Samples > 0 || (exact is null && (isNeeded || IsNearVerdict))
            ? Sample(isNeeded ? CheckBudget : ConfirmingBudget, isChecked: exact is null)
            : null;
        if (exact is null && !isNeeded && CheckedError() <= SeriesError)
        {
            return solution;
        }

        bool isPursued = exact is null && Adopt().ErrorEstimate > options.Accuracy;
        exact = isPursued ? Reach(options.Accuracy!.Value, tryExact) : exact;
        InferenceResult result = exact is null ? Adopt() : Replaced(exact.Moments, exact.Error, EstimateMethod.Exact);
        result = (result with { Sampled = Best?.Describe() }).Noted(
            options.Samples > 0 && Best is null
                ? obstacle ?? "Sampling gave no estimate, because no draw had any weight."
                : null);
        if (options.Accuracy is { } goal && !(result.ErrorEstimate <= goal))
        {
            string why = obstacle is null
                ? $" within the cap on work, which is at most {Refiner.MostSeconds} seconds."
                : $". {obstacle}";
            result = result.Noted(FormattableString.Invariant($"The accuracy of {goal:g3} was not reached{why}"));
        }

        return solution with { Result = result, Draw = DrawsFor(result.Method, isPursued || options.Samples > 0) };
    }

    /// <summary>Takes the cheaper of an exact answer and more draws.</summary>
    private ExactAnswer? Reach(double accuracy, bool tryExact)
    {
        double budget = options.ShareOfCap * AccuracyBudget;
        refiner.StartClock(options.ShareOfCap);
        if (tryExact && FindExact(Math.Min(budget, Best?.CostOf(accuracy) ?? budget)) is { } exact)
        {
            return exact;
        }

        Enter(Own is null ? ownSampler?.Invoke() : null, CheckBudget);

        // Resampling pays only where the weights of whole draws have grown very uneven.
        if (Own is null && Best?.CostOf(accuracy) > budget / 5)
        {
            Enter(ParticleSampler.TryCreate(Problem, solution.Modes[0], cancellationToken), budget / 10);
        }

        Pursue(accuracy, budget);
        return null;
    }

    private ExactAnswer? FindExact(double budget) =>
        ExactAnswer.Find(Problem, solution.Point, solution.IsLogConcave, budget, options, cancellationToken)
            is { } exact
        && (exact.Error < SeriesError || !solution.IsLogConcave) && exact.Error < CheckGoal ? exact : null;

    /// <summary>Makes the first draws, and those of the checks. Returns why there can be none, if so.</summary>
    private string? Sample(double budget, bool isChecked)
    {
        if (Own is { } own)
        {
            double ofCheck = Math.Clamp(BlockBudget / own.DrawCost, FewestBlockDraws, MostBlockDraws);
            Enter(own, budget, isChecked && ChecksBlocks ? Math.Max((int)ofCheck, options.Samples) : options.Samples);
            return null;
        }

        if (Obstacle() is { } obstacle)
        {
            return obstacle;
        }

        Enter(Guided(cancellationToken), budget, options.Samples);
        SamplerRounds? free = solution.IsLogConcave
            ? null
            : Enter(ParticleSampler.TryCreate(Problem, null, cancellationToken), budget, options.Samples);
        isChecked &= MayMissModes;
        if (Best is null || (isChecked && Best.Error > CheckGoal && Problem.Factors.Any(Densities.HasPointMass)))
        {
            Enter(ParticleSampler.TryCreate(Problem, solution.Modes[0], cancellationToken), budget, options.Samples);
        }

        if (isChecked)
        {
            CheckModes(free, refiner.Spent + CheckBudget);
        }

        return null;
    }

    /// <summary>Particles that know nothing of EP go first, unless they cannot become precise enough to tell.</summary>
    private void CheckModes(SamplerRounds? free, double budget)
    {
        while (free?.CostOf(SamplerRounds.Informative) < (free?.IsPilot is true ? PilotOverstates : 1) * budget
            && refiner.TryGrow(free!, CheckGoal, budget))
        {
            cancellationToken.ThrowIfCancellationRequested();
        }

        Pursue(CheckGoal, budget);
        if (SeriesError > 2 * CheckGoal && Best?.CostOf(2 * CheckGoal) < 2 * VerdictBudget)
        {
            Pursue(2 * CheckGoal, refiner.Spent + VerdictBudget);
        }
    }

    private void Pursue(double goal, double budget) => refiner.Pursue(goal, budget, () => Best?.Error ?? 0);

    private SamplerRounds? Enter(Sampler? sampler, double budget, int draws = 0) => sampler is null
        ? null
        : new SamplerRounds(refiner, sampler, solution, options, cancellationToken).Start(budget, draws);

    private string? Obstacle()
    {
        double entries = (double)Problem.Size * solution.Point.Posterior.RankBound;
        if (GuideMatrices * sizeof(double) * entries > Hardware.AvailableBytes || entries > Array.MaxLength / 2
            || (!WantsDraws && Problem.Size > ParticleSampler.LargestSize))
        {
            return $"Sampling {Problem.Size} variables together would take too much memory.";
        }

        return Problem.Factors.Index()
            .Where(site => !Densities.HasPointMass(site.Item) && !Densities.Has(site.Item, solution.Point, site.Index))
            .Select(site => $"Sampling needs a density, and the factor of x[{site.Index}] has none.").FirstOrDefault();
    }

    private GuidedSampler? Guided(CancellationToken token) =>
        Array.Exists(Problem.Factors, factor => factor.Values is null && Densities.HasPointMass(factor))
            ? null
            : GuidedSampler.TryCreate(Problem, solution.Modes, token);

    /// <summary>The series' estimate, widened if a check doubts it. A missed mode is no part of the series.</summary>
    private double CheckedError() =>
        Best is { Sample.StandardError: < Refiner.LargestUsefulError and var noise } best
        && (MayMissModes || IsNearVerdict) && Math.Abs(best.LogZ - series.LogZ) is var gap
        && gap > StandardErrorsToWiden * noise
            ? Math.Max(SeriesError, gap + noise)
            : SeriesError;

    /// <summary>
    /// The series' result, or the best sample's if that is the more precise or proves the series wrong.
    /// </summary>
    private InferenceResult Adopt() => Best is { Sample: { } sample } best
        && (best.Error < CheckedError() || Refiner.Refutes(best.LogZ - series.LogZ, sample.StandardError, SeriesError))
            ? Replaced(BestMoments.Blend(series, sample), best.Error + solution.Point.Rounding, EstimateMethod.Sampling)
            : series with { ErrorEstimate = CheckedError() > SeriesError ? CheckedError() : series.ErrorEstimate };

    private InferenceResult Replaced(Moments moments, double error, EstimateMethod method) =>
        series.ReplacedBy(moments, error, method) with
        {
            Notes = error < solution.Unexplored ? [.. series.Notes.Except([ModeMixture.CutShort])] : series.Notes,
        };

    /// <summary>Makes draws for predictions when they are wanted, since most results are never asked for any.</summary>
    private Func<CancellationToken, Draws?>? DrawsFor(EstimateMethod method, bool isAsked)
    {
        Sampler? Anew(CancellationToken token) =>
            (solution.IsLogConcave ? null : ParticleSampler.TryCreate(Problem, null, token)) ?? (Sampler?)Guided(token);
        return method == EstimateMethod.Sampling && Best is { } best
            ? best.Draw(repeats: !isAsked && ChecksBlocks)
            : method == EstimateMethod.Exact && series.Method != method
                ? token => Anew(token)?.ForPredictions(0, options.Seed, token)
                : null;
    }
}
