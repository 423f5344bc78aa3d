namespace Wick.Numeric;

/// <summary>
/// A function t(x) ≥ 0 of one variable, which is all that a solver knows about a likelihood or a constraint.
/// Instances are immutable and safe to share between threads. <c>wick derive</c> writes subclasses.
/// </summary>
public abstract class Factor
{
    /// <summary>The highest order of cumulant that <see cref="Tilt"/> can give.</summary>
    public virtual int MaxOrder => 8;

    /// <summary>The lower end of the support: t is zero below it.</summary>
    public virtual double Lower => double.NegativeInfinity;

    /// <summary>The upper end of the support: t is zero above it.</summary>
    public virtual double Upper => double.PositiveInfinity;

    /// <summary>The values of a discrete variable in rising order, or null for a continuous one.</summary>
    public virtual IReadOnlyList<double>? Values => null;

    /// <summary>Describes the tilted distribution t(x) N(x; mean, variance) / Z.</summary>
    /// <param name="mean">The cavity's mean.</param>
    /// <param name="variance">The cavity's variance, above zero.</param>
    /// <param name="cumulants">
    /// Receives the cumulants of orders 1, 2, …, not standardized. Its length, from 0 to <see cref="MaxOrder"/>,
    /// says how many are wanted.
    /// </param>
    /// <returns>log Z, which is −∞ if the factor has no mass.</returns>
    /// <exception cref="WickException">No accurate answer can be computed for this cavity.</exception>
    public abstract double Tilt(double mean, double variance, Span<double> cumulants);

    /// <summary>
    /// Describes t(x) exp(linear x − precision x² / 2) / Z, where the precision may be zero or negative.
    /// Solvers call this for discrete factors, and for other factors when the cavity has no mean and variance.
    /// </summary>
    /// <returns>log Z, or +∞ if the integral diverges or the factor cannot compute it.</returns>
    public virtual double TiltNatural(double linear, double precision, Span<double> cumulants)
    {
        if (!(precision > 0))
        {
            return double.PositiveInfinity;
        }

        double mean = linear / precision;
        return Tilt(mean, 1 / precision, cumulants) + (linear * mean + Math.Log(Math.Tau / precision)) / 2;
    }

    /// <summary>log t(x), or the log weight of a discrete value; null if only Z is known.</summary>
    public virtual double? LogDensity(double x) => null;
}
