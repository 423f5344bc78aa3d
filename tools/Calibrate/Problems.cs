using Wick.Numeric;
using Wick.Numeric.Corrections;
using Wick.Numeric.Models;
using Wick.Numeric.Propagation;

namespace Wick.Calibrate;

/// <summary>How one answer compares with the truth.</summary>
/// <param name="Error">The error of log Z.</param>
/// <param name="Estimate">Its estimate.</param>
/// <param name="ErrorOfMeans">The mean absolute error of the means; in deviations, unless they are spins.</param>
internal readonly record struct Outcome(double Error, double Estimate, double ErrorOfMeans);

/// <summary>Problems of one kind. Each depends only on the family's name and on its own number.</summary>
internal sealed record Family<T>(string Name, Func<Random, T> Draw)
{
    public T[] Take(int count)
    {
        var seeds = new Random(Name.Aggregate(0, (hash, letter) => unchecked(31 * hash + letter)));
        Random[] randoms = [.. Enumerable.Range(0, count).Select(_ => new Random(seeds.Next()))];
        return [.. randoms.AsParallel().AsOrdered().Select(Draw)];
    }
}

/// <summary>A continuous model. EP does not depend on the constants, so it runs once.</summary>
internal sealed class LatentProblem(LatentGaussianModel model, double[,] covariance, Factor[] factors, Truth truth)
{
    private const int Draws = 2000;

    private readonly FixedPoint point = ExpectationPropagation.Solve(
        new SiteProblem(Prior.From(covariance, null).Part, factors), new InferenceOptions(), null, default);

    public Outcome Corrected(Calibration calibration)
    {
        Correction correction = Correction.Of(point, new() { Calibration = calibration }, default)
            ?? throw new InvalidOperationException("EP did not converge on a log-concave problem.");
        return new Outcome(
            truth.ErrorOf(point.LogZ + correction.LogR), correction.ErrorEstimate!.Value, ErrorOf(correction.Mean));
    }

    /// <summary>The sampler's answer, with two standard errors as its estimate.</summary>
    public Outcome Sampled(Calibration calibration)
    {
        SampledEstimate sampled = model.Solve(new() { Calibration = calibration, Samples = Draws }).Sampled!;
        return new Outcome(truth.ErrorOf(sampled.LogZ), 2 * sampled.StandardError, ErrorOf(sampled.Mean));
    }

    private double ErrorOf(IReadOnlyList<double> mean) =>
        mean.Select((value, i) => Math.Abs(value - truth.Mean[i]) / Math.Sqrt(point.Variance[i])).Average();
}

/// <summary>An Ising model with its exact log Z and means.</summary>
internal sealed record SpinProblem(IsingModel Model, double LogZ, IReadOnlyList<double> Mean)
{
    public Outcome Solved(Calibration calibration, IsingStructure structure, int effort = 1)
    {
        IsingResult result =
            Model.Solve(new() { Structure = structure, Effort = effort }, new() { Calibration = calibration });
        return new Outcome(
            Math.Abs(result.LogZ - LogZ),
            result.ErrorEstimate!.Value,
            result.Mean.Zip(Mean, (value, truth) => Math.Abs(value - truth)).Average());
    }
}
