using Wick.Numeric.Special;

namespace Wick.Numeric.Factors;

/// <summary>
/// What a factor is tilted by: a normal density, or exp(linear x − precision x² / 2) with any precision.
/// </summary>
internal readonly struct Cavity
{
    private readonly double linear;

    private Cavity(double mean, double variance, double linear, double precision) =>
        (Mean, Variance, this.linear, Precision) = (mean, variance, linear, precision);

    /// <summary>The mean of a normal density; 0 for natural parameters.</summary>
    public double Mean { get; }

    /// <summary>The variance of a normal density; NaN for natural parameters.</summary>
    public double Variance { get; }

    public double Precision { get; }

    /// <summary>Where the cavity peaks, if its precision is positive.</summary>
    public double Peak => Mean + linear / Precision;

    public static Cavity Proper(double mean, double variance) => new(mean, variance, 0, 1 / variance);

    public static Cavity Natural(double linear, double precision) => new(0, double.NaN, linear, precision);

    /// <summary>The log of the cavity at x.</summary>
    public double Log(double x) =>
        Rise(Mean, x - Mean) - (double.IsNaN(Variance) ? 0 : Normal.LogSqrtTau + 0.5 * Math.Log(Variance));

    /// <summary>The derivative of <see cref="Log"/>.</summary>
    public double Slope(double x) => linear - Precision * (x - Mean);

    /// <summary>Log(x + step) − Log(x), without cancellation.</summary>
    public double Rise(double x, double step) => step * (Slope(x) - 0.5 * Precision * step);

    public override string ToString() => double.IsNaN(Variance)
        ? $"linear term {Tilting.Format(linear)} and precision {Tilting.Format(Precision)}"
        : $"mean {Tilting.Format(Mean)} and variance {Tilting.Format(Variance)}";
}
