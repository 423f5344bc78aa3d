namespace Wick.Numeric;

/// <summary>The best estimates for the weights w of a model whose variables are A w, for a design A.</summary>
public sealed record WeightMoments
{
    internal WeightMoments()
    {
    }

    /// <summary>The mean of each weight.</summary>
    public IReadOnlyList<double> Mean { get; internal init; } = [];

    /// <summary>The variance of each weight.</summary>
    public IReadOnlyList<double> Variance { get; internal init; } = [];

    /// <summary>The rows of their covariance, with <see cref="InferenceOptions.FullCovariance"/>.</summary>
    public IReadOnlyList<IReadOnlyList<double>>? Covariance { get; internal init; }
}
