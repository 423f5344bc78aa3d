namespace Wick.Numeric.Special;

/// <summary>The modified Bessel functions Iₙ of low whole order, in forms that do not overflow.</summary>
internal static class Bessel
{
    /// <summary>From here on the asymptotic series reaches rounding before it diverges, for orders up to 16.</summary>
    private const double Large = 60;

    /// <summary>A term below this share of a sum ends it.</summary>
    private const double Rounding = 1e-17;

    /// <summary>log I₀(x).</summary>
    public static double LogI0(double x) => (x = Math.Abs(x)) < Large
        ? Math.Log(Series(0, x))
        : double.IsInfinity(x) ? x : x - Normal.LogSqrtTau + Math.Log(Asymptotic(0, x) / Math.Sqrt(x));

    /// <summary>Iₙ(x) / I₀(x).</summary>
    public static double Ratio(int n, double x) => x < 0 ? (n % 2 == 0 ? 1 : -1) * Ratio(n, -x)
        : x < Large ? Series(n, x) / Series(0, x)
        : Asymptotic(n, x) / Asymptotic(0, x);

    /// <summary>Iₙ(x) = Σ (x / 2)ⁿ⁺²ᵏ / (k! (n + k)!).</summary>
    private static double Series(int n, double x)
    {
        double term = Math.Pow(x / 2, n) / MathNet.Numerics.SpecialFunctions.Factorial(n), sum = term;
        for (int k = 1; term > Rounding * sum; k++)
        {
            sum += term *= x * x / (4 * k * (n + k));
        }

        return sum;
    }

    /// <summary>√(2π x) exp(−x) Iₙ(x), DLMF 10.40.1.</summary>
    private static double Asymptotic(int n, double x)
    {
        double term = 1, sum = 1;
        for (int k = 1; Math.Abs(term) > Rounding; k++)
        {
            sum += term *= ((2 * k - 1) * (2 * k - 1) - 4 * n * n) / (8 * k * x);
        }

        return sum;
    }
}
