namespace Wick.Numeric.Corrections;

/// <summary>
/// The two contractions to which every three-vertex Wick diagram reduces. Generated code says which diagrams there
/// are and what each weighs; an implementation holds κ and ρ, and adds each diagram to its sums.
/// </summary>
/// <remarks>
/// A vertex carries the standardized cumulant whose order is its degree. Powers of ρ are element-wise.
/// </remarks>
internal interface IDiagramAlgebra
{
    /// <summary>Adds weight × Σ κ(a) κ(b) κ(c) ρ_ab^ab ρ_ac^ac, the diagram b – a – c. It costs O(N²).</summary>
    void AddChain(double weight, int ab, int ac);

    /// <summary>
    /// Adds weight × Σ κ(a) κ(b) κ(c) ρ_ab^ab ρ_ac^ac ρ_bc^bc. It costs the matrix product ρ^ab diag(κ) ρ^ac, which is
    /// symmetric, and half the work, when <paramref name="ab"/> equals <paramref name="ac"/>.
    /// </summary>
    void AddTriangle(double weight, int ab, int ac, int bc);
}
