using Wick.Numeric.Integration;
using Wick.Numeric.Propagation;

namespace Wick.Numeric;

/// <summary>What the other observations say about one training point, by its EP cavity.</summary>
/// <param name="Mean">The mean of the latent function there.</param>
/// <param name="Variance">
/// Its variance; +∞ if the cavity is improper, as it can be when factors are not log-concave.
/// </param>
/// <param name="LogPredictive">The log probability, or density, of the observation that was left out.</param>
public readonly record struct LeftOut(double Mean, double Variance, double LogPredictive)
{
    /// <summary>Leaves out each factor of a problem in turn, or one copy of it if it counts several times.</summary>
    internal static IReadOnlyList<LeftOut> Of(FixedPoint point, Factor[] factors, double[]? powers) =>
    [
        .. factors.Select((factor, i) =>
        {
            var (mean, variance) = point.Cavity(i, 1 / Math.Max(1, powers?[i] ?? 1));
            return new LeftOut(
                mean, variance, double.IsFinite(variance) ? factor.LogMass(mean, variance) : double.NegativeInfinity);
        }),
    ];

    /// <summary>Without its row, a solution's weight is divided by that row's predictive probability in it.</summary>
    internal static IReadOnlyList<LeftOut> Mix(double[] weights, IReadOnlyList<LeftOut>[] ofEach) =>
        ofEach.Length == 1 ? ofEach[0] : [.. ofEach[0].Select((_, i) =>
        {
            LeftOut[] own = Array.ConvertAll(ofEach, points => points[i]);
            if (Array.FindIndex(own, point => !double.IsFinite(point.LogPredictive)) is >= 0 and int improper)
            {
                return own[improper];
            }

            Cloud without = Without(weights, own);
            var (mean, sd) = without.Moments(Array.ConvertAll(own, point => point.Mean));
            return new LeftOut(
                mean, sd * sd + without.Moments(Array.ConvertAll(own, point => point.Variance)).Mean, -without.LogMass);
        })];

    /// <summary>The solutions' weights without a row. Their mass is one over its predictive probability.</summary>
    internal static Cloud Without(double[] weights, LeftOut[] ofEach) =>
        new Cloud(new double[weights.Length][], weights, 0, 0).Tilted(m => -ofEach[m].LogPredictive);
}
