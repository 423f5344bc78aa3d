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
}
