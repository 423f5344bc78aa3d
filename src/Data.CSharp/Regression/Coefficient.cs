using Wick.Numeric;

namespace Wick.Data;

/// <summary>The posterior of a coefficient, or of one level's random effect.</summary>
public sealed record Coefficient
{
    /// <summary>The 97.5% point of the standard normal.</summary>
    private const double NormalQuantile = 1.959963984540054;

    internal Coefficient(string name, Prediction posterior) =>
        (Name, Mean, Sd, MeanEP) = (name, posterior.Mean, Math.Sqrt(posterior.Variance), posterior.MeanEP);

    /// <summary>The name that R would give it, or that of the level.</summary>
    public string Name { get; }

    /// <summary>The best estimate of the mean.</summary>
    public double Mean { get; }

    /// <summary>The best estimate of the standard deviation.</summary>
    public double Sd { get; }

    /// <summary>The mean by plain EP.</summary>
    public double MeanEP { get; }

    /// <summary>The lower end of a 95% interval: the mean less 1.96 sd.</summary>
    public double Lower => Mean - NormalQuantile * Sd;

    /// <summary>The upper end of that interval.</summary>
    public double Upper => Mean + NormalQuantile * Sd;
}
