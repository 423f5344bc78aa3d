using Wick.Numeric.Boxes.Geometry;
using Wick.Numeric.Boxes.Solving;

namespace Wick.Numeric.Boxes.Gradients;

/// <summary>
/// The gradient of a solved box's log P: face by face where that is affordable, else from the series.
/// </summary>
internal static class MixtureSlopes
{
    /// <summary>The most operations in one sweep of every face's box: a few seconds in all, at 200 variables.</summary>
    private const double MostOperations = 2.5e9;

    /// <summary>An accuracy allows this many times more.</summary>
    private const double ForAccuracy = 30;

    /// <summary>The least share of a variance that the faces' means resolve, by quadrature and otherwise.</summary>
    private const double ExactResolution = 1e-8, Resolution = 1e-4;

    /// <summary>An error of the series in log P that is too large to keep for the sake of smoothness.</summary>
    private const double LargeError = 0.01;

    /// <summary>A component with under this share of the smaller of P and 1 − P, in logs, is left out.</summary>
    private const double Negligible = 18;

    public static (Slopes Slopes, string? Note) Of(
        BoxMixture mixture, BoxVariables variables, InferenceOptions options, CancellationToken cancellationToken)
    {
        double Importance(BoxComponent component) => component.LogWeight
            + Math.Min(component.Solution.Result.LogZ, Math.Log(component.Solution.Complement()));
        double least = mixture.Components.Max(Importance) - Negligible;
        Limits limits = mixture.Heaviest.Solution.Limits;
        bool isExact = mixture.Components.All(component => component.Solution.Limits.SmallGroups() is not null);
        BoxComponent[] components = [.. mixture.Components.Where(part => isExact || Importance(part) >= least)];
        bool isRefined = isExact || options.Accuracy is not null || options.Samples > 0;
        double logZ = isRefined ? mixture.Result.LogZ : SmoothLogZ(mixture);

        int count = Math.Max(1, components.Sum(part => part.Solution.Limits.Faces().Length));
        InferenceOptions quiet = options with { Progress = null, FullCovariance = false, ShareOfCap = 1.0 / count };
        BoxSolution Solve(Limits face)
        {
            BoxSolution box = BoxSolver.Approximate(face, quiet, cancellationToken);
            return isRefined
                ? BoxSolver.Refine(box, quiet, BoxGoal.None, cancellationToken)
                : box with { Result = box.Result with { LogZ = box.SeriesLogZ } };
        }

        double operations = count * limits.Prior.Part.SweepOperations;
        FaceSlopes? faces =
            operations <= MostOperations * (options.Accuracy is null ? 1 : ForAccuracy) || !limits.Prior.IsFormed
                ? new FaceSlopes(variables, isExact ? ExactResolution : Resolution, Solve, cancellationToken)
                : null;
        var slopes = new Slopes(variables);
        foreach (var (k, (box, scale, logWeight)) in components.Index())
        {
            options.Progress?.Report(new InferenceProgress("gradient", k, (double)k / components.Length));
            double share = Math.Exp(logWeight + box.Result.LogZ - mixture.Result.LogZ);
            slopes.Add(
                faces?.Of(box, logZ - logWeight) ?? SeriesSlopes.Of(box, variables, share, cancellationToken), scale);
        }

        return (slopes,
            faces is { HasFailed: true } ? "EP did not converge on a face of the box, so the gradient may be far off."
            : faces is null && !isExact && mixture.Result.Method != EstimateMethod.CorrectedEP
                ? "At this size the gradient comes from EP's series, and is no more accurate than that."
            : null);
    }

    /// <summary>
    /// The best log P jumps a little where its method changes. This is the series' value, which does not, passing
    /// smoothly over to the best one where the two are far apart.
    /// </summary>
    private static double SmoothLogZ(BoxMixture mixture)
    {
        double best = mixture.Result.LogZ;
        double gap = Math.Log(mixture.Components.Sum(part => Math.Exp(part.LogWeight + part.Solution.SeriesLogZ - best))
            / mixture.Components.Sum(part => Math.Exp(part.LogMass - best)));
        return best + (double.IsFinite(gap) ? gap / (1 + Math.Pow(gap / LargeError, 4)) : 0);
    }
}
