using Wick.Numeric;
using Wick.Numeric.Factors;
using Wick.Symbolic;

namespace Wick.Compilation.Checking;

/// <summary>A law in words, and a test that returns what is wrong with a case, or null.</summary>
internal sealed record Law(string Statement, Func<Factor, Case, string?> Test);

/// <summary>What must hold for any correct factor.</summary>
internal static class Laws
{
    /// <summary>What a five-point difference may be off by, and the rounding in the values that it divides.</summary>
    private const double DifferenceTolerance = 1e-4, Rounding = 1e-13;

    /// <summary>What brute force may be off by, in log Z and the mean, and in standardized cumulants.</summary>
    private const double MassTolerance = 1e-7, CumulantTolerance = 1e-6;

    private static readonly Law Quadrature =
        new("log Z and the cumulants agree with an independent sum or quadrature", CompareWithDensity);

    private static readonly Law Smoothing =
        new("The normalizer agrees with a quadrature of itself at half the variance", CompareWithSmoothing);

    public static IEnumerable<Law> For(FactorFile file, FactorKind kind) => new[]
    {
        file.HasDensity
            ? new("The compiled density is the formula as written", (factor, at) => CompareDensity(file, factor, at))
            : null,
        !file.HasNormalizer ? Quadrature : !file.HasDensity ? Smoothing
            : Quadrature with { Statement = "The normalizer agrees with an independent quadrature of the density" },
    }.OfType<Law>().Concat(Shared(kind, file.DeclaresLogConcave, file.DeclaresBound));

    public static IEnumerable<Law> For(Factor factor) =>
    [
        HasDensity(factor) || factor.Values is not null ? Quadrature : Smoothing,
        new("Natural parameters give what a mean and a variance give", CompareWithNatural),
        .. Shared(
            factor.GetKind(), factor.IsLogConcave(),
            factor is IFormulas formulas && formulas.LogCeiling() < double.PositiveInfinity),
    ];

    public static bool HasDensity(Factor factor) => factor.LogDensity(factor.Values?[0] ?? 0) is not null;

    /// <summary>Points of the support around a case, for looking at the density.</summary>
    public static IEnumerable<double> Points(Factor factor, Case at) =>
        factor.Values ?? Grid(factor, at, []).Where(x =>
            x > factor.Lower && x < factor.Upper
                && Math.Abs(x - Math.Clamp(at.Mean, factor.Lower, factor.Upper)) < 15 * Math.Sqrt(at.Variance));

    private static IEnumerable<Law> Shared(FactorKind? kind, bool isLogConcave, bool isBounded)
    {
        yield return new("Each cumulant is the derivative of the one before", CompareWithDerivatives);
        if (kind?.Parameters.Any(parameter => parameter.CanBeLearned) == true)
        {
            yield return new("The gradient in the parameters is that of log Z", DescriptionLaws.CompareGradient);
        }

        if (isLogConcave)
        {
            yield return new("The factor is log-concave where its file says so", DescriptionLaws.CheckConcavity);
        }

        if (isBounded)
        {
            yield return new("The density is below its bound", DescriptionLaws.CheckBound);
        }

        if (kind?.Observes is not (null or ObservationType.None or ObservationType.Unknown))
        {
            yield return new("The probabilities of y add up to 1", DescriptionLaws.CheckTotal);
        }
    }

    private static string? CompareWithNatural(Factor factor, Case at)
    {
        double[] natural = new double[3];
        double gaussian = (at.Mean * at.Mean / at.Variance + Math.Log(Math.Tau * at.Variance)) / 2;
        natural[0] = factor.TiltNatural(at.Mean / at.Variance, 1 / at.Variance, natural.AsSpan(1)) - gaussian;
        return Disagreement(natural, Tilt(factor, at.Mean, at.Variance, 2), "Tilt");
    }

    private static string? CompareDensity(FactorFile file, Factor factor, Case at)
    {
        double[] points = [.. Points(factor, at)];
        foreach (double x in points.Where((_, i) => factor.Values is not null || i % 16 == 0))
        {
            // Rounding in the formula as written errs now up and now down, where a fault in the compiler keeps its
            // sign.
            bool IsRounding(int? sign) => factor.Values is null && Enumerable.Range(-12, 25).Select(k => x + 0.07 * k)
                .Any(near => near > factor.Lower && near < factor.Upper && (Gap(near) ?? -sign) == -sign);
            if (Gap(x) is not (0 or null) and var sign && !IsRounding(sign))
            {
                double written = file.DensityAt(at.Parameters, x), compiled = Math.Exp(factor.LogDensity(x)!.Value);
                return Say(
                    $"At x = {x:G10} the formula gives {written:G10}, but the compiled density gives {compiled:G10}.");
            }
        }

        return null;

        // The sign of a difference that counts. Null where the formula overflows, or has lost all its digits to
        // cancellation.
        int? Gap(double x)
        {
            double written = file.DensityAt(at.Parameters, x), gap = written - Math.Exp(factor.LogDensity(x)!.Value);
            return !double.IsNormal(written) ? null : Math.Abs(gap) > 1e-8 * written + 1e-12 ? Math.Sign(gap) : 0;
        }
    }

    private static string? CompareWithDensity(Factor factor, Case at)
    {
        // High orders of a normalizer may fall back on the density, so the first two are also asked for alone.
        double[] low = Tilt(factor, at.Mean, at.Variance, 2);
        double[] high = Tilt(factor, at.Mean, at.Variance, Math.Min(BruteForce.Order, factor.MaxOrder));
        var reference = new BruteForce(x => factor.LogDensity(x) ?? 0, at.Mean, at.Variance);
        double[] expected = factor.Values is { } values
            ? reference.Sum(values)
            : reference.Integrate(Grid(factor, at, Around(high)));
        return Disagreement(low, expected, "the density") ?? Disagreement(high, expected, "the density");
    }

    /// <summary>
    /// Z(m, v) = ∫ Z(x, v/2) N(x; m, v/2) dx, because Gaussians convolve. Few wrong formulas satisfy this.
    /// </summary>
    private static string? CompareWithSmoothing(Factor factor, Case at)
    {
        double[] actual = Tilt(factor, at.Mean, at.Variance, 2);
        double half = at.Variance / 2;
        double[] grid = BruteForce.Grid(
            at.Mean, half, double.NegativeInfinity, double.PositiveInfinity,
            Around(actual).Select(x => (at.Mean + x) / 2));
        double[] expected = new BruteForce(x => factor.Tilt(x, half, []), at.Mean, half).Integrate(grid);
        return Disagreement(actual[..1], expected, "quadrature");
    }

    /// <summary>c₁ = m + v ∂ log Z / ∂m, and cₗ₊₁ = v ∂cₗ / ∂m.</summary>
    private static string? CompareWithDerivatives(Factor factor, Case at)
    {
        double[] here = Tilt(factor, at.Mean, at.Variance, factor.MaxOrder);

        // The distance in x that the cumulants feel: the deviation, or for a frozen variable the gap between its
        // values.
        double gap = Enumerable.Range(3, here.Length - 3)
            .Select(l => Math.Pow(Math.Abs(here[l] / here[2]), 1.0 / (l - 2))).DefaultIfEmpty(0).Max();
        double reach = Math.Max(gap, Math.Sqrt(here[2]));
        if (!(here[2] > 1e-250))
        {
            return here[2] >= 0 ? null : Say($"Here the variance is {here[2]:G10}.");
        }

        // A step may be too long for a distant mode or too short for rounding; a right formula passes at one of them.
        string? problem = null;
        foreach (double step in new[] { 0.02, 0.002, 0.0002 })
        {
            double h = step * at.Variance / reach;
            double[][] near =
                [.. new[] { -2, -1, 1, 2 }.Select(k => Tilt(factor, at.Mean + k * h, at.Variance, factor.MaxOrder))];
            string? Compare(int l)
            {
                double slope = (near[0][l] - 8 * near[1][l] + 8 * near[2][l] - near[3][l]) / (12 * h);
                double expected = at.Variance * slope + (l == 0 ? at.Mean : 0);
                double scale = l == 0 ? reach : here[2] * Math.Pow(reach, l - 1);
                double tolerance = DifferenceTolerance * scale + Rounding * Math.Abs(here[l]) * reach / step;
                return Math.Abs(here[l + 1] - expected) <= tolerance
                    ? null
                    : Say($"Here {Quantity(l + 1)} is {here[l + 1]:G10}, ")
                        + Say($"but the derivative of {Quantity(l)} gives {expected:G10}.");
            }

            if (Enumerable.Range(0, factor.MaxOrder).Select(Compare).OfType<string>().FirstOrDefault() is not { } first)
            {
                return null;
            }

            problem ??= first;
        }

        return problem;
    }

    private static string? Disagreement(double[] actual, double[] expected, string source)
    {
        for (int l = 0; l < actual.Length; l++)
        {
            double scale = l == 0 ? 1 : Math.Pow(expected[2], l / 2.0);
            double tolerance = l <= 1
                ? MassTolerance * scale + 1e-12 * Math.Abs(expected[l])
                : CumulantTolerance * Math.Max(scale, Math.Abs(expected[l]));
            if (!(Math.Abs(actual[l] - expected[l]) <= tolerance + 1e-280))
            {
                return Say($"Here {Quantity(l)} is {actual[l]:G10}, but {source} gives {expected[l]:G10}.");
            }
        }

        return null;
    }

    /// <summary>
    /// Where the factor claims that its mass is. Two modes far apart lie about a deviation from the mean.
    /// </summary>
    private static double[] Around(double[] claimed) =>
        [claimed[1], claimed[1] - Math.Sqrt(claimed[2]), claimed[1] + Math.Sqrt(claimed[2])];

    private static double[] Grid(Factor factor, Case at, double[] places) =>
        BruteForce.Grid(
            at.Mean, at.Variance, factor.Lower, factor.Upper,
            [.. places, 0, .. at.Parameters.Values.Distinct().Take(4)]);

    /// <summary>log Z, then the cumulants.</summary>
    private static double[] Tilt(Factor factor, double mean, double variance, int order)
    {
        var results = new double[order + 1];
        results[0] = factor.Tilt(mean, variance, results.AsSpan(1));
        return results;
    }

    private static string Quantity(int order) => order switch
    {
        0 => "log Z",
        1 => "the mean",
        2 => "the variance",
        _ => $"cumulant {order}",
    };

    public static string Say(FormattableString text) => FormattableString.Invariant(text);
}
