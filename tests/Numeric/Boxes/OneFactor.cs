using MathNet.Numerics.Distributions;
using static Wick.Numeric.Tests.Problems;

namespace Wick.Numeric.Tests.Boxes;

/// <summary>
/// A box on x = loading × z + noise of unit total variance, over a χ scale for a t. Given z and the scale the variables
/// are independent, so its exact values are sums over a fine grid.
/// </summary>
internal sealed record OneFactor(double[] Loading, double[] Lower, double[] Upper, double Df = Infinity)
{
    public int Size => Loading.Length;

    public double[,] Covariance => Square(Size, (i, j) => i == j ? 1 : Loading[i] * Loading[j]);

    public GaussianBox Box => new(Covariance, Lower, Upper) { DegreesOfFreedom = Df };

    public double Complement => Slices().Sum(slice => slice.Weight * OneMinusExp(slice.LogInside));

    public double LogP => Math.Log(Slices().Sum(slice => slice.Weight * Math.Exp(slice.LogInside)));

    public static OneFactor Equal(int size, double correlation, double lower, double upper, double df = Infinity) =>
        new(Repeat(Math.Sqrt(correlation), size), Repeat(lower, size), Repeat(upper, size), df);

    public static OneFactor Mixed(int size, int seed, double df = Infinity)
    {
        var random = new Random(seed);
        double[] Draw(double from, double to) =>
            [.. Repeat(0, size).Select(_ => from + (to - from) * random.NextDouble())];
        return new(Draw(0.2, 0.9), Draw(-2, 0), [.. Draw(0.5, 2.5).Select((x, i) => i % 2 == 0 ? x : Infinity)], df);
    }

    /// <summary>The mean of variable i inside the box, and its covariance with variable j.</summary>
    public (double Mean, double Covariance) Moments(int i, int j)
    {
        double mass = 0, first = 0, other = 0, product = 0;
        foreach (Slice slice in Slices().Where(slice => slice.Weight * Math.Exp(slice.LogInside) > 0))
        {
            double weight = slice.Weight * Math.Exp(slice.LogInside);
            var ((a, variance), (b, _)) = (Given(slice, i), Given(slice, j));
            (mass, first, other) = (mass + weight, first + weight * a, other + weight * b);
            product += weight * (a * b + (i == j ? variance : 0));
        }

        return (first / mass, product / mass - first / mass * (other / mass));
    }

    private static double OneMinusExp(double log) => log > -1e-6 ? -log - log * log / 2 : 1 - Math.Exp(log);

    private static double LogMass(double a, double b) => Phi(a) + Phi(-b) is < 1e-6 and var outside
        ? -outside - outside * outside / 2
        : Math.Log(a > 0 ? Phi(-a) - Phi(-b) : Phi(b) - Phi(a));

    private (double A, double B, double Spread) Standardized(double z, double scale, int i)
    {
        double spread = Math.Sqrt(1 - Loading[i] * Loading[i]);
        return ((scale * Lower[i] - Loading[i] * z) / spread, (scale * Upper[i] - Loading[i] * z) / spread, spread);
    }

    private (double Mean, double Variance) Given(Slice slice, int i)
    {
        var (a, b, spread) = Standardized(slice.Z, slice.Scale, i);
        double mass = Math.Exp(LogMass(a, b)), atA = Normal.PDF(0, 1, a) / mass, atB = Normal.PDF(0, 1, b) / mass;
        double variance = 1 + (atA > 0 ? a * atA : 0) - (atB > 0 ? b * atB : 0) - Math.Pow(atA - atB, 2);
        double mean = Loading[i] * slice.Z + spread * (atA - atB);
        return (mean / slice.Scale, variance * Math.Pow(spread / slice.Scale, 2));
    }

    private IEnumerable<Slice> Slices()
    {
        bool isGaussian = double.IsInfinity(Df);
        double step = isGaussian ? 0.04 : 0.15, reach = isGaussian ? 39 : 7.5;
        (double Scale, double Weight)[] scales = isGaussian ? [(1, 1)] :
            [.. Enumerable.Range(-50, 65).Select(k => Math.Exp(0.15 * k))
                .Select(s => (s, 0.3 * Df * s * s * ChiSquared.PDF(Df, Df * s * s)))];
        foreach (var (scale, weight) in scales)
        {
            for (double z = -reach; z < reach; z += step)
            {
                double logInside = 0;
                for (int i = 0; i < Size; i++)
                {
                    var (a, b, _) = Standardized(z, scale, i);
                    logInside += LogMass(a, b);
                }

                yield return new Slice(z, scale, weight * step * Normal.PDF(0, 1, z), logInside);
            }
        }
    }

    private readonly record struct Slice(double Z, double Scale, double Weight, double LogInside);
}
