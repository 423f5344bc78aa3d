using Wick.Numeric.Special;

namespace Wick.Numeric.Factors.Quadrature;

/// <summary>A Gauss rule on one panel, with two tests of whether it has resolved the integrand.</summary>
internal static class PanelRule
{
    public const int Count = 3 * RealVector.Count;

    public static readonly GaussRule Gauss = new(Count);

    // Rows that turn the weighted values into the interpolating polynomial's two last Legendre coefficients,
    // and into its values at the panel's ends.
    private static readonly double[] Last = Row(x => (2 * Count - 1) * GaussRule.Legendre(Count - 1, x));
    private static readonly double[] NextToLast = Row(x => (2 * Count - 3) * GaussRule.Legendre(Count - 2, x));
    private static readonly double[] AtLeft = Row(x => Extrapolation(-x));
    private static readonly double[] AtRight = Row(Extrapolation);

    /// <summary>
    /// The mass that the interpolating polynomial leaves unexplained. The rule's error is at most about this, and for a
    /// smooth integrand about its square.
    /// </summary>
    public static double Roughness(ReadOnlySpan<double> weighted) =>
        (Math.Abs(Dot(Last, weighted)) + Math.Abs(Dot(NextToLast, weighted))) / Count;

    /// <summary>
    /// The mass that may hide between an end and the nearest node, given the integrand at that end times the panel's
    /// width. It reveals a step or a spike at a landmark that is too narrow for any node to see.
    /// </summary>
    public static double Hidden(ReadOnlySpan<double> weighted, bool right, double atEnd) =>
        Gauss.Nodes[0] * Math.Abs(atEnd - Dot(right ? AtRight : AtLeft, weighted));

    private static double Extrapolation(double x)
    {
        double sum = 0;
        for (int degree = 0; degree < Count; degree++)
        {
            sum += (2 * degree + 1) * GaussRule.Legendre(degree, x);
        }

        return sum;
    }

    private static double[] Row(Func<double, double> entry) =>
        Array.ConvertAll(Gauss.Nodes, node => entry(2 * node - 1));

    private static double Dot(double[] row, ReadOnlySpan<double> values)
    {
        double sum = 0;
        for (int i = 0; i < row.Length; i++)
        {
            sum += row[i] * values[i];
        }

        return sum;
    }
}
