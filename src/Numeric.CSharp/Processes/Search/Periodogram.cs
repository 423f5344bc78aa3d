using Wick.Numeric.Dense;

namespace Wick.Numeric.Processes.Search;

/// <summary>
/// Finds periods in values at uneven times. The evidence has a narrow peak at each, which no climb finds.
/// </summary>
internal static class Periodogram
{
    /// <summary>Frequencies tried for each cycle across the span, so that one lies well inside every peak.</summary>
    private const int Oversampling = 6;

    /// <summary>A slower wave cannot be told from a trend.</summary>
    private const int FewestCycles = 2;

    /// <summary>The degree of the polynomial trend that is removed first.</summary>
    private const int TrendDegree = 3;

    /// <summary>The periods of the highest peaks, the highest first; none if the times are too few.</summary>
    public static double[] Peaks(double[] times, double[] values, int count)
    {
        double first = times.Min(), span = times.Max() - first;
        int mostCycles = times.Distinct().Count() / 2;
        if (mostCycles <= FewestCycles)
        {
            return [];
        }

        double[] phases = [.. times.Select(time => (time - first) / span)], rest = WithoutTrend(phases, values);
        double Cycles(int k) => FewestCycles + (double)k / Oversampling;
        var power = new double[(mostCycles - FewestCycles) * Oversampling];
        for (int k = 0; k < power.Length; k++)
        {
            double sines = 0, cosines = 0;
            for (int i = 0; i < phases.Length; i++)
            {
                var (sine, cosine) = double.SinCosPi(2 * Cycles(k) * phases[i]);
                (sines, cosines) = (sines + sine * rest[i], cosines + cosine * rest[i]);
            }

            power[k] = sines * sines + cosines * cosines;
        }

        return [.. Enumerable.Range(0, power.Length - 1)
            .Where(k => (k == 0 || power[k] > power[k - 1]) && power[k] >= power[k + 1])
            .OrderByDescending(k => power[k]).Take(count).Select(k => span / Cycles(k))];
    }

    /// <summary>Removes the powers of the phase one after another, each made orthogonal to those before.</summary>
    private static double[] WithoutTrend(double[] phases, double[] values)
    {
        double[] rest = [.. values];
        List<double[]> basis = [];
        for (int degree = 0; degree <= TrendDegree; degree++)
        {
            double[] power = [.. phases.Select(phase => Math.Pow(2 * phase - 1, degree))];
            basis.ForEach(earlier => Remove(earlier, power));
            basis.Add(power);
            Remove(power, rest);
        }

        return rest;
    }

    private static void Remove(double[] direction, double[] from) =>
        Vectors.AddScaled(from, -Vectors.Dot(direction, from) / Vectors.Dot(direction, direction), direction);
}
