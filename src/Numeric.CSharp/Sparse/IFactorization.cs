namespace Wick.Numeric.Sparse;

/// <summary>What is found once from where a design has entries: an order of the weights, and what it costs.</summary>
internal interface IFactorPattern
{
    /// <summary>The place in this order of each weight as it was given.</summary>
    int[] Places { get; }

    /// <summary>The time of a factorization and its inverse, in operations of a matrix product.</summary>
    double Operations { get; }

    /// <summary>The entries of the factor.</summary>
    double Entries { get; }

    /// <summary>The numbers that a corrected solve holds for its factorizations.</summary>
    double NumbersHeld { get; }

    /// <summary>
    /// Room for the factors of a design in this order, with a diagonal in place of I if one is given.
    /// </summary>
    IFactorization NewFactorization(SparseRows design, double[]? diagonal = null);
}

/// <summary>
/// The weights' precision P = I + Aᵀ T A, factored, in the order of its pattern. Rows have their entries in rising
/// order. Between two calls of <see cref="TryFactor"/> it is safe to share.
/// </summary>
internal interface IFactorization
{
    /// <summary>A.</summary>
    SparseRows Design { get; }

    double HalfLogDeterminant { get; }

    /// <summary>The same factors, if the weights fall into small independent blocks given some shared ones.</summary>
    ArrowFactor? Blocks { get; }

    /// <summary>
    /// Factors P for the diagonal T, and writes the diagonal of A P⁻¹ Aᵀ. Returns false if P is not positive definite.
    /// </summary>
    bool TryFactor(ReadOnlySpan<double> precision, double[] variances, CancellationToken cancellationToken);

    /// <summary>vector ← P⁻¹ vector.</summary>
    void Solve(double[] vector);

    /// <summary>Writes a draw from N(0, P⁻¹).</summary>
    void Draw(double[] vector, Random random);

    /// <summary>An entry of P⁻¹ that P has too.</summary>
    double Inverse(int j, int k);

    /// <summary>leftᵢ P⁻¹ rightₙ for each row i and each n in its list, in the order of the lists.</summary>
    double[] Covariances(SparseRows left, SparseRows right, IndexLists lists);

    /// <summary>The diagonal of H P⁻¹ Aᵀ W A P⁻¹ Hᵀ, for a sparse symmetric W.</summary>
    /// <param name="points">H.</param>
    /// <param name="lists">Where W has entries, for the first rows of A.</param>
    /// <param name="entry">Gives an entry of W, by its row and its place in the lists.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    double[] Quadratic(
        SparseRows points, IndexLists lists, Func<int, int, double> entry, CancellationToken cancellationToken);
}
