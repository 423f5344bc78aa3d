using Wick.Numeric;

namespace Wick.Data;

/// <summary>The posterior of a coefficient, or of one level's random effect.</summary>
public sealed record Coefficient
{
    /// <summary>The mass on either side of the interval.</summary>
    private const double Tail = 0.025;

    private readonly Prediction posterior;

    internal Coefficient(string name, Prediction posterior) => (Name, this.posterior) = (name, posterior);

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

    /// <summary>The lower end of a 95% interval. It is skewed where draws have shown that.</summary>
    public double Lower => posterior.Quantile(Tail);

    /// <summary>The upper end of that interval.</summary>
    public double Upper => posterior.Quantile(1 - Tail);
}
