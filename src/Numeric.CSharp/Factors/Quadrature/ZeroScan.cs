namespace Wick.Numeric.Factors.Quadrature;

/// <summary>
/// Finds the landmarks that have no formula, as changes of sign in the expressions that they are the zeros of.
/// </summary>
internal static class ZeroScan
{
    /// <summary>The scan covers this many deviations of the cavity each way, at first with 3 points in each.</summary>
    private const int Reach = 8, FirstDensity = 3;

    /// <summary>An expression that still oscillates at this many points in a deviation has too many peaks.</summary>
    private const int LastDensity = 192;

    /// <summary>
    /// A scan resolves the zeros if it has this many points for each; one that is aliased has about 2.
    /// </summary>
    private const int PointsPerZero = 5;

    /// <summary>Shifts each point by a share of its step that never repeats, so that no period goes unseen.</summary>
    private const double GoldenRatio = 0.6180339887498949;

    /// <summary>
    /// Scans across the cavity, as finely as a periodic density needs, and over many scales about zero.
    /// </summary>
    /// <exception cref="AccuracyException">The density oscillates too fast for this cavity.</exception>
    public static IEnumerable<double> Zeros(IFormulas factor, Cavity cavity)
    {
        for (int density = FirstDensity; density <= LastDensity; density *= 4)
        {
            double step = 1 / (density * Math.Sqrt(cavity.Precision));
            List<double> across = [.. Enumerable.Range(-Reach * density, 2 * Reach * density + 1)
                .Select(k => cavity.Peak + step * (k + k * k * GoldenRatio % 1))];
            if (Brackets(factor, across).CountBy(bracket => bracket.Feature)
                .All(zeros => PointsPerZero * zeros.Value <= 2 * Reach * density))
            {
                IEnumerable<double> scales = Enumerable.Range(-24, 49).Select(k => Math.ScaleB(1, k));
                across.AddRange([0, factor.Lower, factor.Upper, .. scales, .. scales.Select(x => -x)]);
                return Brackets(factor, across)
                    .Select(bracket => Bisect(factor, bracket.Feature, bracket.Negative, bracket.Other));
            }
        }

        throw new AccuracyException($"The density of {factor} has too many peaks under a cavity with {cavity}.");
    }

    private static IEnumerable<(int Feature, double Negative, double Other)> Brackets(
        IFormulas factor, List<double> grid)
    {
        grid.RemoveAll(x => !(double.IsFinite(x) && x >= factor.Lower && x <= factor.Upper));
        grid.Sort();
        List<double[]> values = grid.ConvertAll(factor.Features);
        for (int i = 1; i < grid.Count; i++)
        {
            for (int feature = 0; feature < values[i].Length; feature++)
            {
                double before = values[i - 1][feature], after = values[i][feature];
                if ((before < 0 && after >= 0) || (before >= 0 && after < 0))
                {
                    yield return before < 0 ? (feature, grid[i - 1], grid[i]) : (feature, grid[i], grid[i - 1]);
                }
            }
        }
    }

    private static double Bisect(IFormulas factor, int feature, double negative, double other)
    {
        // Enough halvings to reach neighbouring doubles, except very near zero.
        for (int i = 0; i < 64; i++)
        {
            double middle = 0.5 * (negative + other);
            (negative, other) = factor.Features(middle)[feature] < 0 ? (middle, other) : (negative, middle);
        }

        return other;
    }
}
