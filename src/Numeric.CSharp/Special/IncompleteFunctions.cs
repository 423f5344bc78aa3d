namespace Wick.Numeric.Special;

/// <summary>
/// The logs of the gamma and beta distribution functions. The smaller tail is computed, and the other is 1 less that.
/// MathNet has both, but not in logs, so its tails underflow.
/// </summary>
internal static class IncompleteFunctions
{
    /// <summary>The terms needed grow as the root of the shapes, so this many serve shapes up to about 1e10.</summary>
    private const int MostTerms = 1_000_000;

    /// <summary>A term that changes the result by less than this share ends a sum.</summary>
    private const double Rounding = 3e-16;

    /// <summary>The log of the probability that a gamma variable of shape a is below u, or else above.</summary>
    public static double LogGammaTail(double a, double u, bool isBelow)
    {
        if (!(a > 0 && a < double.PositiveInfinity) || double.IsNaN(u))
        {
            return double.NaN;
        }

        bool isLow = u < a + 1;
        double tail = u <= 0 || double.IsInfinity(u) ? double.NegativeInfinity
            : LogPoisson(a, u) + Math.Log(isLow ? GammaSeries(a, u) : a / GammaFraction(a, u));
        return isLow == isBelow ? tail : Complement(tail);
    }

    /// <summary>The log of the probability that a beta variable is below u.</summary>
    public static double LogBetaBelow(double a, double b, double u)
    {
        if (!(a > 0 && b > 0 && a + b < double.PositiveInfinity) || double.IsNaN(u))
        {
            return double.NaN;
        }

        if (u is <= 0 or >= 1)
        {
            return u <= 0 ? double.NegativeInfinity : 0;
        }

        double front = a * Math.Log(u) + b * Elementary.Log1P(-u) - GammaFunctions.LogBeta(a, b);
        return u < (a + 1) / (a + b + 2)
            ? front - Math.Log(a * BetaFraction(a, b, u))
            : Complement(front - Math.Log(b * BetaFraction(b, a, 1 - u)));
    }

    private static double Complement(double logShare) =>
        logShare > -1 ? Math.Log(-Elementary.ExpM1(Math.Min(logShare, 0))) : Elementary.Log1P(-Math.Exp(logShare));

    /// <summary>a log u − u − log a!, without the cancellation of its terms at large a.</summary>
    private static double LogPoisson(double a, double u) => GammaFunctions.LogPoissonPeak(a) - (u - a)
        + a * (u > a / 2 && u < 2 * a ? Elementary.Log1P((u - a) / a) : Math.Log(u) - Math.Log(a));

    /// <summary>Σ uⁿ / ((a + 1) … (a + n)).</summary>
    private static double GammaSeries(double a, double u)
    {
        double sum = 1, term = 1;
        for (int n = 1; n < MostTerms; n++)
        {
            sum += term *= u / (a + n);
            if (term < Rounding * sum * (1 - u / (a + n + 1)))
            {
                return sum;
            }
        }

        return double.NaN;
    }

    /// <summary>Legendre's fraction for uᵃ exp(−u) / Γ(a, u).</summary>
    private static double GammaFraction(double a, double u) =>
        Fraction(u + 1 - a, n => (n * (a - n), u + 2 * n + 1 - a));

    /// <summary>The fraction for uᵃ (1 − u)ᵇ / (a Bᵤ(a, b)), DLMF 8.17.22.</summary>
    private static double BetaFraction(double a, double b, double u) => Fraction(1, n =>
    {
        int k = n / 2;
        return ((n % 2 == 0 ? k * (b - k) : -(a + k) * (a + b + k)) * u / ((a + n - 1) * (a + n)), 1);
    });

    /// <summary>first + top₁ / (bottom₁ + top₂ / (bottom₂ + …)), from the ratios of successive convergents.</summary>
    private static double Fraction(double first, Func<int, (double Top, double Bottom)> term)
    {
        double value = first, numerators = first, denominators = double.PositiveInfinity;
        for (int n = 1, settled = 0; n < MostTerms; n++)
        {
            (double top, double bottom) = term(n);
            (numerators, denominators) = (bottom + top / numerators, bottom + top / denominators);
            value *= numerators / denominators;

            // The even and the odd terms may differ greatly in size.
            settled = Math.Abs(numerators / denominators - 1) > Rounding ? 0 : settled + 1;
            if (settled == 2)
            {
                return value;
            }
        }

        return double.NaN;
    }
}
