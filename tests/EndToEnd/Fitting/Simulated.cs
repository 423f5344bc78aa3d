using System.Globalization;
using MathNet.Numerics.Distributions;

namespace Wick.EndToEnd.Tests.Fitting;

/// <summary>Seeded tables with one feature x, whose target depends on the function sin x.</summary>
internal static class Simulated
{
    /// <summary>A user's Gaussian noise, by its variance, under the name of the gallery's.</summary>
    public const string OwnFactor = """
        factor gaussian
        param y
        param noise > 0 = 1
        normalizer = phi((y - m) / sqrt(v + noise)) / sqrt(v + noise)
        """;

    /// <summary>Writes a table. Its columns are x, then n if it is asked for, then y.</summary>
    public static string Write(Scratch scratch, string kind, int rows, int seed, string? extra = null)
    {
        var random = new Random(seed);
        IEnumerable<string> lines = Enumerable.Range(0, rows).Select(_ =>
        {
            double x = 6 * random.NextDouble();
            int n = random.Next(1, 9);
            string y = Convert.ToString(Draw(kind, Math.Sin(x), n, random), CultureInfo.InvariantCulture)!;
            return FormattableString.Invariant($"{x:R},{(extra is null ? "" : $"{n},")}{y}");
        });
        return scratch.Write(
            $"{kind}-{seed}.csv", $"x,{(extra is null ? "" : $"{extra},")}y\n{string.Join('\n', lines)}\n");
    }

    private static object Draw(string kind, double f, int n, Random random)
    {
        double noise = Normal.Sample(random, 0, 1);
        return kind switch
        {
            "gaussian" => 100 + 20 * f + 5 * noise,
            "student-t" => 100 + 20 * f + 5 * StudentT.Sample(random, 0, 1, 4),
            "poisson" => Poisson.Sample(random, Math.Exp(4 + f)),
            "negative-binomial" => Poisson.Sample(random, Math.Exp(4 + f) * Gamma.Sample(random, 5, 5)),
            "binomial" => Binomial.Sample(random, 1 / (1 + Math.Exp(-2 * f)), n),
            "censored" => Math.Max(0, f + noise / 2),
            "labels" => 2 * f + noise > 0 ? "yes" : "no",
            "codes" => (2 * f + noise) switch { < -1 => 1, < 1.5 => 2, _ => 3 },
            _ => (2 * f + noise) switch { < -1 => "low", < 1.5 => "medium", _ => "high" },
        };
    }
}
