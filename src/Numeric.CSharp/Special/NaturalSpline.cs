namespace Wick.Numeric.Special;

/// <summary>
/// The cubic splines on some knots that are straight beyond both ends, in the basis of R's ns: two Householder
/// reflections turn the B-splines so that all but the first two have no curvature at the ends.
/// </summary>
internal sealed class NaturalSpline
{
    private const int Ends = 2;

    private readonly BSpline cubic;
    private readonly int skipped;
    private readonly List<double[]> mirrors = [];

    /// <param name="breaks">The knots in rising order, with each end once.</param>
    /// <param name="hasConstant">Whether the splines span the constant. Otherwise they are 0 at the first knot.</param>
    public NaturalSpline(double[] breaks, bool hasConstant)
    {
        (cubic, skipped) = (new BSpline(breaks, degree: 3), hasConstant ? 0 : 1);
        foreach (var (k, end) in new[] { cubic.Lower, cubic.Upper }.Index())
        {
            double[] curvature = Reflected(cubic.At(end, derivative: 2));
            Array.Clear(curvature, 0, k);
            double largest = curvature.Max(Math.Abs);
            double length = largest * Math.Sqrt(curvature.Sum(entry => Math.Pow(entry / largest, 2)));
            double[] mirror = Array.ConvertAll(curvature, entry => entry / (curvature[k] < 0 ? -length : length));
            mirror[k] += 1;
            mirrors.Add(mirror);
        }
    }

    public int Count => cubic.Count - skipped - Ends;

    public double[] At(double x)
    {
        double inside = Math.Clamp(x, cubic.Lower, cubic.Upper);
        double[] values = cubic.At(inside);
        return Reflected(
            x == inside ? values
                : [.. values.Zip(cubic.At(inside, 1), (at, slope) => at + slope * (x - inside))])[Ends..];
    }

    private double[] Reflected(double[] all)
    {
        double[] values = all[skipped..];
        for (int k = 0; k < mirrors.Count; k++)
        {
            double along = Dense.Vectors.Dot(mirrors[k], values) / mirrors[k][k];
            for (int j = k; j < values.Length; j++)
            {
                values[j] -= along * mirrors[k][j];
            }
        }

        return values;
    }
}
