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

    /// <summary>The latent function there.</summary>
    public Prediction Latent { get; internal init; }

    /// <summary>For classes, the probability of the positive one.</summary>
    public double? Probability { get; internal init; }

    /// <summary>For classes, the likelier one.</summary>
    public string? Label { get; internal init; }
}
