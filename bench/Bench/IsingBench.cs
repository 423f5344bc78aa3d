using System.Text.Json;

namespace Wick.Bench;

/// <summary>How the time and memory of a sparse Ising model grow, from the file to the JSON.</summary>
internal static class IsingBench
{
    private const int Spins = 100_000;

    public static IEnumerable<Row> Trees(Workbench bench)
    {
        (double seconds, double bytes, bool right) = Measure(bench, Spins);
        double tenth = Measure(bench, Spins / 10).Seconds;
        yield return new Row(
            "Ising tree of 100,000 spins, cold command", Row.Time(seconds), $"10,000 spins, {Row.Time(tenth)}",
            seconds / tenth, 10, AtLeast: false, right);
        double matrix = sizeof(double) * (double)Spins * Spins;
        yield return new Row(
            "Peak memory of that", $"{bytes / 1e6:0} MB", "N² doubles", bytes / matrix, 0.01, AtLeast: false);
    }

    /// <summary>With no fields, each edge of a tree multiplies Z by 2 cosh J.</summary>
    private static (double Seconds, double Bytes, bool Right) Measure(Workbench bench, int spins)
    {
        var random = new Random(1);
        double[] couplings = [.. Enumerable.Range(1, spins - 1).Select(_ => 2 * random.NextDouble() - 1)];
        string path = bench.Write(
            "tree.coo", couplings.Select((j, k) => $"{random.Next(k + 1)} {k + 1} {j:R}").Prepend("# vartype=SPIN"));
        string[] call = ["ising", path, "--json"];
        (string output, double bytes) = bench.PeakMemory(call);
        double logZ = Math.Log(2) + couplings.Sum(j => Math.Log(2 * Math.Cosh(j)));
        bool right = Math.Abs(JsonElement.Parse(output).GetProperty("logZ").GetDouble() - logZ) < 1e-5;
        return (Workbench.Best(3, () => Workbench.Run(bench.Tool, call)), bytes, right);
    }
}
