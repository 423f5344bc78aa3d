namespace Wick.Numeric;

/// <summary>The derivatives of log P, each in the shape of the argument that it belongs to.</summary>
public sealed record BoxGradient
{
    internal BoxGradient()
    {
    }

    /// <summary>In the mean.</summary>
    public IReadOnlyList<double> Mean { get; internal init; } = [];

    /// <summary>In the lower limits; 0 where there is none.</summary>
    public IReadOnlyList<double> Lower { get; internal init; } = [];

    /// <summary>In the upper limits; 0 where there is none.</summary>
    public IReadOnlyList<double> Upper { get; internal init; } = [];

    /// <summary>The rows of the symmetric G with d log P = Σᵢⱼ Gᵢⱼ dKᵢⱼ, for the covariance K.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Covariance { get; internal init; } = [];
}
