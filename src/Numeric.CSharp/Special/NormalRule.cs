namespace Wick.Numeric.Special;

/// <summary>A Gauss–Hermite rule for the standard normal.</summary>
internal sealed class NormalRule
{
    /// <summary>Well below the gap between two nodes of any rule here.</summary>
    private const double ScanStep = 0.05;

    private static readonly NormalRule[] Rules = [new(6), new(10), new(16), new(24), new(40)];

    private NormalRule(int count)
    {
        List<double> nodes = [];
        for (double from = -2 * Math.Sqrt(count); nodes.Count < count; from += ScanStep)
        {
            if (Hermite(count, from) < 0 != Hermite(count, from + ScanStep) < 0)
            {
                double x = from + ScanStep / 2;
                for (int iteration = 0; iteration < 6; iteration++)
                {
                    x -= Hermite(count, x) / (Math.Sqrt(count) * Hermite(count - 1, x));
                }

                nodes.Add(x);
            }
        }

        Nodes = [.. nodes];
        LogWeights = Array.ConvertAll(Nodes, x => -Math.Log(count * Math.Pow(Hermite(count - 1, x), 2)));
    }

    public double[] Nodes { get; }

    public double[] LogWeights { get; }

    /// <summary>A rule for a function that bends over about a unit, of a variable with this sd.</summary>
    /// <param name="sd">The sd.</param>
    /// <param name="isFiner">Whether to take the next larger rule, as high moments need.</param>
    public static NormalRule For(double sd, bool isFiner) =>
        Rules[(sd < 0.08 ? 0 : sd < 0.25 ? 1 : sd < 0.5 ? 2 : 3) + (isFiner ? 1 : 0)];

    /// <summary>The polynomial that is orthonormal under the standard normal.</summary>
    private static double Hermite(int degree, double x)
    {
        double previous = 0, value = 1;
        for (int n = 0; n < degree; n++)
        {
            (previous, value) = (value, (x * value - Math.Sqrt(n) * previous) / Math.Sqrt(n + 1));
        }

        return value;
    }
}
