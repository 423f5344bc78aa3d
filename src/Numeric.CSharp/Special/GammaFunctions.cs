using MathNet.Numerics;

namespace Wick.Numeric.Special;

/// <summary>Combinations of log Γ whose large terms cancel, with those terms taken out by Stirling's series.</summary>
internal static class GammaFunctions
{
    /// <summary>From here on, five terms of the series are exact to rounding.</summary>
    private const double Large = 15;

    /// <summary>log Γ(a) + log Γ(b) − log Γ(a + b).</summary>
    public static double LogBeta(double a, double b)
    {
        double small = Math.Min(a, b), large = Math.Max(a, b), sum = a + b;
        if (!(small > 0) || double.IsInfinity(large))
        {
            return small == 0 ? double.PositiveInfinity : small > 0 ? double.NegativeInfinity : double.NaN;
        }

        if (large < Large)
        {
            return SpecialFunctions.BetaLn(a, b);
        }

        double rest = Remainder(large) - Remainder(sum) + (large - 0.5) * Elementary.Log1P(-small / sum);
        return small < Large
            ? rest + SpecialFunctions.GammaLn(small) + small * (1 - Math.Log(sum))
            : rest + Remainder(small) + Normal.LogSqrtTau + small * Math.Log(small / sum) - 0.5 * Math.Log(small);
    }

    /// <summary>k log k − k − log k!.</summary>
    public static double LogPoissonPeak(double k) => k >= Large
        ? -Normal.LogSqrtTau - 0.5 * Math.Log(k) - Remainder(k)
        : k == 0 ? 0 : k * (Math.Log(k) - 1) - SpecialFunctions.GammaLn(k + 1);

    /// <summary>log Γ(x) − ((x − ½) log x − x + ½ log 2π) = Σ B₂ₙ / (2n (2n − 1) x²ⁿ⁻¹).</summary>
    private static double Remainder(double x)
    {
        double r = 1 / (x * x);
        return (1.0 / 12 - r * (1.0 / 360 - r * (1.0 / 1260 - r * (1.0 / 1680 - r / 1188)))) / x;
    }
}
