namespace Wick.Numeric;

/// <summary>Which groups of spins EP treats exactly.</summary>
public enum IsingStructure
{
    /// <summary>
    /// Fixes the spins that matter most in every way, solves each branch on a tree of its own, and adds them.
    /// </summary>
    Auto,

    /// <summary>Single spins.</summary>
    Factorized,

    /// <summary>Disjoint pairs of spins.</summary>
    Pairs,

    /// <summary>The edges of a spanning tree, or of a forest.</summary>
    Tree,
}
