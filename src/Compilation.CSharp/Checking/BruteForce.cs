using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Wick.Numeric;

namespace Wick.Compilation.Checking;

/// <summary>
/// A slow, plain way to tilt a density, which shares no rule, search or formula with Wick.Numeric: adaptive Simpson
/// quadrature from a fine grid, and the textbook recursion from moments to cumulants.
/// </summary>
internal sealed class BruteForce(Func<double, double> logT, double mean, double variance)
{
    public const int Order = 6;

    /// <summary>A piece's allowance for error, as a share of the mass. The laws ask for 1e-7 of the whole.</summary>
    private const double Tolerance = 1e-11;

    /// <summary>The allowances that pieces which cannot be split may use up together: 1e-8 of the mass.</summary>
    private const double MostUnresolved = 1000;

    /// <summary>Stops a noisy density from being split without end.</summary>
    private const int MostSamples = 500_000;

    private readonly List<(double X, double Weight)> samples = [];
    private double peak;
    private double roughMass;
    private double roughCenter;
    private double roughDeviation;

    /// <summary>The error left in pieces that could not be split, in allowances.</summary>
    private double unresolved;

    /// <summary>
    /// The points at which to start: far across the cavity, and crowding in on each place of interest.
    /// </summary>
    public static double[] Grid(double mean, double variance, double lower, double upper, IEnumerable<double> places)
    {
        double deviation = Math.Sqrt(variance);
        IEnumerable<double> offsets = Enumerable.Range(-24, 49).Select(k => k * 0.6)
            .Concat(Enumerable.Range(1, 16).SelectMany(k => new[] { Math.Pow(0.5, k), -Math.Pow(0.5, k) }));
        return
        [
            .. places.Concat([mean, lower, upper]).Where(double.IsFinite)
                .SelectMany(place => offsets, (place, offset) => place + offset * deviation)
                .Concat(Enumerable.Range(-100, 201).Select(k => mean + 2 * k * deviation))
                .Select(x => Math.Clamp(x, lower, upper)).Distinct().Order(),
        ];
    }

    /// <summary>log Z and the cumulants of a discrete variable.</summary>
    public double[] Sum(IReadOnlyList<double> values)
    {
        peak = values.Max(LogTilted);
        samples.AddRange(values.Select(x => (x, Height(x))));
        return Results();
    }

    /// <summary>log Z and the cumulants of a continuous variable.</summary>
    public double[] Integrate(double[] grid)
    {
        peak = grid.Select(LogTilted).Where(double.IsFinite).DefaultIfEmpty(0).Max();
        double[] heights = Array.ConvertAll(grid, Height);

        // The trapezoid rule gives the scales against which each piece's error is judged.
        samples.AddRange(
            grid.Select(
                (x, i) => (x, heights[i] * (grid[Math.Min(i + 1, grid.Length - 1)] - grid[Math.Max(i - 1, 0)]) / 2)));
        double[] rough = Results();
        (roughMass, roughCenter, roughDeviation) =
            (samples.Sum(sample => sample.Weight), rough[1], Math.Sqrt(rough[2]));

        samples.Clear();
        for (int i = 1; i < grid.Length; i++)
        {
            Simpson(grid[i - 1], grid[i], heights[i - 1], Height((grid[i - 1] + grid[i]) / 2), heights[i]);
        }

        return unresolved > MostUnresolved
            ? throw new AccuracyException(
                "The independent quadrature cannot resolve a pole, or the rounding, in the density.")
            : Results();
    }

    private void Simpson(double a, double b, double atA, double atMiddle, double atB)
    {
        double h = (b - a) / 4, middle = a + 2 * h, first = Height(a + h), third = Height(b - h);
        double distance = Math.Abs(middle - roughCenter) / roughDeviation;
        double allowance = Tolerance * roughMass / (1 + Math.Pow(distance, Order) / 100);

        // The second term is the error in the highest moment where the density itself is flat.
        double error = h / 3 * Math.Abs(atA - 4 * first + 6 * atMiddle - 4 * third + atB)
            + h * atMiddle * Math.Pow(h / roughDeviation / (1 + distance), Order);
        if (error > allowance && h > 1e-15 * Math.Abs(middle) + 1e-250 && samples.Count < MostSamples)
        {
            Simpson(a, middle, atA, first, atMiddle);
            Simpson(middle, b, atMiddle, third, atB);
            return;
        }

        unresolved += error > allowance ? error / allowance : 0;

        // Boole's rule, which is Simpson's extrapolated.
        double unit = 2 * h / 45;
        samples.AddRange((a, 7 * unit * atA), (a + h, 32 * unit * first), (middle, 12 * unit * atMiddle),
            (b - h, 32 * unit * third), (b, 7 * unit * atB));
    }

    private double LogTilted(double x) => logT(x) + Normal.PDFLn(mean, Math.Sqrt(variance), x);

    /// <summary>A single point at which the density is infinite or undefined has no mass.</summary>
    private double Height(double x) =>
        LogTilted(x) is < double.PositiveInfinity and var value ? Math.Exp(value - peak) : 0;

    private double[] Results()
    {
        double mass = samples.Sum(sample => sample.Weight);
        double center = samples.Sum(sample => sample.Weight * sample.X) / mass;
        var moments = new double[Order + 1];
        foreach ((double x, double weight) in samples)
        {
            double term = weight / mass;
            for (int n = 1; n <= Order; n++)
            {
                moments[n] += term *= x - center;
            }
        }

        var results = new double[Order + 1];
        for (int n = 1; n <= Order; n++)
        {
            results[n] = moments[n] - Enumerable.Range(1, n - 1)
                .Sum(k => SpecialFunctions.Binomial(n - 1, k - 1) * results[k] * moments[n - k]);
        }

        results[0] = peak + Math.Log(mass);
        results[1] += center;
        return results;
    }
}
