using Wick.Numeric.Inference;
using Wick.Numeric.Learning;
using Wick.Numeric.Sampling;

namespace Wick.Numeric.Fitting;

/// <summary>
/// Under a large amplitude, labels act as hard limits, and a latent value's width lies all on one side of the boundary.
/// A Gaussian of that width is too cautious however good the evidence is, so such a classifier predicts from draws,
/// unless its verdict warns already.
/// </summary>
internal static class SkewedClasses
{
    /// <summary>Below this prior variance, a label's own noise hides the skew.</summary>
    private const double LargeVariance = 9;

    /// <summary>A skewness of this size moves a probability by up to 0.03.</summary>
    private const double NotableSkew = 0.45;

    // So many draws give a probability to about 0.01. They are made only if the fewest take under four seconds.
    private const int Draws = 6000;
    private const int FewestDraws = 1200;
    private const double Nanoseconds = 4e9;

    /// <summary>
    /// The solution with draws that are made when it first predicts, or with a note if there can be none.
    /// </summary>
    public static Solution Checked(LatentModel model, Solution solution, int seed)
    {
        bool classifies = model.Training.Classes is not null
            || solution.Problem.Factors[0].GetKind()?.Observes == ObservationType.Label;
        if (!classifies
            || solution is not
            { Draw: null, Correction.SkewsFromOthers: [_, ..] skews, Result.Verdict: Verdict.Reliable }
            || !(Highest(solution.Problem.Part.PriorVariance ?? [0]) > LargeVariance && Highest(skews) > NotableSkew))
        {
            return solution;
        }

        if (solution.Problem.Size > ParticleSampler.LargestSize)
        {
            InferenceResult result = solution.Result.Noted(
                "At so large an amplitude the latent values are skewed, "
                + "and class probabilities may be too cautious by 0.1.");
            return solution with { Result = result with { Posterior = new(result.LogZ, Highest(skews) / 2, []) } };
        }

        return solution with
        {
            KeepsMoments = true,
            Draw = token => model.SamplerOf(solution, token) is { } sampler
                ? sampler.Estimate(
                    (long)Math.Clamp(Nanoseconds / sampler.DrawCost, FewestDraws, Draws), keep: true,
                    new InferenceOptions { Seed = seed }, token)?.Draws
                : null,
        };
    }

    /// <summary>The size that a tenth of the values pass.</summary>
    private static double Highest(double[] values) =>
        LatentScale.Sample(values.Length, 1000).Select(i => Math.Abs(values[i])).Order().ToArray() is var sizes
            ? sizes[(int)(0.9 * sizes.Length)]
            : 0;
}
