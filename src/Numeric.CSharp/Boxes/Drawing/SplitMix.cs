namespace Wick.Numeric.Boxes.Drawing;

/// <summary>
/// Steele, Lea and Flood's generator. The framework's seeded one ties each number to two shortly before it, which would
/// show in draws that are meant to be independent.
/// </summary>
internal sealed class SplitMix(int seed, long stream) : Random(0)
{
    private const ulong GoldenRatio = 0x9E3779B97F4A7C15;

    private ulong state = Scramble(Scramble((ulong)seed) + (ulong)stream * GoldenRatio);

    /// <summary>A number strictly between 0 and 1.</summary>
    public override double NextDouble() => ((long)(Scramble(state += GoldenRatio) >> 12) + 0.5) * (1.0 / (1L << 52));

    public double NextGamma(double shape, double rate) =>
        MathNet.Numerics.Distributions.Gamma.Sample(this, shape, rate);

    public void Fill(Span<double> values)
    {
        foreach (ref double value in values)
        {
            value = NextDouble();
        }
    }

    private static ulong Scramble(ulong x)
    {
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }
}
