namespace Wick.Data;

/// <summary>A fitted random effect.</summary>
public sealed record GroupEffects
{
    internal GroupEffects(string name, double sd, bool isLearned, IReadOnlyList<Coefficient> levels) =>
        (Name, Sd, IsLearned, Levels) = (name, sd, isLearned, levels);

    /// <summary>The group's name, such as "g" or "b:a", and for a slope "x|g".</summary>
    public string Name { get; }

    /// <summary>The sd of the effects' prior.</summary>
    public double Sd { get; }

    /// <summary>Whether that was learned, and not given.</summary>
    public bool IsLearned { get; }

    /// <summary>What else was learned of the effects' prior, such as a series' rho.</summary>
    public IReadOnlyDictionary<string, double> Parameters { get; internal init; } =
        System.Collections.ObjectModel.ReadOnlyDictionary<string, double>.Empty;

    /// <summary>The effect at each level, in sorted order.</summary>
    public IReadOnlyList<Coefficient> Levels { get; }
}
