using Wick.Numeric.Factors.Quadrature;

namespace Wick.Numeric.Factors.Precision;

/// <summary>Judges the log Z and the cumulants that come from differentiating a normalizer.</summary>
internal static class Expansion
{
    /// <summary>
    /// The accuracy that the manual promises: of log Z and the variance, and of the mean in deviations.
    /// </summary>
    private const double Tolerance = 1e-10, MeanTolerance = 1e-9;

    /// <summary>That of standardized cumulants up to order 6 and of gradients, and that of higher orders.</summary>
    private const double CumulantTolerance = 1e-8, HighOrderTolerance = 1e-6;

    /// <summary>A few units in the last place, which no route can avoid.</summary>
    private const double LastDigits = 1e-15;

    /// <summary>log Z, and the cumulants asked for. The mean comes with the variance, which sets its scale.</summary>
    public static int ResultCount(int order) => order == 1 ? 3 : order + 1;

    /// <summary>Whether every error bound is small enough.</summary>
    public static bool IsAccurate<TFloat>(ReadOnlySpan<Ball<TFloat>> results)
        where TFloat : struct, IFloat<TFloat>
    {
        if (double.IsNegativeInfinity(results[0].Value) && double.IsFinite(results[0].Error))
        {
            return true;
        }

        bool accurate = double.IsFinite(results[0].Value)
            && results[0].Error <= Tolerance * Math.Max(1, Math.Abs(results[0].Value));
        if (results.Length == 1)
        {
            return accurate;
        }

        double deviation = Math.Sqrt(Math.Abs(results[2].Value)), scale = deviation * deviation;
        accurate &= double.IsFinite(results[1].Value + scale)
            && results[1].Error <= MeanTolerance * deviation + LastDigits * Math.Abs(results[1].Value)
            && results[2].Error <= Tolerance * scale;
        for (int order = 3; order < results.Length; order++)
        {
            double tolerance = order <= 6 ? CumulantTolerance : HighOrderTolerance;
            scale *= deviation;
            accurate &= double.IsFinite(results[order].Value)
                && results[order].Error <= tolerance * Math.Max(scale, Math.Abs(results[order].Value));
        }

        return accurate;
    }

    /// <summary>Copies out accurate results.</summary>
    public static double Read<TFloat>(
        IFormulas factor, in Cavity cavity, ReadOnlySpan<Ball<TFloat>> results, Span<double> cumulants)
        where TFloat : struct, IFloat<TFloat>
    {
        if (double.IsNegativeInfinity(results[0].Value))
        {
            return Tilting.NoMass(cumulants);
        }

        for (int i = 0; i < cumulants.Length; i++)
        {
            cumulants[i] = results[i + 1].Value;
        }

        return cumulants.IsEmpty || results[2].Value >= 0 ? results[0].Value : throw NotANormalizer(factor, cavity);
    }

    public static double InHighPrecision(IFormulas factor, in Cavity cavity, Span<double> cumulants)
    {
        var results = new Ball<Wide>[ResultCount(cumulants.Length)];
        factor.Expand<Ball<Wide>>(cavity.Mean, cavity.Variance, results);
        if (IsAccurate<Wide>(results))
        {
            return Read<Wide>(factor, cavity, results, cumulants);
        }

        if (double.IsNaN(results[0].Value) && !(results[0].Error > 1))
        {
            throw NotANormalizer(factor, cavity);
        }

        return factor.LogDensity(0) is not null
            ? DensityQuadrature.Tilt(factor, cavity, cumulants)
            : throw new AccuracyException(
                $"The normalizer of {factor} cancels even in 512 bits, or overflows, for a cavity with {cavity}. " +
                "Give the factor a density as well.");
    }

    /// <summary>∂ log Z / ∂θ, in doubles or else in high precision. False if the formulas give neither.</summary>
    public static bool TryDifferentiate(IFormulas factor, in Cavity cavity, Span<double> gradient)
    {
        Span<Ball<Machine>> slopes = stackalloc Ball<Machine>[gradient.Length];
        return factor.DifferentiateNormalizer<Ball<Machine>>(cavity.Mean, cavity.Variance, slopes)
            && (TryRead<Machine>(slopes, gradient) || TryDifferentiateInHighPrecision(factor, cavity, gradient));
    }

    public static WickException NotANormalizer(IFormulas factor, in Cavity cavity) => new(
        $"The normalizer of {factor} is negative or undefined, or implies a negative variance, "
        + $"for a cavity with {cavity}. Check the formula and the parameters.");

    private static bool TryDifferentiateInHighPrecision(IFormulas factor, in Cavity cavity, Span<double> gradient)
    {
        var slopes = new Ball<Wide>[gradient.Length];
        return factor.DifferentiateNormalizer<Ball<Wide>>(cavity.Mean, cavity.Variance, slopes)
            && TryRead<Wide>(slopes, gradient);
    }

    private static bool TryRead<TFloat>(ReadOnlySpan<Ball<TFloat>> slopes, Span<double> gradient)
        where TFloat : struct, IFloat<TFloat>
    {
        bool accurate = true;
        for (int i = 0; i < slopes.Length; i++)
        {
            gradient[i] = slopes[i].Value;
            accurate &= double.IsFinite(gradient[i])
                && slopes[i].Error <= CumulantTolerance * Math.Abs(gradient[i]) + Tolerance;
        }

        return accurate;
    }
}
