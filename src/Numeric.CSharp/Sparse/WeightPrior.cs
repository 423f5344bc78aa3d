namespace Wick.Numeric.Sparse;

/// <summary>
/// The prior of weights that are tied to each other. Those in some row of G have the precision Gᵀ G, and all others are
/// independent standard normals.
/// </summary>
/// <param name="Rows">G.</param>
/// <param name="ZeroSums">Sets of weights that sum to zero. G leaves the common level of each set free.</param>
internal sealed record WeightPrior(SparseRows Rows, int[][] ZeroSums)
{
    /// <summary>The prior's precision besides Gᵀ G: 1 for an independent weight, and 0 for a tied one.</summary>
    public double[] Diagonal()
    {
        double[] diagonal = [.. Enumerable.Repeat(1.0, Rows.Width)];
        Array.ForEach(Rows.Columns.Entries, tied => diagonal[tied] = 0);
        return diagonal;
    }

    /// <summary>zᵀ P₀ z, for the prior's precision P₀.</summary>
    public double Energy(double[] weights) =>
        Diagonal().Select((own, j) => own * weights[j] * weights[j]).Sum()
        + Enumerable.Range(0, Rows.Count).Sum(row => Math.Pow(Rows.Dot(row, weights), 2));

    /// <summary>The same prior with each weight moved to its place, among as many as there are now.</summary>
    public WeightPrior Rearranged(int[] places, int width) => new(
        Rows.Rearranged(places) with { Width = width },
        Array.ConvertAll(ZeroSums, set => Array.ConvertAll(set, weight => places[weight])));
}
