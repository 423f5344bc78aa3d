namespace Wick.Numeric.Dense;

/// <summary>
/// Triangular structure in C = A B. The other triangle of an operand counts as zero, whatever it holds.
/// </summary>
[Flags]
internal enum Shape
{
    Full = 0,

    /// <summary>Only the lower triangle of C is computed; the rest is left as it is.</summary>
    LowerC = 1,
    LowerA = 2,
    UpperA = 4,
    LowerB = 8,
    UpperB = 16,
}
