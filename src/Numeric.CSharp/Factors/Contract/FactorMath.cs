using System.ComponentModel;
using MathNet.Numerics;
using Wick.Numeric.Special;

namespace Wick.Numeric;

/// <summary>The special functions that generated factors call. Each keeps its relative accuracy in the tails.</summary>
[EditorBrowsable(EditorBrowsableState.Advanced)]
public static class FactorMath
{
    /// <summary>φ(z), the standard normal density.</summary>
    public static double Pdf(double z) => Normal.Pdf(z);

    /// <summary>Φ(z), the standard normal distribution function.</summary>
    public static double Cdf(double z) => Normal.Cdf(z);

    /// <summary>log Φ(z).</summary>
    public static double LogCdf(double z) => Normal.LogCdf(z);

    /// <summary>φ(z) / Φ(z).</summary>
    public static double Hazard(double z) => Normal.Hazard(z);

    /// <summary>Φ(b) − Φ(a).</summary>
    public static double Mass(double a, double b) => Sign(b - a) * Math.Exp(LogMass(a, b));

    /// <summary>log |Φ(b) − Φ(a)|.</summary>
    public static double LogMass(double a, double b) => Normal.LogMass(Math.Min(a, b), Math.Max(a, b));

    /// <summary>The error function.</summary>
    public static double Erf(double x) => SpecialFunctions.Erf(x);

    /// <summary>log Γ(x), for x &gt; 0.</summary>
    public static double LogGamma(double x) => x == 0 || double.IsPositiveInfinity(x)
        ? double.PositiveInfinity
        : SpecialFunctions.GammaLn(x);

    /// <summary>log Γ(a) + log Γ(b) − log Γ(a + b), for a, b &gt; 0.</summary>
    public static double LogBeta(double a, double b) => GammaFunctions.LogBeta(a, b);

    /// <summary>k log k − k − log k!: the log probability of a Poisson count at a rate equal to it.</summary>
    public static double LogPoissonPeak(double k) => GammaFunctions.LogPoissonPeak(k);

    /// <summary>exp x − 1.</summary>
    public static double ExpM1(double x) => Elementary.ExpM1(x);

    /// <summary>log(1 + x).</summary>
    public static double Log1P(double x) => Elementary.Log1P(x);

    /// <summary>log(1 − exp(−exp x)).</summary>
    public static double LogExtremeCdf(double x)
    {
        // Below this the rate's square is lost to rounding.
        const double Low = -20;
        double rate = Math.Exp(x);
        return x < Low ? x - rate / 2 : LogSum(0, -rate, -1);
    }

    /// <summary>log I₀(x), for the modified Bessel function I₀.</summary>
    public static double LogBessel(double x) => Bessel.LogI0(x);

    /// <summary>Iₙ(x) / I₀(x), for n from 0 to 16.</summary>
    public static double BesselRatio(int n, double x) => Bessel.Ratio(n, x);

    /// <summary>The log of the probability that a gamma variable of shape a is below x.</summary>
    public static double LogGammaBelow(double a, double x) => IncompleteFunctions.LogGammaTail(a, x, isBelow: true);

    /// <summary>The log of the probability that a gamma variable of shape a is above x.</summary>
    public static double LogGammaAbove(double a, double x) => IncompleteFunctions.LogGammaTail(a, x, isBelow: false);

    /// <summary>The log of the probability that a beta variable with the shapes a and b is below x.</summary>
    public static double LogBetaBelow(double a, double b, double x) => IncompleteFunctions.LogBetaBelow(a, b, x);

    /// <summary>The derivative of order n + 1 of log Γ(x), for x &gt; 0.</summary>
    public static double Polygamma(int n, double x)
    {
        if (!(x > 0))
        {
            return double.NaN;
        }

        if (n == 0)
        {
            return SpecialFunctions.DiGamma(x);
        }

        // (−1)ⁿ⁺¹ n! Σ (x + k)^−(n + 1): the first terms one by one, and the rest by Euler and Maclaurin.
        double sum = 0;
        for (; x < 20 + 2 * n; x++)
        {
            sum += n == 1 ? 1 / (x * x) : Math.Pow(x, -(n + 1));
        }

        double power = n == 1 ? 1 / x : Math.Pow(x, -n), term = power;
        sum += power / n + power / (2 * x);
        ReadOnlySpan<double> bernoulli = [1.0 / 6, -1.0 / 30, 1.0 / 42, -1.0 / 30, 5.0 / 66, -691.0 / 2730, 7.0 / 6];
        for (int k = 1; k <= bernoulli.Length; k++)
        {
            term *= (n + 2 * k - 1.0) * (n + 2 * k - 2) / (2 * k * (2 * k - 1) * x * x);
            sum += bernoulli[k - 1] * term / n;
        }

        return (n % 2 == 1 ? 1 : -1) * SpecialFunctions.Factorial(n) * sum;
    }

    /// <summary>−1 below zero, and otherwise 1.</summary>
    public static double Sign(double x) => x < 0 ? -1 : 1;

    /// <summary>log |exp a + sign × exp b|, where the sign is ±1.</summary>
    public static double LogSum(double a, double b, double sign)
    {
        double larger = Math.Max(a, b), gap = -Math.Abs(a - b);
        if (double.IsInfinity(larger))
        {
            return larger;
        }

        return larger
            + (sign < 0 && gap > -1 ? Math.Log(-Elementary.ExpM1(gap)) : Elementary.Log1P(sign * Math.Exp(gap)));
    }

    /// <summary>1 / (1 + sign × exp gap): the share of a sum that its first term makes up.</summary>
    public static double Share(double gap, double sign) =>
        sign < 0 ? -1 / Elementary.ExpM1(gap) : 1 / (1 + Math.Exp(gap));

    /// <summary>The log of sign × exp logarithm, which is NaN if that is negative.</summary>
    public static double RealLog(double sign, double logarithm) =>
        sign > 0 || double.IsNegativeInfinity(logarithm) ? logarithm : double.NaN;
}
