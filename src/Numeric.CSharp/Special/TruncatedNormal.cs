using Wick.Numeric.Generated;

namespace Wick.Numeric.Special;

/// <summary>
/// The mass and the cumulants of a standard normal between two limits. The generated polynomials cancel in the tails
/// and on narrow intervals, so this chooses between them, the generated tail series and a Gauss rule.
/// </summary>
internal static class TruncatedNormal
{
    /// <summary>A fall in the log density beyond which no moment up to order 8 sees anything.</summary>
    private const double NegligibleDrop = 60;

    /// <summary>From this limit on, the asymptotic series is exact to rounding.</summary>
    private const double FarTail = 12;

    /// <summary>Describes u on (a, b), where a + b ≥ 0 and a is finite.</summary>
    /// <param name="a">The lower limit.</param>
    /// <param name="b">The upper limit, which may be infinite.</param>
    /// <param name="width">b − a, computed without cancellation.</param>
    /// <param name="cumulants">Receives the cumulants of (u − origin) / unit.</param>
    /// <returns>The log of the mass; the unit; and whether the origin is a, rather than 0.</returns>
    public static (double LogMass, double Unit, bool FromLimit) Describe(
        double a, double b, double width, Span<double> cumulants)
    {
        double drop = a > 0 ? 0.5 * width * (a + b) : 0.5 * b * b;
        bool lowOrder = cumulants.Length <= 2;
        if (a >= FarTail && drop > NegligibleDrop)
        {
            TruncatedNormalForms.FarTail(1 / a, cumulants);
            return (Normal.LogCdf(-a), 1 / a, true);
        }

        if (double.IsPositiveInfinity(b) && a < (lowOrder ? 8 : 1.5))
        {
            return (HalfLine(-a, cumulants), 1, false);
        }

        if (double.IsFinite(b) && (lowOrder ? a < 4 && width > 0.25 : a < 1 && width > 3))
        {
            return (Interval(a, b, width, cumulants), 1, false);
        }

        return ByGaussRule(a, width, cumulants);
    }

    private static double HalfLine(double z, Span<double> cumulants)
    {
        double ratio = Normal.MillsRatio(Math.Abs(z));
        if (z <= 0)
        {
            TruncatedNormalForms.HalfLine(z, 1 / ratio, cumulants);
            return Normal.LogPdf(z) + Math.Log(ratio);
        }

        double density = Normal.Pdf(z);
        TruncatedNormalForms.HalfLine(density == 0 ? 0 : z, density / (1 - density * ratio), cumulants);
        return Elementary.Log1P(-density * ratio);
    }

    private static double Interval(double a, double b, double width, Span<double> cumulants)
    {
        double atA = Normal.Pdf(a), atB = a < 0 ? Normal.Pdf(b) : atA * Math.Exp(-0.5 * width * (a + b));
        double beyondA = atA * Normal.MillsRatio(Math.Abs(a)), beyondB = atB * Normal.MillsRatio(b);
        double mass = a < 0 ? 1 - (beyondA + beyondB) : beyondA - beyondB;

        // A limit with no density plays no part, and its powers could overflow.
        TruncatedNormalForms.Interval(atA == 0 ? 0 : a, atB == 0 ? 0 : b, atA / mass, atB / mass, cumulants);
        return a < 0 ? Elementary.Log1P(-(beyondA + beyondB)) : Math.Log(mass);
    }

    /// <summary>Integrates exp(−a w − w² / 2) over the excess w = u − a, as far as it matters.</summary>
    private static (double, double, bool) ByGaussRule(double a, double width, Span<double> cumulants)
    {
        double reach =
            a > 1e100 ? NegligibleDrop / a : 2 * NegligibleDrop / (a + Math.Sqrt(a * a + 2 * NegligibleDrop));
        double unit = Math.Min(width, reach);
        GaussRule rule = cumulants.Length <= 2 && unit * (Math.Abs(a) + 4) < 2 ? Rules.Short : Rules.Long;
        Span<double> weights = stackalloc double[rule.Nodes.Length];
        for (int i = 0; i < weights.Length; i++)
        {
            double w = unit * rule.Nodes[i];
            weights[i] = rule.Weights[i] * Math.Exp(-w * (a + 0.5 * w));
        }

        double mass = WeightedPoints.Describe(rule.Nodes, weights, cumulants);
        return (Normal.LogPdf(a) + Math.Log(unit * mass), unit, true);
    }

    // A class of their own, so that the rules are computed only when first needed.
    private static class Rules
    {
        public static readonly GaussRule Short = new(8);
        public static readonly GaussRule Long = new(32);
    }
}
