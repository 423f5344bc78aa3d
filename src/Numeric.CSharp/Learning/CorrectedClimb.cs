using Wick.Numeric.Corrections;

namespace Wick.Numeric.Learning;

/// <summary>
/// Moves from a maximum of log Z_EP to one of log Z_EP + log R. log R varies slowly, so each round takes its slope by
/// differences and climbs log Z_EP plus that plane. It never goes where the series overshoots.
/// </summary>
internal sealed class CorrectedClimb(Evidence evidence, InferenceOptions options, CancellationToken cancellationToken)
{
    private const int MostRounds = 4;

    /// <summary>Far above the error that EP's tolerance leaves in log R, and far below its scale of change.</summary>
    private const double DifferenceStep = 0.01;

    /// <summary>How far a round may move each coordinate, since the plane holds only nearby.</summary>
    private const double Reach = 0.5;

    /// <summary>What is left of the reach after a round that lost evidence.</summary>
    private const double Retreat = 1.0 / 3;

    /// <summary>A log R below this changes nothing that matters.</summary>
    private const double Negligible = 2e-3;

    /// <summary>Below this damping the next terms are over 1.5 times the leading ones, which then overshoot.</summary>
    private const double LeastDamping = 0.4;

    /// <summary>A correction of one mode means little if others may add this much to log Z.</summary>
    private const double MostFromOtherModes = 0.1;

    /// <summary>The corrected maximum, or null if the correction cannot be trusted at EP's.</summary>
    public Maximum? From(Maximum top)
    {
        evidence.Start = top.Start;
        double logR = LogR(top.Coordinates);
        if (Math.Abs(logR) < Negligible)
        {
            return top;
        }

        if (!IsTrusted(top.Coordinates))
        {
            return null;
        }

        // Trust costs the third order, so it is asked of the last maximum first, and of earlier ones only if need be.
        foreach (Maximum reached in Rounds(top, logR).Reverse())
        {
            evidence.Start = reached.Start;
            if (IsTrusted(reached.Coordinates))
            {
                return reached;
            }
        }

        return top;
    }

    /// <summary>Ever higher points of the corrected evidence.</summary>
    private IEnumerable<Maximum> Rounds(Maximum top, double logR)
    {
        double reach = Reach, gain = double.PositiveInfinity;
        double[]? slope = null;
        for (int round = 0; round < MostRounds && !(Math.Abs(gain) < Learner.Flat); round++)
        {
            slope ??= Slope(top.Coordinates, logR);
            evidence.Start = top.Start;
            if (evidence.TryClimb(top.Coordinates, (k, z) => slope[k] * z, reach) is not { } next)
            {
                break;
            }

            double nextLogR = LogR(next.Coordinates);
            gain = next.LogZ + nextLogR - top.LogZ - logR;
            if (gain > 0)
            {
                (top, logR, slope) = (next, nextLogR, null);
                yield return top;
            }
            else
            {
                reach *= Retreat;
            }
        }
    }

    private double[] Slope(double[] coordinates, double logR) => [.. coordinates.Select((z, k) =>
    {
        double[] moved = [.. coordinates];
        double step = z + DifferenceStep <= evidence.Highest[k] ? DifferenceStep : -DifferenceStep;
        moved[k] += step;
        return (LogR(moved) - logR) / step is double slope && double.IsFinite(slope) ? slope : 0;
    })];

    private double LogR(double[] coordinates) => evidence.PointAt(coordinates) is { } point
        ? Correction.LogROf(point, options.Orders, cancellationToken)
        : double.NaN;

    private bool IsTrusted(double[] coordinates) =>
        evidence.PointAt(coordinates) is { OtherModes: < MostFromOtherModes } point
        && ErrorBudget.DampingAt(point, options with { Progress = null }, cancellationToken) >= LeastDamping;
}
