namespace Wick.Numeric.Special;

/// <summary>
/// The B-splines of a degree on some knots. Beyond either end, the last polynomial piece is carried on.
/// </summary>
/// <param name="breaks">The knots in rising order, with each end once.</param>
/// <param name="degree">The degree of the pieces.</param>
internal sealed class BSpline(double[] breaks, int degree)
{
    private readonly double[] knots =
        [.. Enumerable.Repeat(breaks[0], degree), .. breaks, .. Enumerable.Repeat(breaks[^1], degree)];

    public int Count => breaks.Length + degree - 1;

    public double Lower => breaks[0];

    public double Upper => breaks[^1];

    /// <summary>Every spline's value, or one of its derivatives, by the recurrence of Cox and de Boor.</summary>
    public double[] At(double x, int derivative = 0)
    {
        int piece = degree;
        while (piece < Count - 1 && knots[piece + 1] <= x)
        {
            piece++;
        }

        // Spline j of one degree feeds splines j − 1 and j of the next.
        double[] values = new double[Count];
        values[piece] = 1;
        for (int d = 1; d <= degree; d++)
        {
            bool differentiates = d > degree - derivative;
            for (int j = piece - d + 1; j <= piece; j++)
            {
                double share = values[j] / (knots[j + d] - knots[j]);
                values[j - 1] += share * (differentiates ? -d : knots[j + d] - x);
                values[j] = share * (differentiates ? d : x - knots[j]);
            }
        }

        return values;
    }
}
