using Wick.Numeric.Generated;

namespace Wick.Numeric.Special;

/// <summary>The distribution of finitely many points with weights: a discrete factor, or a quadrature rule.</summary>
internal static class WeightedPoints
{
    /// <summary>
    /// Fills in the cumulants of orders 1, 2, …, from moments about the mean, and returns the total weight.
    /// </summary>
    public static double Describe(ReadOnlySpan<double> points, ReadOnlySpan<double> weights, Span<double> cumulants)
    {
        double total = 0, mean = 0;
        for (int i = 0; i < points.Length; i++)
        {
            total += weights[i];
            mean += weights[i] * points[i];
        }

        mean /= total;
        Span<double> moments = stackalloc double[cumulants.Length + 1];
        for (int i = 0; i < points.Length; i++)
        {
            double term = weights[i], deviation = points[i] - mean;
            for (int k = 1; k < moments.Length; k++)
            {
                term *= deviation;
                moments[k] += term;
            }
        }

        foreach (ref double moment in moments)
        {
            moment /= total;
        }

        MomentsToCumulants.Single(moments, cumulants);
        if (!cumulants.IsEmpty)
        {
            cumulants[0] += mean;
        }

        return total;
    }

    /// <summary>
    /// The log of the sum of some weights, and the one that a uniform number picks. The logs are lost.
    /// </summary>
    public static (double LogTotal, int Chosen) Choose(Span<double> logs, double uniform)
    {
        double highest = double.MinValue, sum = 0;
        foreach (double value in logs)
        {
            highest = Math.Max(highest, value);
        }

        foreach (ref double value in logs)
        {
            value = sum += Math.Exp(value - highest);
        }

        int chosen = 0;
        while (chosen < logs.Length - 1 && logs[chosen] <= sum * uniform)
        {
            chosen++;
        }

        return (highest + Math.Log(sum), chosen);
    }

    /// <summary>Turns the cumulants of u into those of origin + unit × u.</summary>
    public static void Rescale(Span<double> cumulants, double origin, double unit)
    {
        double power = 1;
        foreach (ref double cumulant in cumulants)
        {
            power *= unit;
            cumulant = cumulant == 0 ? 0 : cumulant * power;
        }

        if (!cumulants.IsEmpty)
        {
            cumulants[0] += origin;
        }
    }
}
