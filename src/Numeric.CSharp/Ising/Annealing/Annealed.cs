using Wick.Numeric.Dense;
using Wick.Numeric.Ising.Estimates;
using Wick.Numeric.Sampling;
using Wick.Numeric.Special;

namespace Wick.Numeric.Ising.Annealing;

/// <summary>Pools several slowly cooled populations. Their answer owes nothing to EP.</summary>
internal static class Annealed
{
    public const int Runs = 8;

    /// <param name="pilot">A quick run, whose steps the others follow.</param>
    /// <param name="slowness">The number of sweeps for each of those steps.</param>
    /// <param name="seed">The seed of the runs.</param>
    /// <param name="progress">Receives the share that is done.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static RandomEstimate Of(
        Population pilot,
        int slowness,
        int seed,
        IProgress<InferenceProgress>? progress,
        CancellationToken cancellationToken)
    {
        Action<long> report = Replicates.Counter(progress, "annealing", Runs * pilot.Steps);
        Population[] runs = Replicates.Run(
            Runs, new(seed), Runs * pilot.Work * slowness,
            (_, own) => pilot.Repeat(own, slowness, report, cancellationToken));
        var pooled = new Mixture(runs.Select(run => run.LogZ));
        double centre = runs.Average(run => run.LogZ);
        double variance = Runs * Math.Pow(Replicates.StandardError(Runs, k => runs[k].LogZ - centre), 2);
        double standardError = Math.Max(Math.Sqrt(variance / Runs), pooled.StandardError(k => runs[k].StandardError));
        double[] mean = pooled.Average(k => runs[k].Mean);
        double[] ofStates =
            [.. mean.Select((_, i) => pooled.Average(k => Vectors.Sum(runs[k].Row(i)) / Population.Size))];
        return new RandomEstimate(pooled.LogTotal - Math.Log(Runs), standardError, mean)
        {
            // Runs that disagree by more than 1 each miss modes, and then their mean is too low by about their scatter.
            Bias = Math.Min(variance / 2, RandomEstimate.StandardErrorsInEstimate * Math.Sqrt(variance)),
            NoiseOfMeans = pooled.NoiseOfAverage(k => runs[k].Mean, _ => 1) * Runs / (Runs - 1),
            Covariance = (i, j) => pooled.Average(k => runs[k].Product(i, j)) - ofStates[i] * ofStates[j],
        };
    }
}
