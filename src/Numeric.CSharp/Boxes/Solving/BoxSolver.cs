using Wick.Numeric.Boxes.Geometry;
using Wick.Numeric.Boxes.Outside;
using Wick.Numeric.Inference;
using Wick.Numeric.Propagation;
using Wick.Numeric.Sampling;
using Wick.Numeric.Special;

namespace Wick.Numeric.Boxes.Solving;

/// <summary>A Gaussian box's result, and the series behind it unless the limits alone show that it is empty.</summary>
internal sealed record BoxSolution(Limits Limits, InferenceResult Result, Solution? Series)
{
    public bool HasMass => Result.LogZ > double.NegativeInfinity;

    /// <summary>
    /// log P by the series, which is smooth in the inputs, where the best estimate may change method.
    /// </summary>
    public double SeriesLogZ => Series is null ? Result.LogZ : Math.Min(Series.Result.LogZ, Limits.LogBound());

    /// <summary>1 − P, kept between the largest probability beyond a face and their sum.</summary>
    public double Complement()
    {
        Face[] faces = Limits.Faces();
        double least = Normal.Cdf(-Face.Nearest(faces)), most = Math.Exp(Face.LogUnionBound(faces));
        return HasMass ? Math.Max(Math.Min(-Elementary.ExpM1(Result.LogZ), most), least) : 1;
    }
}

/// <summary>
/// Chooses the way to a Gaussian box's probability: quadrature, the series, or draws in or outside it.
/// </summary>
internal static class BoxSolver
{
    /// <summary>The default cap on work outside a box, in pairs of faces: about a second on one core.</summary>
    private const double MostWork = 1e10;

    /// <summary>Once log P is accurate enough, a still finer 1 − P gets at most this many times the default.</summary>
    private const double ForFinerComplement = 3;

    /// <summary>Unless 1 − P is rare, draws inside the box are the cheaper way to a finer relative error.</summary>
    private const double FinestUnlessRare = 0.002;

    /// <summary>For a finer accuracy of log P, integrating a rank of two is quicker than draws.</summary>
    private const double FinestByDraws = 1e-5;

    /// <summary>Above this, P as a difference from 1 magnifies the error of the draws outside too much.</summary>
    private const double LargestComplement = 0.55;

    /// <summary>
    /// Beyond this many deviations, a normal tail is below the smallest double that keeps its digits.
    /// </summary>
    private const double Underflow = 37.5;

    /// <summary>The correction may pass a bound by this much through rounding alone.</summary>
    private const double Rounding = 1e-9;

    public static BoxSolution Solve(
        Limits limits, InferenceOptions options, BoxGoal goal, CancellationToken cancellationToken) =>
        Refine(Approximate(limits, options, cancellationToken), options, goal, cancellationToken);

    /// <summary>EP and its correction alone.</summary>
    public static BoxSolution Approximate(Limits limits, InferenceOptions options, CancellationToken cancellationToken)
    {
        if (limits.Contradiction is { } reason)
        {
            return new BoxSolution(limits, InferenceResults.Impossible(reason), null);
        }

        Solution series =
            Solver.Approximate(new SiteProblem(limits.Prior.Part, limits.Factors()), options, null, cancellationToken);
        return new BoxSolution(limits, WithinBound(series.Result, limits), series);
    }

    /// <summary>Takes an approximate solution as far as the options and the goal ask.</summary>
    public static BoxSolution Refine(
        BoxSolution box, InferenceOptions options, BoxGoal goal, CancellationToken cancellationToken)
    {
        if (!box.HasMass)
        {
            return box;
        }

        InferenceResult result = box.Limits.SmallGroups() is { } groups
            ? ExactBox.Refine(
                options.Samples > 0
                    ? Sample(box, options with { Accuracy = null }, goal, cancellationToken)
                    : box.Result,
                box.Limits, groups, cancellationToken)
            : Sample(box, options, goal, cancellationToken);
        return box with { Result = result.LogZ > 0 ? result with { LogZ = 0 } : result };
    }

    /// <summary>
    /// Draws outside the box where P may be above ½, and inside it unless that would miss a rare event.
    /// </summary>
    private static InferenceResult Sample(
        BoxSolution box, InferenceOptions options, BoxGoal goal, CancellationToken cancellationToken)
    {
        InferenceResult result = box.Result;
        bool plainEPWanted = options is { Orders.Count: 0, Samples: 0, Accuracy: null };
        if (!plainEPWanted && result.LogZ + (result.ErrorEstimate ?? Math.Abs(result.LogR ?? 0)) > -Math.Log(2)
            && box.Limits.Faces() is var faces && Face.Nearest(faces) >= 0)
        {
            if (Face.Nearest(faces) > Underflow)
            {
                return Certain(result, faces);
            }

            (result, bool isRare) = SampleOutside(box, faces, options, goal, cancellationToken);
            bool suffices = options.Samples == 0 && !(result.ErrorEstimate > options.Accuracy);
            if (isRare || (result.Method == EstimateMethod.Sampling && suffices))
            {
                return result;
            }
        }

        bool tryExact = (goal.PrefersExact || options.Accuracy < FinestByDraws) && box.Limits.SmallGroups() is null;
        InferenceResult inside =
            Solver.Refine(box.Series! with { Result = box.Result }, options, cancellationToken, tryExact).Result;
        return result.Method == EstimateMethod.Sampling && result.ErrorEstimate < inside.ErrorEstimate
            ? result with
            {
                Sampled = inside.Sampled,
                Notes = result.ErrorEstimate > options.Accuracy ? inside.Notes : result.Notes,
            }
            : inside;
    }

    private static (InferenceResult Result, bool IsRare) SampleOutside(
        BoxSolution box, Face[] faces, InferenceOptions options, BoxGoal goal, CancellationToken cancellationToken)
    {
        double Wanted(double complement, bool isRare) => goal.RelativeError(complement, options.Accuracy) is var error
            && (isRare || error >= FinestUnlessRare) ? error : goal.ComplementError;
        InferenceResult result = box.Result;
        double bySeries = box.Complement(), seriesError = (result.ErrorEstimate ?? 0) * (1 - bySeries) / bySeries;
        if (bySeries >= BoxGoal.Rare && seriesError <= Wanted(bySeries, isRare: false))
        {
            return (result, false);
        }

        double finest = Math.Min(Math.Min(goal.RareError, BoxGoal.DefaultComplementError), options.Accuracy ?? 1);
        var sampler = new OutsideSampler(box.Limits.Prior, faces, finest, options, cancellationToken);
        sampler.Draw(bySeries < BoxGoal.Rare ? options.Samples : 0);
        bool isRare = Math.Min(bySeries, sampler.Complement) < BoxGoal.Rare;
        if (!(sampler.Complement < LargestComplement))
        {
            return (result, false);
        }

        sampler.Draw(isRare ? options.Samples : 0);
        double wanted = Wanted(sampler.Complement, isRare);
        double needed =
            Math.Min(goal.ComplementError, BoxGoal.None.RelativeError(sampler.Complement, options.Accuracy));
        var refiner = new Refiner(options.Progress) { Estimators = { sampler } };
        refiner.StartClock(options.ShareOfCap);
        void Reach(double error, double times) =>
            refiner.Pursue(error, error > 2 * OutsideSampler.Rounding ? times * MostWork : 0, () => sampler.Margin);
        Reach(Math.Max(needed, wanted), goal.Work);
        Reach(wanted, Math.Min(goal.Work, ForFinerComplement));
        if (!isRare && sampler.Margin >= seriesError)
        {
            return (result, false);
        }

        IReadOnlyList<string> notes = box.Series!.Result.Notes;
        return (sampler.Replace(result) with
        {
            Sampled = isRare && options.Samples > 0 ? sampler.Describe() : null,
            Notes = isRare && sampler.Margin > wanted
                ? [.. notes, StoppedAtCap(sampler.Margin, options)]
                : notes,
        }, isRare);
    }

    public static string StoppedAtCap(double relativeError, InferenceOptions options) => FormattableString.Invariant(
        $"The work stopped at its cap, with 1 − P known to {100 * relativeError:G2}%. ")
        + (options.Accuracy is null ? "`Accuracy` allows more." : "`Samples` sets the number of draws, with no cap.");

    /// <summary>No double can hold what lies outside, so Bonferroni's bound is the error.</summary>
    private static InferenceResult Certain(InferenceResult result, Face[] faces) => result with
    {
        LogZ = -Math.Exp(Face.LogUnionBound(faces)),
        ErrorEstimate = Math.Exp(Face.LogUnionBound(faces)),
        ErrorSources = [],
        Method = EstimateMethod.Quadrature,
    };

    /// <summary>No box is more probable than its least probable side, but the correction can overshoot that.</summary>
    private static InferenceResult WithinBound(InferenceResult result, Limits limits)
    {
        double bound = result.Method == EstimateMethod.CorrectedEP ? limits.LogBound() : double.PositiveInfinity;
        if (result.LogZ <= bound)
        {
            return result;
        }

        const string Note = "The correction overshoots: it makes the box more probable than one of its sides. "
            + "Its value is taken as halfway between EP's and that bound.";
        return result with
        {
            LogZ = (Math.Min(result.LogZEP, bound) + bound) / 2,
            Notes = result.LogZ - bound > Rounding ? [.. result.Notes, Note] : result.Notes,
        };
    }
}
