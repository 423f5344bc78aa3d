using Wick.Numeric.Corrections;
using Wick.Numeric.Dense;
using Wick.Numeric.Propagation;
using Wick.Numeric.Sampling;

namespace Wick.Numeric.Inference;

/// <summary>Adds up the modes that a search has found.</summary>
internal static class ModeMixture
{
    /// <summary>The error of the log mass of a mode at which EP has no fixed point.</summary>
    private const double RoughMode = 1.5;

    /// <summary>Modes that lie fewer deviations apart than this may be counting the same mass.</summary>
    private const double Apart = 3;

    /// <summary>Modes with less than this share of the mass between them are not worth a note.</summary>
    public const double Notable = 0.01;

    public const string CutShort =
        "The factors allow several modes, and the search for them was cut short. "
            + "The error estimate allows for one more.";

    private const string InPlaces =
        "In some places the factors allow a second mode. The error estimate includes those, but the moments do not.";

    public static Solution Combine(
        Solution main, OtherModes search, InferenceOptions options, CancellationToken cancellationToken)
    {
        InferenceOptions quiet = options with { Progress = null };
        Mode[] modes =
            [main.Modes[0], .. search.Others.Select(point => Corrected(point, quiet, cancellationToken))];
        InferenceResult result = main.Result with
        {
            Seconds = main.Result.Seconds with { Fit = main.Result.Seconds.Fit + search.Seconds },
        };
        double unexplored = search.IsComplete || !options.EstimateError ? 0 : Math.Log(2), error = 0;
        List<string> notes = unexplored > 0 ? [CutShort] : [];
        unexplored += search.Unfollowed;
        notes.AddRange(search.Unfollowed > Notable ? [InPlaces] : []);
        if (modes.Length > 1 && main.Correction is not null)
        {
            var sum = Moments.Sum([.. modes.Select(mode => MomentsOf(mode, options))]);
            double[] shares = Array.ConvertAll(modes, mode => Math.Exp(mode.LogZ - sum.LogMass));
            Mode largest = modes.MaxBy(mode => mode.LogZ)!;

            // Modes that differ from the largest in separate places also occur together, which multiplies their masses.
            unexplored += Math.Max(
                0, shares.Sum(share => Math.Log(1 + share / shares.Max())) - Math.Log(2 / shares.Max()));
            error = modes.Zip(shares, (mode, share) => share * (ErrorOf(mode) + Overlap(mode, modes))).Sum();
            result = result.ReplacedBy(sum, result.ErrorEstimate is null ? null : error, result.Method);
            if (1 - shares[0] > Notable)
            {
                notes.Add("The posterior has several modes, which the best estimates combine. "
                    + $"EP's values are for one with {Math.Round(100 * shares[0])}% of the mass.");
            }
        }

        result = result with { ErrorEstimate = result.ErrorEstimate + unexplored, Notes = [.. result.Notes, .. notes] };
        return main with { Result = result, Modes = modes, Unexplored = unexplored };
    }

    /// <summary>A further mode with its correction, unless the series there is worse than none.</summary>
    private static Mode Corrected(FixedPoint point, InferenceOptions options, CancellationToken cancellationToken)
    {
        var correction = Correction.Of(point, options, cancellationToken);
        double? error = correction?.ErrorEstimate ?? Math.Abs(correction?.LogR ?? 0);
        return new Mode(point, error < 2 * RoughMode ? correction : null);
    }

    private static double ErrorOf(Mode mode) => mode.Correction?.ErrorEstimate ?? RoughMode;

    /// <summary>1 if a larger mode lies so near that it may hold this one's mass already.</summary>
    private static double Overlap(Mode mode, Mode[] modes) => Array.Exists(modes, other =>
        other.LogZ > mode.LogZ
            && OtherModes.Separation(mode.Point, other.Point.Mean, other.Point.Variance) < Apart) ? 1 : 0;

    private static Moments MomentsOf(Mode mode, InferenceOptions options)
    {
        FixedPoint point = mode.Point;
        Block<double>? covariance = options.FullCovariance
            ? BestMoments.BlockOf(FixedPointResult.Of(point, mode.Correction, options).Covariance!)
            : null;
        return new Moments(mode.LogZ, mode.Mean, mode.Variance, covariance);
    }
}
