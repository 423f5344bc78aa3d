using Wick.Numeric.Inference.Exact;
using Wick.Numeric.Propagation;
using Wick.Numeric.Sampling;

namespace Wick.Numeric.Inference;

/// <summary>
/// Improves on the series by the cheapest way that the model allows: an exact method, a check of a model that may have
/// several modes, the draws that were asked for, and then as many more as an accuracy takes.
/// </summary>
internal sealed class Refinement(
    Solution solution, InferenceOptions options, Func<Sampler?>? ownSampler, CancellationToken cancellationToken)
{
    // Budgets, in nanoseconds of one core: for an exact answer unasked, for the check, for a check that has the verdict
    // within its reach, and for an accuracy.
    private const double Moment = 5e8;
    private const double CheckBudget = 1e9;
    private const double HardCheckBudget = 4e9;
    private const double Cap = 1e11;

    /// <summary>The check aims well inside the bound of a reliable result, so that it can confirm one.</summary>
    private const double CheckGoal = 0.02;

    // Under hard limits the estimate has the least to spare. So a small problem whose estimate is above this is
    // called reliable only after a few milliseconds of draws.
    private const double NearVerdict = 0.04;
    private const int MostConfirmed = 200;
    private const double ConfirmingBudget = 1e8;

    /// <summary>An estimate below this is rounding, which no other method would improve on.</summary>
    private const double AlreadyExact = 1e-10;

    /// <summary>
    /// A sample with a larger standard error is usually too low by more, and cannot show a value too high.
    /// </summary>
    private const double Trustworthy = 0.25;

    /// <summary>A sample refutes the series if they differ by its estimate and this many standard errors.</summary>
    private const double Refuting = 4;

    /// <summary>A check doubts the series if they differ by this many standard errors.</summary>
    private const double Doubting = 2;

    /// <summary>A guide holds this many matrices of N × rank.</summary>
    private const double GuideMatrices = 6;

    private readonly SamplerRace race = new(solution, options, cancellationToken);
    private readonly InferenceResult series = solution.Result;
    private bool isUnconfirmed;

    private SiteProblem Problem => solution.Problem;

    /// <summary>Whether the caller wants the best answer, and not just EP or its correction.</summary>
    private bool WantsBest => options.Accuracy is not null || (options.EstimateError && options.Orders.Count > 0);

    /// <summary>Without an error estimate, the correction's own size is the only guide to its precision.</summary>
    private double SeriesError => series.ErrorEstimate ?? Math.Abs(series.LogR ?? double.PositiveInfinity);

    private bool NeedsCheck => WantsBest && !solution.IsLogConcave && SeriesError > AlreadyExact;

    private bool NeedsConfirming => WantsBest && series.Verdict == Verdict.Reliable && SeriesError > NearVerdict
        && Problem.Size <= MostConfirmed
        && Array.Exists(Problem.Factors, factor => double.IsFinite(factor.Lower) || double.IsFinite(factor.Upper));

    public Solution Run(bool tryExact)
    {
        ExactAnswer? exact = tryExact && WantsBest && SeriesError > AlreadyExact ? FindExact(Moment) : null;
        bool unmet = options.Accuracy < SeriesError;
        string? obstacle = null;
        if (options.Samples > 0 || (exact is null && (NeedsCheck || unmet)))
        {
            obstacle = Sample(isChecked: exact is null && NeedsCheck);
        }
        else if (exact is null && NeedsConfirming && IsConfirmed())
        {
            return solution;
        }

        if (exact is null && options.Accuracy is { } accuracy && Adopt().ErrorEstimate > accuracy)
        {
            exact = tryExact ? FindExact(Math.Min(Cap, race.Best?.CostOf(accuracy) ?? Cap)) : null;
            if (exact is null && obstacle is null)
            {
                Pursue(accuracy);
            }
        }

        InferenceResult result = exact is null ? Adopt() : Adopt(exact);
        if (options.Samples > 0 && result.Sampled is null)
        {
            result = Noted(result, obstacle ?? "Sampling gave no estimate, because no draw had any weight.");
        }

        if (options.Accuracy is { } goal && !(result.ErrorEstimate <= goal))
        {
            string why = obstacle is null
                ? $" within the cap on work, which is about {(int)(Cap / 1e9)} seconds of one core."
                : $". {obstacle}";
            result = Noted(result, FormattableString.Invariant($"The accuracy of {goal:g3} was not reached{why}"));
        }

        return solution with { Result = result, Draw = DrawsFor(result.Method) };
    }

    private static InferenceResult Noted(InferenceResult result, string note) =>
        result with { Notes = [.. result.Notes, note] };

    private ExactAnswer? FindExact(double budget) =>
        ExactAnswer.Find(Problem, solution.Point, solution.IsLogConcave, budget, options, cancellationToken)
            is { } exact
        && (exact.Error < SeriesError || !solution.IsLogConcave) && exact.Error < CheckGoal ? exact : null;

    /// <summary>Makes the first draws. Returns why there can be none, if so.</summary>
    private string? Sample(bool isChecked)
    {
        long? asked = options.Samples > 0 ? options.Samples : null;
        double budget = options.Accuracy is null ? CheckBudget : 4 * CheckBudget;
        if (ownSampler?.Invoke() is { } own)
        {
            race.Enter(own, budget, asked);
            return null;
        }

        if (Obstacle(isAsked: asked is not null || options.Accuracy is not null) is { } obstacle)
        {
            return obstacle;
        }

        race.Enter(Guided(cancellationToken), budget, asked);
        if (!solution.IsLogConcave)
        {
            race.Enter(ParticleSampler.TryCreate(Problem, null, cancellationToken), budget, asked);
        }

        if (race.Best is null
            || (isChecked && race.Best.Error > CheckGoal && Problem.Factors.Any(Densities.HasPointMass)))
        {
            race.Enter(ParticleSampler.TryCreate(Problem, solution.Modes[0], cancellationToken), budget, asked);
        }

        if (isChecked)
        {
            race.Check(CheckGoal, race.Spent + CheckBudget);
            if (SeriesError > 2 * CheckGoal && race.Best?.CostOf(2 * CheckGoal) < 2 * HardCheckBudget)
            {
                race.Pursue(2 * CheckGoal, race.Spent + HardCheckBudget);
            }
        }

        return null;
    }

    /// <summary>Whether a few draws leave the series' error within its estimate.</summary>
    private bool IsConfirmed()
    {
        Sampler? sampler = Obstacle(isAsked: false) is null ? ownSampler?.Invoke() ?? Guided(cancellationToken) : null;
        isUnconfirmed = race.Enter(sampler, ConfirmingBudget) is { Sample.StandardError: < Trustworthy } found
            && Math.Abs(found.LogZ - series.LogZ) is var gap && gap > Doubting * found.Sample.StandardError
            && gap + found.Sample.StandardError > SeriesError;
        return !isUnconfirmed;
    }

    private void Pursue(double accuracy)
    {
        if (race.Best is null)
        {
            Sample(isChecked: false);
        }

        // Resampling pays only where the weights of whole draws have grown very uneven.
        if (race.Best?.CostOf(accuracy) > Cap / 5 && ownSampler is null)
        {
            race.Enter(ParticleSampler.TryCreate(Problem, solution.Modes[0], cancellationToken), Cap / 10);
        }

        race.Pursue(accuracy, Cap);
    }

    private string? Obstacle(bool isAsked)
    {
        double entries = (double)Problem.Size * solution.Point.Posterior.RankBound;
        if (GuideMatrices * sizeof(double) * entries > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes
            || entries > Array.MaxLength / 2
            || (!isAsked && Problem.Size > ParticleSampler.LargestSize))
        {
            return $"Sampling {Problem.Size} variables together would take too much memory.";
        }

        for (int i = 0; i < Problem.Size; i++)
        {
            if (!Densities.HasPointMass(Problem.Factors[i]) && !Densities.Has(Problem.Factors[i], solution.Point, i))
            {
                return $"Sampling needs a density, and the factor of x[{i}] has none.";
            }
        }

        return null;
    }

    private GuidedSampler? Guided(CancellationToken token) =>
        Array.Exists(Problem.Factors, factor => factor.Values is null && Densities.HasPointMass(factor))
            ? null
            : GuidedSampler.TryCreate(Problem, solution.Modes, token);

    /// <summary>
    /// The series' result, or the best sample's if that is the more precise or proves the series wrong.
    /// </summary>
    private InferenceResult Adopt()
    {
        if (race.Best is not { } best)
        {
            return series;
        }

        InferenceResult result = series with { Sampled = Reported(best) };
        double gap = best.LogZ - series.LogZ, standardError = best.Sample.StandardError;
        bool refutes = Math.Abs(gap) > SeriesError + Refuting * Math.Min(standardError, 1)
            && (gap > 0 || standardError < Trustworthy);

        // A mode that EP missed is no part of the series' estimate, so a check that doubts it has its say.
        bool doubts = (NeedsCheck || isUnconfirmed) && standardError < Trustworthy
            && Math.Abs(gap) > Doubting * standardError;
        double own = doubts ? Math.Max(SeriesError, Math.Abs(gap) + standardError) : SeriesError;
        return best.Error < own || refutes
            ? Overruled(result, BestMoments.Blend(series, best.Sample), best.Error, EstimateMethod.Sampling)
            : result with { ErrorEstimate = doubts ? own : series.ErrorEstimate };
    }

    private InferenceResult Adopt(ExactAnswer exact) => Overruled(
        series with { Sampled = race.Best is { } best ? Reported(best) : null }, exact.Moments, exact.Error,
        EstimateMethod.Exact);

    private InferenceResult Overruled(InferenceResult result, Moments moments, double error, EstimateMethod method) =>
        result.WithMoments(moments) with
        {
            ErrorEstimate = error + (method == EstimateMethod.Sampling ? solution.Point.Rounding : 0),
            ErrorSources = [],
            Method = method,
            Notes = error < solution.Unexplored ? [.. result.Notes.Except([ModeMixture.CutShort])] : result.Notes,
        };

    private static SampledEstimate Reported(SamplerRace.Entry entry) => new()
    {
        LogZ = entry.LogZ,
        Draws = entry.Draws,
        StandardError = entry.Sample.StandardError,
        Mean = entry.Sample.Moments.Mean.AsReadOnly(),
        Variance = entry.Sample.Moments.Variance.AsReadOnly(),
    };

    private Func<CancellationToken, Draws?>? DrawsFor(EstimateMethod method) => method switch
    {
        EstimateMethod.Sampling when race.Best is { } best =>
            SamplerRace.DrawsOf(_ => best.Sampler, best.Draws, options.Seed),
        EstimateMethod.Exact when series.Method != method => SamplerRace.DrawsOf(
            token => (solution.IsLogConcave ? null : ParticleSampler.TryCreate(Problem, null, token))
                ?? (Sampler?)Guided(token),
            0, options.Seed),
        _ => null,
    };
}
