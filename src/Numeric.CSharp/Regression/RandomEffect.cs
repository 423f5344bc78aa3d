namespace Wick.Numeric;

/// <summary>One effect for each level of a group. They are independent, and normal about zero with one sd.</summary>
/// <param name="Name">What notes call it.</param>
/// <param name="Levels">Each row's level, from 0. In rows that are to be predicted, −1 is a new level.</param>
/// <param name="LevelCount">The number of levels.</param>
public sealed record RandomEffect(string Name, IReadOnlyList<int> Levels, int LevelCount)
{
    /// <summary>What the effect is multiplied by in each row, if it is a slope.</summary>
    public IReadOnlyList<double>? Slopes { get; init; }

    /// <summary>The sd of the effects; null to learn it.</summary>
    public double? Sd { get; init; }
}
