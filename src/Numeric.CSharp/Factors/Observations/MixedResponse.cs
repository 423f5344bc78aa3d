using Wick.Numeric.Special;

namespace Wick.Numeric.Factors.Observations;

/// <summary>y when both x and the factor's parameters are mixtures, as they are under integration.</summary>
internal sealed class MixedResponse
{
    private readonly (Observation Of, double[] Values, GaussianComponent Latent)[] parts;
    private readonly Lazy<Predictive[]> exact;

    /// <param name="parts">Each solution's observation and values of the row, with a weighted component of x.</param>
    public MixedResponse((Observation Of, double[] Values, GaussianComponent Latent)[] parts)
    {
        this.parts = parts;
        exact = new(() => Array.ConvertAll(parts, part => part.Of.Given(part.Values, part.Latent)));
    }

    /// <summary>The probability of this y or less.</summary>
    public double AtMost(double y) =>
        parts.Zip(exact.Value).Sum(own => Math.Exp(own.First.Latent.LogWeight) * own.Second.AtMost(y));

    /// <summary>The mean, and the interval that leaves this probability on each side.</summary>
    public Response ToResponse(double tail)
    {
        GaussianComponent[] latent = Array.ConvertAll(parts, part => part.Latent);
        Observation first = parts[0].Of;
        if (tail != Response.Tail || !first.IsPlainNoise)
        {
            return Predictive.Mix(latent, exact.Value, isWhole: first.Type != ObservationType.Real, tail);
        }

        // Each solution's own limits come from a table. Normals with those limits mix to second order in their scatter.
        Response[] own = Array.ConvertAll(
            parts, part => part.Of.Predict(part.Latent.Mean, part.Latent.Variance, part.Values));
        Response mixed = Predictive.Mix(
            latent,
            Array.ConvertAll(own, Predictive (limits) => new NormalPredictive(
                (limits.Lower + limits.Upper) / 2, (limits.Upper - limits.Lower) / (2 * Observation.NormalQuantile))),
            isWhole: false, tail);
        return mixed with
        {
            Mean = own.All(part => part.Mean is not null)
                ? own.Zip(latent).Sum(part => Math.Exp(part.Second.LogWeight) * part.First.Mean)
                : null,
        };
    }
}

/// <summary>A normal y.</summary>
internal sealed class NormalPredictive(double mean, double sd) : Predictive
{
    public override double? Mean => mean;

    public override double AtMost(double y) => Normal.Cdf((y - mean) / sd);

    public override double Quantile(double probability) =>
        mean + sd * Math.Sqrt(2) * MathNet.Numerics.SpecialFunctions.ErfInv(2 * probability - 1);
}
