namespace Wick.Numeric;

/// <summary>What a factor's parameter is for.</summary>
public enum ParameterRole
{
    /// <summary>None of the others, such as a shape or a threshold.</summary>
    Free,

    /// <summary>y, which a table's target fills.</summary>
    Observation,

    /// <summary>The scale of the noise.</summary>
    Scale,

    /// <summary>Something known about a row, such as an exposure or a limit.</summary>
    Data,

    /// <summary>The least value that y takes: the lowest level, or a limit of censoring.</summary>
    Lowest,

    /// <summary>The greatest value that y takes: the highest level, a limit of censoring, or the trials.</summary>
    Highest,

    /// <summary>Says how a row's y was censored. At its default y was seen, and that is what is predicted.</summary>
    Censoring,
}

/// <summary>A parameter of a <see cref="FactorKind"/>. Conditions that involve others are not shown here.</summary>
/// <param name="name">Its name in the factor file.</param>
/// <param name="role">What it is for.</param>
public sealed class KindParameter(string name, ParameterRole role)
{
    /// <summary>Its name in the factor file.</summary>
    public string Name => name;

    /// <summary>What it is for.</summary>
    public ParameterRole Role => role;

    /// <summary>Its default, or null if it must be given.</summary>
    public double? Default { get; init; }

    /// <summary>The lower end of its range.</summary>
    public double Lower { get; init; } = double.NegativeInfinity;

    /// <summary>The upper end of its range.</summary>
    public double Upper { get; init; } = double.PositiveInfinity;

    /// <summary>Whether <see cref="Lower"/> itself is outside the range.</summary>
    public bool ExcludesLower { get; init; }

    /// <summary>Whether <see cref="Upper"/> itself is outside the range.</summary>
    public bool ExcludesUpper { get; init; }

    /// <summary>The only values that it may take; empty if it is not limited to a list.</summary>
    public IReadOnlyList<double> Choices { get; init; } = [];

    /// <summary>Whether its file says that a regression learns it unless it is given.</summary>
    public bool IsLearnedByDefault { get; init; }

    /// <summary>Whether it is continuous, and belongs to the model rather than to the data.</summary>
    public bool CanBeLearned => HasGradient && role != ParameterRole.Data;

    /// <summary>Whether a factor gives the derivative of log Z in it.</summary>
    public bool HasGradient =>
        Choices.Count == 0 && role is ParameterRole.Free or ParameterRole.Scale or ParameterRole.Data;

    /// <summary>Whether a value is within the range and among the choices.</summary>
    public bool Admits(double value) =>
        (ExcludesLower ? value > Lower : value >= Lower) && (ExcludesUpper ? value < Upper : value <= Upper)
        && (Choices.Count == 0 || Choices.Contains(value));
}
