namespace Wick.Numeric.Tests.Ising;

/// <summary>A model as plain arrays, with its answers by brute force.</summary>
internal sealed record SpinModels((int First, int Second, double Coupling)[] Edges, double[] Fields)
{
    public static TheoryData<IsingStructure> Structures => [.. Enum.GetValues<IsingStructure>()];

    public IsingModel Model => IsingModel.FromEdges(Edges, Fields);

    /// <summary>Couplings uniform on strength × (centre ± 1).</summary>
    public static SpinModels Random(
        int count, Func<int, int, bool> joined, double centre, double strength, int seed, double field = 0.25)
    {
        var random = new Random(seed);
        IEnumerable<(int, int, double)> edges =
            from j in Enumerable.Range(0, count)
            from i in Enumerable.Range(0, j)
            where joined(i, j)
            select (i, j, strength * (centre + 2 * random.NextDouble() - 1));
        return new([.. edges], [.. Enumerable.Range(0, count).Select(_ => field * (2 * random.NextDouble() - 1))]);
    }

    public static SpinModels Full(int count, double centre, double strength, int seed) =>
        Random(count, (_, _) => true, centre, strength, seed);

    public static SpinModels Grid(int side, double centre, double strength, int seed, double field = 0.25) =>
        Random(side * side, (i, j) => j == i + side || (j == i + 1 && j % side != 0), centre, strength, seed, field);

    public static double MeanError(IEnumerable<double> mean, IEnumerable<double> truth) =>
        mean.Zip(truth, (a, b) => Math.Abs(a - b)).Average();

    public IsingResult Solve(IsingStructure structure, InferenceOptions? options = null) =>
        Model.Solve(new() { Structure = structure }, options);

    /// <summary>Sums over every state, or over those that are allowed.</summary>
    public (double LogZ, double[] Mean, Func<int, int, double> Product) Enumerate(Func<int[], bool>? allowed = null)
    {
        int[][] states = [.. Enumerable.Range(0, 1 << Fields.Length)
            .Select(bits => Fields.Select((_, i) => 2 * (bits >> i & 1) - 1).ToArray()).Where(allowed ?? (_ => true))];
        double[] logs =
            [.. states.Select(
                x => Edges.Sum(e => e.Coupling * x[e.First] * x[e.Second]) + x.Zip(Fields, (a, b) => a * b).Sum())];
        double largest = logs.Max(), logZ = largest + Math.Log(logs.Sum(log => Math.Exp(log - largest)));
        double Average(Func<int[], int> value) => states.Zip(logs, (x, log) => value(x) * Math.Exp(log - logZ)).Sum();
        return (logZ, [.. Fields.Select((_, i) => Average(x => x[i]))], (i, j) => Average(x => x[i] * x[j]));
    }
}
