using Wick.Numeric.Corrections;
using Wick.Numeric.Dense;
using Wick.Numeric.Sampling;

namespace Wick.Numeric.Inference;

/// <summary>Makes a result's best estimates follow a better method than the series.</summary>
internal static class BestMoments
{
    /// <summary>A sampled value is noise if it is within this many standard errors of the series'.</summary>
    private const double Significant = 1.5;

    /// <summary>
    /// The share of the way from the series' value to a sampled one that is taken: none within the sampling error, and
    /// nearly all of a clear difference. The result is never much worse than the better of the two.
    /// </summary>
    public static double ShareOfSample(double difference, double standardError) =>
        Math.Abs(difference) > Significant * standardError
            ? 1 - Math.Pow(Significant * standardError / difference, 2)
            : 0;

    public static TResult ReplacedBy<TResult>(
        this TResult result, Moments moments, double? error, EstimateMethod method)
        where TResult : InferenceResult => result with
        {
            LogZ = moments.LogMass,
            Mean = moments.Mean.AsReadOnly(),
            Variance = moments.Variance.AsReadOnly(),
            Covariance =
                moments.Covariance is { } matrix ? CovarianceRows.Scale(Standardize(matrix), moments.Variance) : null,
            ErrorEstimate = error,
            ErrorSources = method == result.Method ? result.ErrorSources : [],
            Method = method,
        };

    /// <summary>The sample's log Z, and its moments as far as they are known to differ from the result's.</summary>
    public static Moments Blend(InferenceResult result, Sample sample)
    {
        var (logMass, sampledMean, sampledVariance, sampledCovariance) = sample.Moments;
        if (!result.Converged)
        {
            return sample.Moments;
        }

        var (mean, _) = Blend(result.Mean, sampledMean, sample.MeanErrors);
        var (variance, share) = Blend(result.Variance, sampledVariance, sample.VarianceErrors);
        if (sampledCovariance is not { } sampled)
        {
            return new Moments(logMass, mean, variance);
        }

        // One share for the whole matrix keeps it positive semi-definite.
        Block<double> own = BlockOf(result.Covariance!), covariance = Block<double>.Create(own.Rows, own.Rows);
        for (int j = 0; j < own.Columns; j++)
        {
            Vectors.AddScaled(covariance.Column(j), 1 - share, own.Column(j));
            Vectors.AddScaled(covariance.Column(j), share, sampled.Column(j));
        }

        return new Moments(logMass, mean, variance, covariance);
    }

    public static Block<double> BlockOf(IReadOnlyList<IReadOnlyList<double>> symmetric) =>
        new([.. symmetric.SelectMany(row => row)], 0, symmetric.Count, symmetric.Count, 1, symmetric.Count);

    /// <summary>Each value gets at least the share that the differences together call for, which is returned.</summary>
    private static (double[] Values, double Share) Blend(
        IReadOnlyList<double> series, double[] sampled, double[] errors)
    {
        double[] differences = [.. sampled.Select((value, i) => value - series[i])];
        double score = Math.Sqrt(differences.Zip(errors, (d, e) => e > 0 ? d * d / (e * e) : 0).Average());
        double common = ShareOfSample(score, 1);

        // One value among many must stand out twice as far to count by itself.
        double Share(int i) => Math.Max(common, ShareOfSample(differences[i], 2 * errors[i]));
        return ([.. differences.Select((difference, i) => series[i] + Share(i) * difference)], common);
    }

    private static Block<double> Standardize(Block<double> covariance) => Gaussians.Posterior.Normalize(
        covariance.Clone(), Array.ConvertAll(covariance.Diagonal(), v => v > 0 ? 1 / Math.Sqrt(v) : 0), 1);
}
