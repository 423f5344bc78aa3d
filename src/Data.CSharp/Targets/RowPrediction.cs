using Wick.Numeric;

namespace Wick.Data;

/// <summary>The prediction for one row of a table.</summary>
public sealed record RowPrediction
{
    internal RowPrediction()
    {
    }

    /// <summary>The row's place in its table, from 0.</summary>
    public int Row { get; internal init; }

    /// <summary>The latent function there; null for a multinomial model, which has one for each class.</summary>
    public Prediction? Latent { get; internal init; }

    /// <summary>
    /// The mean of y and its 95% interval, if the factor is a distribution of y. Two classes count as 0 and 1, and
    /// levels that are words as their places from 0.
    /// </summary>
    public Response? Response { get; internal init; }

    /// <summary>
    /// For classes and levels, the probability of each, in the order of <see cref="Forecast.Levels"/>.
    /// </summary>
    public IReadOnlyList<double>? Probabilities { get; internal init; }

    /// <summary>For a time, the probability of outlasting each of <see cref="Forecast.SurvivalTimes"/>.</summary>
    public IReadOnlyList<double>? Survival { get; internal init; }

    /// <summary>For two classes, the probability of the positive one.</summary>
    public double? Probability { get; internal init; }

    /// <summary>For classes and levels, the likeliest.</summary>
    public string? Label { get; internal init; }

    /// <summary>With two predictors, each solution as a mixture over the values of the parameter.</summary>
    internal (double LogWeight, Prediction Latent, double Value)[][]? Nodes { get; init; }

    internal ClassPrediction? Classes { get; init; }

    /// <summary>The latent value in each solution of the fit; null if only <see cref="Latent"/> is known.</summary>
    internal Prediction[]? Parts { get; init; }

    /// <summary>The solutions' shares, if they are not the fit's own.</summary>
    internal double[]? Shares { get; init; }
}
