using Wick.Numeric;
using Wick.Numeric.Factors;
using Wick.Numeric.Factors.Quadrature;
using Wick.Numeric.Gallery;

namespace Wick.Bench;

/// <summary>A site's tilt in vector code, beside the adaptive rule.</summary>
internal static class SiteBench
{
    /// <summary>Enough passes for the runtime to finish optimizing both rules.</summary>
    private const int Passes = 60;

    public static IEnumerable<Row> Tilts(Workbench _)
    {
        var random = new Random(1);
        Cavity[] cavities = [.. Enumerable.Range(0, 2000).Select(_ =>
            Cavity.Proper(6 * random.NextDouble() - 3, Math.Pow(10, 2 * random.NextDouble() - 1)))];
        yield return Compare(new LogisticFactor(1), cavities, 2);
        yield return Compare(new LogisticFactor(1), cavities, 8);
        yield return Compare(new PoissonFactor(3), cavities, 2);
    }

    private static Row Compare(GeneratedFactor factor, Cavity[] cavities, int order)
    {
        double[] cumulants = new double[order], own = [], adaptive = [];
        double ownTime = Workbench.Best(10 * Passes, () =>
            own = Array.ConvertAll(cavities, cavity => factor.Tilt(cavity.Mean, cavity.Variance, cumulants)));
        double adaptiveTime = Workbench.Best(Passes, () =>
            adaptive = Array.ConvertAll(cavities, cavity => DensityQuadrature.Tilt(factor, cavity, cumulants)));
        return new Row(
            $"A {factor.GetKind()} site, {order} cumulants", Row.Time(ownTime / cavities.Length),
            $"the adaptive rule, {Row.Time(adaptiveTime / cavities.Length)}", ownTime / adaptiveTime, 0.1,
            AtLeast: false, Valid: own.Zip(adaptive).All(pair => Math.Abs(pair.First - pair.Second) < 1e-10));
    }
}
