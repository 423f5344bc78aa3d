namespace Wick.Numeric.Special;

/// <summary>
/// A Gauss–Legendre rule on (0, 1). It is computed here, in microseconds, so that a small problem need not load
/// MathNet.
/// </summary>
internal sealed class GaussRule
{
    public GaussRule(int count)
    {
        Nodes = new double[count];
        Weights = new double[count];
        for (int i = 0; i < count; i++)
        {
            // Newton's method on the Legendre polynomial, from the asymptotic place of its root.
            double x = -Math.Cos(Math.PI * (i + 0.75) / (count + 0.5)), slope = 0;
            for (int iteration = 0; iteration < 5; iteration++)
            {
                double value = Legendre(count, x);
                slope = count * (x * value - Legendre(count - 1, x)) / (x * x - 1);
                x -= value / slope;
            }

            Nodes[i] = (1 + x) / 2;
            Weights[i] = 1 / ((1 - x * x) * slope * slope);
        }
    }

    /// <summary>The nodes, in rising order.</summary>
    public double[] Nodes { get; }

    public double[] Weights { get; }

    /// <summary>The Legendre polynomial of a degree, on (−1, 1).</summary>
    public static double Legendre(int degree, double x)
    {
        double previous = 0, value = 1;
        for (int n = 0; n < degree; n++)
        {
            (previous, value) = (value, ((2 * n + 1) * x * value - n * previous) / (n + 1));
        }

        return value;
    }
}
