using Wick.Numeric.Boxes.Geometry;
using Wick.Numeric.Boxes.Solving;
using Wick.Numeric.Special;

namespace Wick.Numeric.Boxes;

/// <summary>
/// Finds the common limit that gives a probability, by secants kept within a bracket. They run on the log odds of P
/// against a position that grows as the limit's log, which is nearly a line even for a t. The series alone finds the
/// neighbourhood, and the best method takes the last few steps with the same random numbers each time.
/// </summary>
internal sealed class QuantileSearch
{
    /// <summary>The estimated error of the limit that is aimed at, in standard deviations.</summary>
    private const double LimitError = 0.002;

    /// <summary>That never asks for a relative error of 1 − P below this, as it would for the heaviest tails.</summary>
    private const double FinestOdds = 0.001;

    /// <summary>The series is near enough at this mismatch of the log odds.</summary>
    private const double Neighbourhood = 0.05;

    /// <summary>The search ends when the mismatch is this share of the error of the log odds, or is rounding.</summary>
    private const double ShareOfError = 0.25, Rounding = 1e-12;

    /// <summary>A secant gives the slope if it rises by this many times the errors at its ends.</summary>
    private const double ClearRise = 3;

    /// <summary>Enough steps to bisect any bracket down to rounding.</summary>
    private const int MostSteps = 100;

    /// <summary>The limit is beyond the range of a double from this position on.</summary>
    private const double FarthestPosition = 340;

    /// <summary>About the slope for a few Gaussian variables.</summary>
    private const double FirstSlope = 4;

    private readonly BoxVariables variables;
    private readonly double probability;
    private readonly Tails tails;
    private readonly InferenceOptions options;
    private readonly Func<Limits, InferenceOptions, BoxGoal?, BoxMixture> solve;
    private readonly double origin;
    private readonly double deviation;
    private double slope = FirstSlope;

    public QuantileSearch(
        BoxVariables variables, double probability, Tails tails, InferenceOptions options,
        Func<Limits, InferenceOptions, BoxGoal?, BoxMixture> solve)
    {
        (this.variables, this.probability, this.tails) = (variables, probability, tails);
        (this.options, this.solve) = (options with { EstimateError = true }, solve);
        origin = variables.Prior.Mean.Take(variables.Limited)
            .Max(mean => tails == Tails.Both ? Math.Abs(mean) : tails == Tails.Lower ? mean : -mean);
        deviation = Math.Sqrt(variables.Prior.Variance.Take(variables.Limited).Max());
        if (deviation == 0)
        {
            throw new WickException("No variable has any variance, so no limit gives a probability between 0 and 1.");
        }
    }

    /// <summary>Two-sided limits about the mean may have to shrink to any small width.</summary>
    private bool IsLogarithmic => tails == Tails.Both && origin <= deviation;

    public Found Run()
    {
        InferenceOptions plain = options with { Samples = 0, FullCovariance = false };
        Trial near = Search(1, position => Try(position, plain, null), trial => Neighbourhood);

        double odds = Math.Clamp(
            LimitError * deviation * slope / Stretch(near.Position), FinestOdds, BoxGoal.DefaultComplementError);
        var goal = BoxGoal.Of(options);
        goal = goal with { RareError = Math.Min(goal.RareError, odds * probability) };
        InferenceOptions fine = 1 - probability < BoxGoal.Rare / 2 ? options
            : options with { Accuracy = Math.Min(options.Accuracy ?? 1, odds * (1 - probability)) };
        Trial best = Search(
            near.Position - (double.IsFinite(near.Mismatch) ? near.Mismatch / slope : 0),
            position => Try(position, fine, goal),
            trial => Math.Max(ShareOfError * Math.Min(trial.Error, 1), Rounding));
        double reach = Reach(best.Position), ulp = Math.BitIncrement(Math.Abs(reach)) - Math.Abs(reach);
        double error = (best.Error + Math.Abs(best.Mismatch)) / slope * Stretch(best.Position) + ulp;
        return new Found(
            tails == Tails.Upper ? -reach : reach, error, best.Limits, best.Mixture,
            Math.Abs(best.Mismatch) > best.Error + Neighbourhood
                ? "No limit gives that probability: P jumps over it here."
                : null);
    }

    /// <summary>The limit c, or −c for upper tails, so that P always rises with it.</summary>
    private double Reach(double position) =>
        IsLogarithmic ? deviation * Math.Exp(position) : origin + deviation * Math.Sinh(position);

    private double Stretch(double position) => deviation * (IsLogarithmic ? Math.Exp(position) : Math.Cosh(position));

    private Trial Try(double position, InferenceOptions own, BoxGoal? goal)
    {
        double reach = tails == Tails.Both ? Math.Max(Reach(position), 0) : Reach(position);
        double[] lower = new double[variables.Limited], upper = new double[variables.Limited];
        Array.Fill(lower, tails == Tails.Lower ? double.NegativeInfinity : -reach);
        Array.Fill(upper, tails == Tails.Upper ? double.PositiveInfinity : reach);
        Limits limits = variables.LimitedTo(lower, upper);
        BoxMixture mixture = solve(limits, own, goal);
        double logZ = mixture.Result.LogZ;
        double complement = mixture.Components is [var only] ? only.Solution.Complement() : -Elementary.ExpM1(logZ);
        double mismatch = logZ - Math.Log(complement) - Math.Log(probability / (1 - probability));
        return new Trial(position, mismatch, mixture.Result.ErrorEstimate!.Value / complement, limits, mixture);
    }

    /// <summary>The trial nearest to the probability. The slope there is left in <see cref="slope"/>.</summary>
    private Trial Search(double start, Func<double, Trial> evaluate, Func<Trial, double> tolerance)
    {
        double below = double.NegativeInfinity, above = double.PositiveInfinity, stride = 1;
        Trial trial = evaluate(start), best = trial;
        for (int step = 0; step < MostSteps && !(Math.Abs(trial.Mismatch) <= tolerance(trial)); step++)
        {
            (below, above) = trial.Mismatch < 0 ? (trial.Position, above) : (below, trial.Position);
            double next = trial.Position - Math.Clamp(trial.Mismatch / slope, -stride, stride);
            stride *= Math.Abs(next - trial.Position) < stride / 2 ? 1 : 2;
            next = next > below && next < above ? next : (below + above) / 2;
            if (Math.Abs(next) > FarthestPosition)
            {
                throw WickException.From($"The limit that gives a probability of {probability} is out of range.");
            }

            // A change of method can step over the probability, by no more than the error.
            if ((above - below) * slope <= (double.IsFinite(best.Mismatch) ? tolerance(best) : Rounding))
            {
                break;
            }

            (Trial last, trial) = (trial, evaluate(next));
            double rise = trial.Mismatch - last.Mismatch, secant = rise / (trial.Position - last.Position);
            double noise = Math.Min(ClearRise * (trial.Error + last.Error), Neighbourhood);

            // A rise within the noise still bounds the slope, which may be left over from a far steeper place.
            slope = !double.IsFinite(secant) ? slope
                : secant > 0 && Math.Abs(rise) > noise ? secant
                : Math.Min(slope, (Math.Abs(rise) + noise + Rounding) / Math.Abs(trial.Position - last.Position));
            best = Math.Abs(trial.Mismatch) <= Math.Abs(best.Mismatch) ? trial : best;
        }

        return best;
    }

    /// <summary>The limit, its estimated error, the box there, and a note if that misses the probability.</summary>
    public sealed record Found(double Limit, double Error, Limits Limits, BoxMixture Mixture, string? Note);

    /// <summary>A box, by how much its log odds are too high, and their estimated error.</summary>
    private sealed record Trial(double Position, double Mismatch, double Error, Limits Limits, BoxMixture Mixture);
}
