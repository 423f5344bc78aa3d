using Wick.Numeric.Dense;
using Wick.Numeric.Ising.Estimates;
using Wick.Numeric.Ising.Systems;

namespace Wick.Numeric.Ising.Annealing;

/// <summary>
/// The pooled answer of several slowly cooled populations, for models that are too frustrated for EP.
/// </summary>
/// <param name="LogZ">The log of their mean Z.</param>
/// <param name="Mean">The means, with each population weighted by its Z.</param>
/// <param name="Error">The estimated error of log Z.</param>
internal sealed record Annealed(double LogZ, double[] Mean, double Error)
{
    private const int Runs = 8;

    public static Annealed Of(
        SpinSystem system, int seed, IProgress<InferenceProgress>? progress, CancellationToken cancellationToken)
    {
        var random = new Random(seed);
        var runs = new Population[Runs];
        int[] seeds = [.. runs.Select(_ => random.Next())];
        int done = 0, slowness = system.Count <= 600 ? 3 : 1;
        Workers.For(Runs, 1e6 * system.Count, k =>
        {
            runs[k] = new Population(system, seeds[k], null, cancellationToken, slowness);
            int step = Interlocked.Increment(ref done);
            progress?.Report(new InferenceProgress("annealing", step, (double)step / Runs));
        });

        // Populations that disagree by more than 1 are each missing modes, and then their mean is too low by about
        // their scatter.
        var pooled = new Mixture(runs.Select(run => run.LogZ));
        double centre = runs.Average(run => run.LogZ);
        double variance = runs.Sum(run => Math.Pow(run.LogZ - centre, 2)) / (Runs - 1);
        double standardError = Math.Max(Math.Sqrt(variance / Runs), pooled.StandardError(k => runs[k].StandardError));
        double error = 3 * standardError + Math.Min(variance / 2, 3 * Math.Sqrt(variance));
        return new(pooled.LogTotal - Math.Log(Runs), pooled.Average(k => runs[k].Mean), error);
    }
}
