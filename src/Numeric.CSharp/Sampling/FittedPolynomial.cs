using System.Numerics;
using System.Runtime.CompilerServices;

namespace Wick.Numeric.Sampling;

/// <summary>
/// A polynomial that interpolates a smooth function at the Chebyshev points of a range, so that it can run on vectors.
/// </summary>
internal sealed class FittedPolynomial
{
    private const int Terms = 20;

    private readonly double[] coefficients = new double[Terms];
    private readonly double centre;
    private readonly double scale;

    public FittedPolynomial(Func<double, double> function, double from, double to)
    {
        (centre, scale) = ((from + to) / 2, 2 / (to - from));
        var chebyshev = new double[Terms];
        for (int node = 0; node < Terms; node++)
        {
            double angle = Math.PI * (node + 0.5) / Terms, value = function(centre + Math.Cos(angle) / scale);
            for (int k = 0; k < Terms; k++)
            {
                chebyshev[k] += (k == 0 ? 1.0 : 2.0) / Terms * value * Math.Cos(k * angle);
            }
        }

        // To powers by Tₖ₊₁ = 2 s Tₖ − Tₖ₋₁, which is safe because the series falls faster than those grow.
        double[] previous = new double[Terms], current = new double[Terms];
        previous[1] = current[0] = 1;
        foreach (double weight in chebyshev)
        {
            for (int k = 0; k < Terms; k++)
            {
                coefficients[k] += weight * current[k];
                previous[k] = (k > 0 ? 2 * current[k - 1] : 0) - previous[k];
            }

            (previous, current) = (current, previous);
        }
    }

    /// <summary>Horner's rule in s⁴, as four chains that the processor can run side by side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> At(Vector<double> x)
    {
        Vector<double> s = (x - new Vector<double>(centre)) * scale, square = s * s, fourth = square * square;
        ReadOnlySpan<double> c = coefficients.AsSpan(0, Terms);
        Vector<double> low = Vector.MultiplyAddEstimate(Chain(c, 1, fourth), s, Chain(c, 0, fourth));
        Vector<double> high = Vector.MultiplyAddEstimate(Chain(c, 3, fourth), s, Chain(c, 2, fourth));
        return Vector.MultiplyAddEstimate(high, square, low);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Chain(ReadOnlySpan<double> c, int k, Vector<double> fourth)
    {
        Vector<double> sum = Vector.MultiplyAddEstimate(new Vector<double>(c[k + 16]), fourth, new(c[k + 12]));
        sum = Vector.MultiplyAddEstimate(Vector.MultiplyAddEstimate(sum, fourth, new(c[k + 8])), fourth, new(c[k + 4]));
        return Vector.MultiplyAddEstimate(sum, fourth, new(c[k]));
    }
}
