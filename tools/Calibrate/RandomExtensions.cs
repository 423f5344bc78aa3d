using MathNet.Numerics.Distributions;

namespace Wick.Calibrate;

internal static class RandomExtensions
{
    public static double Uniform(this Random random, double from, double to) =>
        from + (to - from) * random.NextDouble();

    public static double LogUniform(this Random random, double from, double to) =>
        from * Math.Pow(to / from, random.NextDouble());

    public static double[] Normals(this Random random, int count, double mean, double deviation) =>
        [.. Normal.Samples(random, mean, deviation).Take(count)];
}
