namespace Wick.Numeric;

/// <summary>What a factor's parameter y is.</summary>
public enum ObservationType
{
    /// <summary>The factor has no y.</summary>
    None,

    /// <summary>A number of which nothing more is known.</summary>
    Unknown,

    /// <summary>One of two labels: 1, and either −1 or 0.</summary>
    Label,

    /// <summary>One of 0, 1, 2, ….</summary>
    Count,

    /// <summary>One of some ordered levels, which are consecutive whole numbers.</summary>
    Level,

    /// <summary>A real number.</summary>
    Real,
}
