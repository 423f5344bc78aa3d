using Wick.Numeric.Dense;
using Wick.Numeric.Fitting;
using Wick.Numeric.Learning;

namespace Wick.Numeric.Terms;

/// <summary>
/// The scale that the observations give the latent values, on which terms set their priors and starts.
/// </summary>
/// <param name="Observation">What the factors observe; null if they do not say.</param>
/// <param name="Centre">A typical y less the offset where that is on the latent scale, or else 0.</param>
/// <param name="Unit">A typical change of a latent value: the spread of that y, or else 1. No wild row sets it.</param>
internal sealed record LatentUnits(Observation? Observation, double Centre, double Unit)
{
    /// <summary>
    /// The mean and the sd of all rows, wild ones too, which the coefficients' priors must allow for.
    /// </summary>
    public (double Mean, double Sd) OfAll { get; private init; } = (Centre, Unit);

    /// <summary>Whether the scale of additive noise is learned.</summary>
    public bool LearnsNoise { get; private init; }

    /// <summary>Without an intercept, y is taken about zero.</summary>
    public static LatentUnits Of(Training training, bool hasIntercept)
    {
        Factor[] factors = training.Factors;
        Observation? seen =
            factors[0].GetKind() is { } kind ? Observation.Of(kind, factors[0].ParameterValues()) : null;
        if (seen is not { IsNoise: true })
        {
            return new LatentUnits(seen, 0, 1);
        }

        double[] counts = training.Counts, y = [.. factors.Select((factor, i) =>
            factor.GetKind()?.IndexOf(ParameterRole.Observation) is >= 0 and int index
                ? factor.ParameterValues()[index] - (training.Offset?[i] ?? 0)
                : 0)];
        double total = Vectors.Sum(counts), centre = hasIntercept ? Vectors.Dot(y, counts) / total : 0;
        double spread = Math.Sqrt(y.Zip(counts, (value, count) => count * Math.Pow(value - centre, 2)).Sum() / total);
        spread = spread > 0 ? spread : Math.Max(1, Math.Abs(centre));
        var (typical, unit) = hasIntercept ? Spread.OfBulk(y, centre, spread) : (0, spread);
        return new LatentUnits(seen, typical, unit)
        {
            OfAll = (centre, spread),
            LearnsNoise = training.Likelihood.ScaleIndex >= 0,
        };
    }
}
