using Wick.Numeric.Corrections;
using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians.Priors;
using Wick.Numeric.Propagation;

namespace Wick.Numeric;

/// <summary>What is predicted of the class at one input. Every list has an entry for each class.</summary>
public sealed class ClassPrediction
{
    private static readonly InferenceOptions Options = new();

    /// <summary>Each probability is that of an orthant: the class's noisy value beats every other's.</summary>
    /// <param name="mean">The means of the classes' latent values.</param>
    /// <param name="covariance">Their covariance.</param>
    internal ClassPrediction(double[] mean, double[,] covariance)
        : this(mean, mean.Select((_, winner) => LogOrthant(mean, covariance, winner)).ToArray())
    {
    }

    private ClassPrediction(double[] mean, double[] logs)
    {
        double largest = logs.Max(), total = largest + Math.Log(logs.Sum(log => Math.Exp(log - largest)));
        Mean = mean.AsReadOnly();
        LogProbabilities = Array.ConvertAll(logs, log => log - total).AsReadOnly();
        Probabilities = Array.ConvertAll(logs, log => Math.Exp(log - total)).AsReadOnly();
    }

    /// <summary>The probabilities, which add up to 1.</summary>
    public IReadOnlyList<double> Probabilities { get; }

    /// <summary>Their logs, which hold where a probability underflows.</summary>
    public IReadOnlyList<double> LogProbabilities { get; }

    /// <summary>The means of the latent functions, which add up to 0.</summary>
    public IReadOnlyList<double> Mean { get; }

    internal static Factor[] Steps(int count) =>
        [.. Enumerable.Repeat(new IntervalFactor(0, double.PositiveInfinity), count)];

    /// <summary>A mixture of the same point in several solutions.</summary>
    internal static ClassPrediction Mix(double[] weights, ClassPrediction[] parts) =>
        parts.Length == 1 ? parts[0] : new(
        [.. parts[0].Mean.Select((_, c) => parts.Select((part, m) => weights[m] * part.Mean[c]).Sum())],
        parts[0].Mean.Select((_, c) => parts.Index().Aggregate(double.NegativeInfinity, (sum, part) =>
            FactorMath.LogSum(sum, Math.Log(weights[part.Index]) + part.Item.LogProbabilities[c], 1))).ToArray());

    /// <summary>A mixture in which another prediction has this share.</summary>
    internal ClassPrediction Blended(double[] mean, double[] probabilities, double share) => share > 0
        ? new ClassPrediction(
            [.. Mean.Zip(mean, (own, other) => own + share * (other - own))],
            LogProbabilities.Zip(probabilities, (own, other) =>
                FactorMath.LogSum(Math.Log(1 - share) + own, Math.Log(share * other), 1)).ToArray())
        : this;

    private static double LogOrthant(double[] mean, double[,] covariance, int winner)
    {
        int[] rivals = [.. Enumerable.Range(0, mean.Length).Where(c => c != winner)];
        var margins = Block<double>.Create(rivals.Length, rivals.Length);
        foreach (var (j, d) in rivals.Index())
        {
            foreach (var (i, c) in rivals.Index())
            {
                margins[i, j] = covariance[winner, winner] + covariance[c, d]
                    - (covariance[winner, c] + covariance[winner, d]) + (i == j ? 2 : 1);
            }
        }

        var prior = new DensePrior(margins, [.. rivals.Select(c => mean[winner] - mean[c])]);
        FixedPoint point = ExpectationPropagation.Solve(
            new SiteProblem(prior, Steps(rivals.Length)), Options, null, CancellationToken.None);
        return point.LogZ + (point.Converged ? Correction.LogROf(point, Options.Orders, CancellationToken.None) : 0);
    }
}
