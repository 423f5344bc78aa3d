namespace Wick.Numeric.Factors.Quadrature;

/// <summary>
/// Finds the landmarks that have no formula, as changes of sign in the expressions that they are the zeros of.
/// </summary>
internal static class ZeroScan
{
    /// <summary>Scans evenly across the cavity, and over many scales on both sides of zero.</summary>
    public static IEnumerable<double> Zeros(IFormulas factor, Cavity cavity)
    {
        List<double> grid = [0, factor.Lower, factor.Upper];
        for (int k = -24; k <= 24; k++)
        {
            grid.AddRange(Math.ScaleB(1, k), -Math.ScaleB(1, k), cavity.Peak + k / (3 * Math.Sqrt(cavity.Precision)));
        }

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
                    yield return before < 0
                        ? Bisect(factor, feature, grid[i - 1], grid[i])
                        : Bisect(factor, feature, grid[i], grid[i - 1]);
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
