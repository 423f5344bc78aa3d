using Wick.Numeric.Factors;

namespace Wick.Numeric;

// What a generated class may override. Each default means "not known", so classes from older versions keep working.
// The formulas are protected, not protected internal, so that the same source compiles in any assembly.
public abstract partial class GeneratedFactor : IFormulas
{
    /// <summary>The kind that the class belongs to.</summary>
    protected virtual FactorKind? OwnKind => null;

    /// <summary>The values of the kind's parameters.</summary>
    protected virtual double[] OwnValues() => [];

    /// <summary>The first two derivatives of log t.</summary>
    protected virtual (double Slope, double Curvature) Slopes(double x) => (double.NaN, double.NaN);

    /// <summary>Where t may have a kink, a jump, a peak or an edge. Points that are not finite are ignored.</summary>
    protected virtual double[] Landmarks() => [];

    /// <summary>The values of expressions whose zeros are landmarks too, but have no formula.</summary>
    protected virtual double[] Features(double x) => [];

    /// <summary>Computes log Z and then the cumulants of orders 1, 2, …, as many as there is room for.</summary>
    protected virtual void Expand<T>(T mean, T variance, Span<T> results)
        where T : struct, IReal<T> => throw new NotSupportedException($"{this} has no normalizer to differentiate.");

    /// <summary>Computes the cumulants of orders 2, 3, … of half × a spin, as many as there is room for.</summary>
    protected virtual void TwoPoints(double half, double spinMean, double spinVariance, Span<double> cumulants) =>
        throw new NotSupportedException($"{this} does not have two values.");

    /// <summary>log t inside the support; NaN in a lane that has to be computed alone.</summary>
    protected virtual RealVector VectorLogDensity(RealVector x) => double.NaN;

    /// <summary>1 / the distance from x to the nearest complex singularity of log t; NaN if unknown.</summary>
    protected virtual RealVector VectorSharpness(RealVector x) => double.NaN;

    /// <summary>A bound on log t.</summary>
    protected virtual double LogCeiling() => double.PositiveInfinity;

    /// <summary>Whether log t is proved or declared to be concave, for these values of the parameters.</summary>
    protected virtual bool IsKnownLogConcave() => false;

    /// <summary>t as limits with noise, if it has that form.</summary>
    protected virtual NoisyLimits? LimitsForm() => null;

    /// <summary>t as a sum of Gaussians, if it has that form. A constant term has an infinite variance.</summary>
    protected virtual GaussianComponent[]? MixtureForm() => null;

    /// <summary>Computes ∂ log Z / ∂θ for each parameter, and says whether the formulas hold here.</summary>
    protected virtual bool DifferentiateNormalizer<T>(T mean, T variance, Span<T> gradient)
        where T : struct, IReal<T> => false;

    /// <summary>Adds Σ weight × ∂ log t(point) / ∂θ for each parameter. It goes with MovingPoints.</summary>
    protected virtual void AddScores(ReadOnlySpan<double> points, ReadOnlySpan<double> weights, Span<double> gradient)
    {
    }

    /// <summary>
    /// The discrete values, or the limits and the possible jumps, if a parameter moves any: each as its place and then
    /// its derivative in each parameter. Null if the gradient does not come from the density.
    /// </summary>
    protected virtual double[][]? MovingPoints() => null;

    RealVector IFormulas.LogDensity(RealVector x) => VectorLogDensity(x);

    (double Slope, double Curvature) IFormulas.Slopes(double x) => Slopes(x);

    double[] IFormulas.Landmarks() => Landmarks();

    double[] IFormulas.Features(double x) => Features(x);

    RealVector IFormulas.Sharpness(RealVector x) => VectorSharpness(x);

    double IFormulas.LogCeiling() => LogCeiling();

    bool IFormulas.IsKnownLogConcave() => IsKnownLogConcave();

    void IFormulas.AddScores(ReadOnlySpan<double> points, ReadOnlySpan<double> weights, Span<double> gradient) =>
        AddScores(points, weights, gradient);

    void IFormulas.Expand<T>(T mean, T variance, Span<T> results) => Expand(mean, variance, results);

    bool IFormulas.DifferentiateNormalizer<T>(T mean, T variance, Span<T> gradient) =>
        DifferentiateNormalizer(mean, variance, gradient);

    void IFormulas.TwoPoints(double half, double spinMean, double spinVariance, Span<double> cumulants) =>
        TwoPoints(half, spinMean, spinVariance, cumulants);

    internal FactorKind? ReadKind() => OwnKind;

    internal double[] ReadValues() => OwnValues();

    internal NoisyLimits? ReadLimits() => LimitsForm();

    internal GaussianComponent[]? ReadMixture() => MixtureForm();
}
