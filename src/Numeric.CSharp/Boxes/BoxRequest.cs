namespace Wick.Numeric;

/// <summary>What to find out about a box besides its probability and moments.</summary>
public sealed record BoxRequest
{
    /// <summary>
    /// A probability above 0 and below 1. The box's own limits are then ignored for the common one that gives it.
    /// </summary>
    public double? Quantile { get; init; }

    /// <summary>Which side that common limit is on.</summary>
    public Tails Tails { get; init; }

    /// <summary>Whether to differentiate log P.</summary>
    public bool Gradient { get; init; }

    /// <summary>The number of points to draw from inside the box.</summary>
    public int Draws { get; init; }

    internal void Validate()
    {
        if (Quantile is { } probability && !(probability > 0 && probability < 1))
        {
            throw WickException.From($"`Quantile` is {probability}, but must be a probability above 0 and below 1.");
        }

        if (Draws < 0)
        {
            throw new WickException("The number of draws cannot be negative.");
        }

        if (Tails is < Tails.Lower or > Tails.Both)
        {
            throw new WickException("`Tails` must be lower, upper or both.");
        }
    }
}
