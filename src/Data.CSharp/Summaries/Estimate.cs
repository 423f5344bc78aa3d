using Wick.Numeric;

namespace Wick.Data;

/// <summary>A value and its interval.</summary>
/// <param name="Value">The value.</param>
/// <param name="Lower">The lower end.</param>
/// <param name="Upper">The upper end.</param>
public sealed record Limits(double Value, double Lower, double Upper)
{
    /// <summary>The same through a monotone function; null where that has no value.</summary>
    internal Limits? Through(Func<double, double?> function) =>
        (function(Value), function(Lower), function(Upper)) is ({ } value, { } first, { } second)
            ? new(value, Math.Min(first, second), Math.Max(first, second))
            : null;
}

/// <summary>The posterior of a mean, a difference or a sum of coefficients, on the linear predictor's scale.</summary>
public sealed record Estimate
{
    internal Estimate(string name, Prediction posterior, double level)
    {
        (Name, Mean, Sd) = (name, posterior.Mean, Math.Sqrt(posterior.Variance));
        (Lower, Upper) = (posterior.Quantile((1 - level) / 2), posterior.Quantile((1 + level) / 2));
        ProbabilityPositive = Math.Clamp(1 - posterior.Below(0), 0, 1);
    }

    /// <summary>The level, the two levels, the sum as it was written, or the row's place from 0.</summary>
    public string Name { get; }

    /// <summary>The mean.</summary>
    public double Mean { get; }

    /// <summary>The standard deviation.</summary>
    public double Sd { get; }

    /// <summary>The lower end of its interval.</summary>
    public double Lower { get; }

    /// <summary>The upper end of its interval.</summary>
    public double Upper { get; }

    /// <summary>The probability that it is above 0.</summary>
    public double ProbabilityPositive { get; }

    /// <summary>For a contrast, the interval that holds together with those of all the others.</summary>
    public Limits? Simultaneous { get; internal init; }

    /// <summary>For a mean, the expected y there and at the ends of its interval.</summary>
    public Limits? Response { get; internal init; }

    /// <summary>For a contrast or a sum, its exponential, if that is a ratio of means or of odds.</summary>
    public Limits? Ratio { get; internal init; }

    internal Limits Interval => new(Mean, Lower, Upper);
}
