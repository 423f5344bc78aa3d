namespace Wick.Numeric;

/// <summary>What a prediction of the latent function says of y itself.</summary>
public static class PredictedResponse
{
    /// <summary>The mean of y, its 95% interval, and the probabilities of its levels if it has any.</summary>
    /// <param name="prediction">The latent function.</param>
    /// <param name="observation">What the factor observes.</param>
    /// <param name="rowValues">A value for each parameter, if the row has its own, such as an exposure.</param>
    /// <exception cref="WickException">The factor is no distribution of y, or a value is out of range.</exception>
    public static Response ToResponse(
        this Prediction prediction, Observation observation, ReadOnlySpan<double> rowValues = default)
    {
        ArgumentNullException.ThrowIfNull(observation);
        return observation.Predict(prediction.Components, rowValues);
    }

    /// <summary>The response of a y with finitely many values, each with a factor of its own.</summary>
    /// <param name="prediction">The latent function.</param>
    /// <param name="levels">The values of y, in rising order.</param>
    /// <param name="factors">The factor of each value.</param>
    /// <exception cref="WickException">The factors do not add up to 1.</exception>
    public static Response ToResponseOfLevels(
        this Prediction prediction, IReadOnlyList<double> levels, IReadOnlyList<Factor> factors) =>
        Response.OfProbabilities(levels, [.. factors.Select(factor => Math.Exp(prediction.LogPredictive(factor)))]);

    /// <summary>A cavity as a prediction, which has no correction. Its variance must be finite.</summary>
    public static Prediction ToPrediction(this LeftOut point) =>
        new() { Mean = point.Mean, MeanEP = point.Mean, Variance = point.Variance, VarianceEP = point.Variance };
}
