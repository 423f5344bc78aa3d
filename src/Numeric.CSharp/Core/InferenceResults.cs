namespace Wick.Numeric;

/// <summary>Ways to make and combine results that all models share.</summary>
internal static class InferenceResults
{
    /// <summary>The error estimate of a sampled log Z, in standard errors.</summary>
    public const double StandardErrorsInEstimate = 2.5;

    /// <summary>The result for Z = 0, with the reason as its note.</summary>
    public static InferenceResult Impossible(string reason) => new()
    {
        LogZ = double.NegativeInfinity,
        LogZEP = double.NegativeInfinity,
        LogR = 0,
        Terms = new Dictionary<int, double>().AsReadOnly(),
        MeanShift = [],
        VarianceShift = [],
        Converged = true,
        ErrorEstimate = 0,
        Method = EstimateMethod.Quadrature,
        Notes = [reason],
    };

    /// <summary>
    /// Adds a sampled estimate, which becomes the best one if it is the more precise or proves the other wrong.
    /// </summary>
    public static TResult WithSample<TResult>(this TResult result, SampledEstimate sampled)
        where TResult : InferenceResult
    {
        // Without an error estimate, the correction's own size is the only guide to its precision.
        double own = result.ErrorEstimate ?? Math.Abs(result.LogR ?? double.PositiveInfinity);
        double margin = StandardErrorsInEstimate * sampled.StandardError;
        bool refuted = Math.Abs(sampled.LogZ - result.LogZ) > own + 4 * sampled.StandardError;
        return margin >= own && !refuted ? result with { Sampled = sampled } : result with
        {
            Sampled = sampled,
            LogZ = sampled.LogZ,
            Mean = sampled.Mean,
            Variance = sampled.Variance,
            Covariance = result.Covariance is { } rows ? WithVariances(rows, sampled.Variance) : null,
            ErrorEstimate = margin,
            ErrorSources = [],
            Method = EstimateMethod.Sampling,
        };
    }

    /// <summary>The covariance with the same correlations and other variances.</summary>
    private static IReadOnlyList<double>[] WithVariances(
        IReadOnlyList<IReadOnlyList<double>> rows, IReadOnlyList<double> variance)
    {
        double[] scale = [.. variance.Select((wanted, i) => rows[i][i] > 0 ? Math.Sqrt(wanted / rows[i][i]) : 0)];
        return [.. rows.Select((row, i) =>
            Array.AsReadOnly([.. row.Select((entry, j) => i == j ? variance[i] : entry * scale[i] * scale[j])]))];
    }
}
