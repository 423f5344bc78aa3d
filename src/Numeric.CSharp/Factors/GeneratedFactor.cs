using System.ComponentModel;
using System.Numerics.Tensors;
using Wick.Numeric.Factors;
using Wick.Numeric.Factors.Precision;
using Wick.Numeric.Factors.Quadrature;
using Wick.Numeric.Special;

namespace Wick.Numeric;

/// <summary>
/// The base of the classes that <c>wick derive</c> writes. A subclass holds the formulas, and its
/// <see cref="Factor.Tilt"/> hands them to the one of the four <c>Tilt…</c> methods here that suits their form.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Advanced)]
public abstract partial class GeneratedFactor : Factor
{
    /// <summary>A cavity's (mean / deviation)² beyond which converting it would cost log Z over 1e-12.</summary>
    private const double FarCavity = 1e4;

    /// <summary>A log Z beyond which rounding in the density is above the quadrature's tolerance.</summary>
    private const double FarTail = 1e5;

    private DiscreteWeights? discrete;

    /// <inheritdoc/>
    public sealed override IReadOnlyList<double>? Values => discrete?.Values;

    /// <inheritdoc/>
    public override double Lower => discrete?.Values[0] ?? base.Lower;

    /// <inheritdoc/>
    public override double Upper => discrete?.Values[^1] ?? base.Upper;

    internal bool HasDensity => LogDensity(0) is not null;

    /// <inheritdoc/>
    public sealed override double TiltNatural(double linear, double precision, Span<double> cumulants)
    {
        if (!double.IsFinite(linear) || !double.IsFinite(precision) || cumulants.Length > MaxOrder)
        {
            throw BadRequest(cumulants.Length, $"finite natural parameters, not {linear} and {precision}");
        }

        var cavity = Cavity.Natural(linear, precision);
        if (discrete is not null)
        {
            return discrete.Tilt(this, cavity, cumulants);
        }

        // Going by the cavity's mean and variance adds linear² / (2 precision) to log Z and takes it off again.
        return HasDensity && !(linear * linear < FarCavity * precision)
            ? DensityQuadrature.Tilt(this, cavity, cumulants)
            : base.TiltNatural(linear, precision, cumulants);
    }

    /// <summary>The factor as a user would name it: <c>laplace(y = 2, b = 1)</c>.</summary>
    protected static string Describe(string name, params ReadOnlySpan<(string Name, double Value)> parameters) =>
        parameters.IsEmpty
            ? name
            : $"{name}({string.Join(", ", parameters.ToArray().Select(p => $"{p.Name} = {Tilting.Format(p.Value)}"))})";

    /// <summary>Refuses the parameters unless a condition holds.</summary>
    /// <exception cref="WickException">It does not hold.</exception>
    protected void Require(bool holds, string need)
    {
        if (!holds)
        {
            throw new WickException($"{this} needs {need}.");
        }
    }

    /// <summary>
    /// Makes the variable discrete, with weights from <see cref="Factor.LogDensity"/>. For constructors.
    /// </summary>
    protected void Discrete(ReadOnlySpan<double> values) => discrete = new DiscreteWeights(this, values);

    /// <summary>Sums over the values of a discrete variable.</summary>
    protected double TiltPoints(double mean, double variance, Span<double> cumulants) =>
        discrete!.Tilt(this, Checked(mean, variance, cumulants), cumulants);

    /// <summary>Integrates the density, on an even grid where that is safe and otherwise adaptively.</summary>
    protected double TiltDensity(double mean, double variance, Span<double> cumulants)
    {
        Cavity cavity = Checked(mean, variance, cumulants);
        return TrapezoidRule.TryTilt(this, cavity, cumulants, []) ?? DensityQuadrature.Tilt(this, cavity, cumulants);
    }

    /// <summary>
    /// Runs <see cref="Expand"/>, and where that cancels, integrates the density or uses more precision.
    /// </summary>
    protected double TiltExpansion(double mean, double variance, Span<double> cumulants)
    {
        Cavity cavity = Checked(mean, variance, cumulants);
        Span<Ball<Machine>> results = stackalloc Ball<Machine>[Expansion.ResultCount(cumulants.Length)];
        Expand<Ball<Machine>>(mean, variance, results);
        if (Expansion.IsAccurate<Machine>(results))
        {
            return Expansion.Read<Machine>(this, cavity, results, cumulants);
        }

        // The density is the faster route. But it loses digits in the far tails, and must not hide an undefined
        // normalizer.
        return HasDensity && Math.Abs(results[0].Value) < FarTail
            && DensityQuadrature.TryTilt(this, cavity, cumulants) is { } logZ
            ? logZ
            : Expansion.InHighPrecision(this, cavity, cumulants);
    }

    /// <summary>
    /// Tilts a factor with Z = weight × (Φ(upper) − Φ(lower)). The tilted variable is the cavity's mean, plus the gain
    /// times a standard normal cut to those limits, plus Gaussian noise.
    /// </summary>
    /// <param name="logWeight">The log of the weight.</param>
    /// <param name="lower">The lower limit.</param>
    /// <param name="upper">The upper limit.</param>
    /// <param name="width">upper − lower, computed without cancellation, as are the four below.</param>
    /// <param name="gain">The gain.</param>
    /// <param name="noise">The variance of the noise.</param>
    /// <param name="meanAtLower">mean + gain × lower.</param>
    /// <param name="meanAtUpper">mean + gain × upper.</param>
    /// <param name="mean">The cavity's mean.</param>
    /// <param name="variance">The cavity's variance.</param>
    /// <param name="cumulants">Receives the cumulants.</param>
    protected double TiltWindow(
        double logWeight, double lower, double upper, double width, double gain, double noise,
        double meanAtLower, double meanAtUpper, double mean, double variance, Span<double> cumulants)
    {
        Cavity cavity = Checked(mean, variance, cumulants);
        if (lower + upper < 0)
        {
            (lower, upper, gain, meanAtLower) = (-upper, -lower, -gain, meanAtUpper);
        }

        if (width == 0 || double.IsPositiveInfinity(lower))
        {
            return Tilting.NoMass(cumulants);
        }

        (double logMass, double unit, bool fromLimit) = width > 0
            ? TruncatedNormal.Describe(Math.Max(lower, double.MinValue), upper, width, cumulants)
            : (double.NaN, 1, false);
        WeightedPoints.Rescale(cumulants, fromLimit ? meanAtLower : mean, gain * unit);
        if (cumulants.Length > 1)
        {
            cumulants[1] += noise;
        }

        double logZ = logWeight + logMass;
        bool hasMoments = cumulants.Length < 2 || (cumulants[1] >= 0 && double.IsFinite(cumulants[0] + cumulants[1]));
        return hasMoments && !double.IsNaN(logZ) ? logZ : throw Expansion.NotANormalizer(this, cavity);
    }

    /// <summary>∂ log Z / ∂θ from the derived formulas. False where they do not hold.</summary>
    internal bool TryDifferentiate(double mean, double variance, Span<double> gradient)
    {
        Cavity cavity = Checked(mean, variance, []);
        if (MovingPoints() is not { } moving)
        {
            return Expansion.TryDifferentiate(this, cavity, gradient);
        }

        gradient.Clear();
        if (discrete is not null)
        {
            discrete.AddGradient(this, cavity, moving, gradient);
        }
        else if ((TrapezoidRule.TryTilt(this, cavity, [], gradient)
                ?? DensityQuadrature.TryTilt(this, cavity, [], gradient)) is not { } logZ
            || !double.IsFinite(logZ) || !MovingEdges.TryAdd(this, cavity, logZ, moving, gradient))
        {
            return false;
        }

        return TensorPrimitives.IsFiniteAll<double>(gradient);
    }

    private Cavity Checked(double mean, double variance, Span<double> cumulants) =>
        double.IsFinite(mean) && variance > 0 && double.IsFinite(variance) && cumulants.Length <= MaxOrder
            ? Cavity.Proper(mean, variance)
            : throw BadRequest(
                cumulants.Length,
                $"a finite mean and a finite variance above 0, not {Tilting.Format(mean)} and "
                    + $"{Tilting.Format(variance)}");

    private WickException BadRequest(int order, string need) => new(
        order > MaxOrder
            ? $"{this} has cumulants up to order {MaxOrder}, not {order}."
            : $"{this} needs a cavity with {need}.");
}
