namespace Wick.Numeric;

/// <summary>The box that a common limit c describes.</summary>
public enum Tails
{
    /// <summary>Every x is below c.</summary>
    Lower,

    /// <summary>Every x is above c.</summary>
    Upper,

    /// <summary>Every |x| is below c.</summary>
    Both,
}
