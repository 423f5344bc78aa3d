using Wick.Cli.Reproduce.Contract;
using Wick.Numeric;

namespace Wick.Cli.Reproduce.Spins;

/// <summary>
/// The sign of a setting's couplings. Each value is the centre of their range, in units of the strength.
/// </summary>
internal enum Coupling
{
    Repulsive = -1,
    Mixed = 0,
    Attractive = 1,
}

/// <summary>A family of random 16-spin models, after Wainwright and Jordan (2006), as the paper uses them.</summary>
internal sealed record Setting(bool IsGrid, Coupling Coupling, double Strength)
{
    private const int Side = 4;
    private const int Spins = Side * Side;
    private const double FieldStrength = 0.25;

    public string Name =>
        FormattableString.Invariant(
            $"{(IsGrid ? "grid" : "full")} {Coupling.ToString().ToLowerInvariant()} {Strength}");

    /// <summary>Measures random models of each setting. The models depend only on the seed and their place.</summary>
    public static T[][] Measure<T>(
        IReadOnlyList<Setting> families, ExperimentSettings settings, Func<Instance, T> measure)
    {
        int models = settings.Models ?? 100, done = 0;
        var seeds = new Random(settings.Seed);
        return [.. families.Select(family =>
        {
            var random = new Random(seeds.Next());
            Instance[] instances = [.. Enumerable.Range(0, models).Select(_ => family.Draw(random))];
            return instances.AsParallel().AsOrdered().WithCancellation(settings.Token).Select(instance =>
            {
                int step = Interlocked.Increment(ref done);
                settings.Progress.Report(family.Name, step, (double)step / (models * families.Count));
                return measure(instance);
            }).ToArray();
        })];
    }

    private Instance Draw(Random random)
    {
        double Uniform() => 2 * random.NextDouble() - 1;
        double[] fields = [.. Enumerable.Range(0, Spins).Select(_ => FieldStrength * Uniform())];
        IEnumerable<(int, int, double)> edges =
            from i in Enumerable.Range(0, Spins)
            from j in Enumerable.Range(i + 1, Spins - i - 1)
            where !IsGrid || j == i + Side || (j == i + 1 && j % Side != 0)
            select (i, j, Strength * ((int)Coupling + Uniform()));
        return new Instance([.. edges], fields, random.Next());
    }
}

/// <summary>One random model, with a seed of its own for the solvers.</summary>
internal sealed record Instance((int First, int Second, double Coupling)[] Edges, double[] Fields, int Seed)
{
    public IsingModel Model { get; } = IsingModel.FromEdges(Edges, Fields);

    /// <summary>The average absolute deviation of the probabilities that the spins are up.</summary>
    public static double MarginalError(IEnumerable<double> mean, ExactSolution exact) =>
        mean.Zip(exact.Mean, (estimate, truth) => Math.Abs(estimate - truth) / 2).Average();
}
