using System.Runtime.Intrinsics;
using Wick.Numeric.Factors;

namespace Wick.Numeric;

/// <summary>
/// What a factor can say about itself. A factor that no factor file describes has no kind and no special form.
/// </summary>
/// <remarks>These are not members of <see cref="Factor"/>, so that no subclass has a member that hides one.</remarks>
public static class FactorExtensions
{
    /// <summary>Stands for a variance of 0 in a normalizer: a deviation of 1e-9, relative to the mean.</summary>
    private const double VanishingVariance = 1e-18;

    /// <summary>The factor's name and parameters; null if it does not describe itself.</summary>
    public static FactorKind? GetKind(this Factor factor) => (factor as GeneratedFactor)?.ReadKind();

    /// <summary>A new array with the value of each of its kind's parameters; empty if it has no kind.</summary>
    public static double[] ParameterValues(this Factor factor) => (factor as GeneratedFactor)?.ReadValues() ?? [];

    /// <summary>A copy with another value for one parameter.</summary>
    /// <exception cref="WickException">There is no such parameter, or the value is outside its range.</exception>
    public static Factor With(this Factor factor, string name, double value)
    {
        FactorKind kind = RequireKind(factor);
        double[] values = factor.ParameterValues();
        values[kind.RequireIndex(name)] = value;
        return kind.Create(values);
    }

    /// <summary>Whether log t is proved or declared to be concave. False means that it may not be.</summary>
    public static bool IsLogConcave(this Factor factor) => factor is IFormulas formulas
        && (formulas.IsKnownLogConcave() || factor.AsLimits() is not null || factor.AsMixture()?.Single?.Variance > 0);

    /// <summary>The derivative of log Z in each parameter, at a fixed cavity.</summary>
    /// <param name="factor">The factor.</param>
    /// <param name="mean">The cavity's mean.</param>
    /// <param name="variance">The cavity's variance, above zero.</param>
    /// <param name="gradient">
    /// Receives an entry for each of the kind's parameters. It is 0 for one that is infinite or lacks
    /// <see cref="KindParameter.HasGradient"/>, for data in which log Z has no derivative, and for all if Z is 0.
    /// </param>
    /// <exception cref="WickException">The factor has no kind, or no accurate answer for this cavity.</exception>
    public static void ParameterGradient(this Factor factor, double mean, double variance, Span<double> gradient)
    {
        FactorKind kind = RequireKind(factor);
        kind.RequireCount(gradient.Length);
        if (gradient.IsEmpty || ((GeneratedFactor)factor).TryDifferentiate(mean, variance, gradient))
        {
            return;
        }

        gradient.Clear();
        if (kind.Parameters.Any(parameter => parameter.HasGradient)
            && factor.Tilt(mean, variance, []) is > double.NegativeInfinity and var logZ)
        {
            ParameterDifferences.Fill(kind, factor.ParameterValues(), mean, variance, logZ, gradient);
        }
    }

    /// <summary><see cref="Factor.LogDensity"/> at many points, in vector code where the factor has it.</summary>
    /// <param name="factor">The factor.</param>
    /// <param name="points">The values of x.</param>
    /// <param name="logDensities">Receives log t at each. It may be the same memory as the points.</param>
    /// <returns>False, with nothing written, if only Z is known.</returns>
    public static bool LogDensities(this Factor factor, ReadOnlySpan<double> points, Span<double> logDensities)
    {
        ArgumentNullException.ThrowIfNull(factor);
        ArgumentOutOfRangeException.ThrowIfNotEqual(logDensities.Length, points.Length);
        Vector512<double> lower = Vector512.Create(factor.Lower), upper = Vector512.Create(factor.Upper);
        for (int start = 0; start < points.Length; start += RealVector.Count)
        {
            int end = Math.Min(start + RealVector.Count, points.Length);
            if (end - start == RealVector.Count && factor is GeneratedFactor generated)
            {
                Vector512<double> x = Vector512.Create(points[start..]);
                Vector512<double> logT = ((IFormulas)generated).LogDensity(new RealVector(x)).Lanes;
                if (!Vector512.AnyWhereAllBitsSet(Vector512.IsNaN(logT)))
                {
                    Vector512<double> isOutside = Vector512.LessThan(x, lower) | Vector512.GreaterThan(x, upper);
                    Vector512.ConditionalSelect(isOutside, Vector512.Create(double.NegativeInfinity), logT)
                        .CopyTo(logDensities[start..]);
                    continue;
                }
            }

            for (int i = start; i < end; i++)
            {
                if (factor.LogDensity(points[i]) is not { } logT)
                {
                    return false;
                }

                logDensities[i] = logT;
            }
        }

        return true;
    }

    /// <summary>Whether the density is the kind that the trapezoid rule takes, which is fast in vector code.</summary>
    internal static bool TakesVectors(this Factor factor) =>
        factor is IFormulas formulas && !double.IsNaN(formulas.Sharpness(0).Lanes[0]);

    /// <summary>log ∫ t(x) N(x; mean, variance) dx, which at variance 0 is log t(mean).</summary>
    internal static double LogMass(this Factor factor, double mean, double variance) => variance > 0
        ? factor.Tilt(mean, variance, [])
        : factor.LogDensity(mean) ?? factor.Tilt(mean, VanishingVariance * (1 + mean * mean), []);

    /// <summary>The factor as limits on x plus normal noise; null if it does not have that form.</summary>
    internal static NoisyLimits? AsLimits(this Factor factor) =>
        (factor as GeneratedFactor)?.ReadLimits() is { LogHeight: < double.PositiveInfinity, NoiseVariance: >= 0 } form
        && form.Lower <= form.Upper && double.IsFinite(form.NoiseVariance) ? form : null;

    /// <summary>The factor as a sum of Gaussians in x; null if it does not have that form.</summary>
    internal static GaussianMixture? AsMixture(this Factor factor) =>
        (factor as GeneratedFactor)?.ReadMixture() is { } terms ? GaussianMixture.Of(terms) : null;

    /// <summary>t to the power 1 / root; null unless the factor is continuous and has a generated density.</summary>
    internal static Factor? Root(this Factor factor, int root) =>
        factor is GeneratedFactor { HasDensity: true, Values: null } whole ? new RootFactor(whole, root) : null;

    private static FactorKind RequireKind(Factor factor) => factor.GetKind() ?? throw new WickException(
        $"{factor} does not describe its parameters. Make it from a factor file, or generate its class again.");
}
