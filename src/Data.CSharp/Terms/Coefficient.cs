using Wick.Numeric;

namespace Wick.Data;

/// <summary>The posterior of a coefficient, or of one level's random effect.</summary>
public sealed record Coefficient
{
    private readonly Prediction posterior;
    private readonly double level;

    internal Coefficient(string name, Prediction posterior, double level) =>
        (Name, this.posterior, this.level) = (name, posterior, level);

    /// <summary>Names the effect at a place among those of a term.</summary>
    internal delegate Coefficient Maker(string name, int place);

    /// <summary>The name that R would give it, or that of the level.</summary>
    public string Name { get; }

    /// <summary>The best estimate of the mean.</summary>
    public double Mean => posterior.Mean;

    /// <summary>The best estimate of the standard deviation.</summary>
    public double Sd => Math.Sqrt(posterior.Variance);

    /// <summary>The mean by plain EP.</summary>
    public double MeanEP => posterior.MeanEP;

    /// <summary>The lower end of its interval, which is at 95% unless the description says otherwise.</summary>
    public double Lower => posterior.Quantile((1 - level) / 2);

    /// <summary>The upper end of that interval.</summary>
    public double Upper => posterior.Quantile((1 + level) / 2);
}
