using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Numerics;

namespace Wick.Numeric;

/// <summary>
/// The arithmetic in which a generated normalizer is written. Wick runs the same code first in doubles that carry a
/// bound on their rounding error and then, if too much has cancelled, in 512 bits. It is not meant to be implemented
/// elsewhere. The functions are those of <see cref="Math"/> and <see cref="FactorMath"/>.
/// </summary>
/// <typeparam name="T">The number type.</typeparam>
[EditorBrowsable(EditorBrowsableState.Advanced)]
[SuppressMessage("Design", "CA1000", Justification = "Generic mathematics is made of static members.")]
public interface IReal<T> : IAdditionOperators<T, T, T>, ISubtractionOperators<T, T, T>, IMultiplyOperators<T, T, T>,
    IDivisionOperators<T, T, T>, IUnaryNegationOperators<T, T>, IComparisonOperators<T, T, bool>
    where T : struct, IReal<T>
{
    /// <summary>π.</summary>
    static abstract T PI { get; }

    /// <summary>A double, taken as exact.</summary>
    static abstract implicit operator T(double value);

    /// <inheritdoc cref="Math.Exp"/>
    static abstract T Exp(T x);

    /// <inheritdoc cref="Math.Log(double)"/>
    static abstract T Log(T x);

    /// <inheritdoc cref="Math.Sqrt"/>
    static abstract T Sqrt(T x);

    /// <summary>(1 − Φ(x)) / φ(x), for x ≥ 0.</summary>
    static abstract T MillsRatio(T x);

    /// <inheritdoc cref="FactorMath.LogGamma"/>
    static abstract T LogGamma(T x);

    /// <inheritdoc cref="FactorMath.Polygamma"/>
    static abstract T Polygamma(int n, T x);

    /// <inheritdoc cref="FactorMath.Sign"/>
    static abstract T Sign(T x);

    /// <summary>A function that exists in doubles alone, and has their error at any precision.</summary>
    static virtual T InDoubles(Func<double[], double> formula, params T[] arguments) =>
        throw new NotSupportedException($"{typeof(T)} cannot be converted to a double.");

    /// <inheritdoc cref="FactorMath.LogBeta"/>
    static virtual T LogBeta(T a, T b) => T.LogGamma(a) + T.LogGamma(b) - T.LogGamma(a + b);

    /// <summary>The absolute value.</summary>
    static virtual T Abs(T x) => x < 0.0 ? -x : x;

    /// <inheritdoc cref="Math.Pow"/>
    static abstract T Pow(T x, T y);

    /// <inheritdoc cref="Math.Tanh"/>
    static virtual T Tanh(T x) => 2.0 * T.Share(-2.0 * x, 1.0) - 1.0;

    /// <inheritdoc cref="Math.Cosh"/>
    static virtual T Cosh(T x) => (T.Exp(x) + T.Exp(-x)) / 2.0;

    /// <inheritdoc cref="Math.Sinh"/>
    static virtual T Sinh(T x) => (T.Exp(x) - T.Exp(-x)) / 2.0;

    /// <inheritdoc cref="FactorMath.Erf"/>
    static virtual T Erf(T x) => 2.0 * T.Cdf(T.Sqrt(2.0) * x) - 1.0;

    /// <inheritdoc cref="FactorMath.Pdf"/>
    static virtual T Pdf(T z) => T.Exp(-0.5 * z * z) / T.Sqrt(2.0 * T.PI);

    /// <inheritdoc cref="FactorMath.Cdf"/>
    static virtual T Cdf(T z) => z < 0.0 ? T.Pdf(z) * T.MillsRatio(-z) : 1.0 - T.Pdf(z) * T.MillsRatio(z);

    /// <inheritdoc cref="FactorMath.LogCdf"/>
    static virtual T LogCdf(T z) =>
        z < 0.0 ? T.Log(T.MillsRatio(-z) / T.Sqrt(2.0 * T.PI)) - 0.5 * z * z : T.Log(T.Cdf(z));

    /// <inheritdoc cref="FactorMath.Hazard"/>
    static virtual T Hazard(T z) => z < 0.0 ? 1.0 / T.MillsRatio(-z) : T.Pdf(z) / T.Cdf(z);

    /// <inheritdoc cref="FactorMath.Mass"/>
    static virtual T Mass(T a, T b) => a + b > 0.0 ? T.Cdf(-a) - T.Cdf(-b) : T.Cdf(b) - T.Cdf(a);

    /// <inheritdoc cref="FactorMath.LogMass"/>
    static virtual T LogMass(T a, T b) =>
        a + b > 0.0 ? T.LogSum(T.LogCdf(-a), T.LogCdf(-b), -1.0) : T.LogSum(T.LogCdf(a), T.LogCdf(b), -1.0);

    /// <inheritdoc cref="FactorMath.LogSum"/>
    static virtual T LogSum(T a, T b, T sign)
    {
        (T larger, T smaller) = a < b ? (b, a) : (a, b);
        return smaller == double.NegativeInfinity ? larger : larger + T.Log(1.0 + sign * T.Exp(smaller - larger));
    }

    /// <inheritdoc cref="FactorMath.Share"/>
    static virtual T Share(T gap, T sign)
    {
        T small = T.Exp(-T.Abs(gap));
        return gap > 0.0 ? small / (small + sign) : 1.0 / (1.0 + sign * small);
    }

    /// <inheritdoc cref="FactorMath.RealLog"/>
    static virtual T RealLog(T sign, T logarithm) =>
        logarithm == double.NegativeInfinity ? logarithm : logarithm + T.Log(sign);
}
