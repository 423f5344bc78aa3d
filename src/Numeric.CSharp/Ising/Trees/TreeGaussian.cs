using System.Numerics.Tensors;
using Wick.Numeric.Dense;

namespace Wick.Numeric.Ising.Trees;

/// <summary>The Gaussian q in a tree's coordinates δx = Lε: its precision, and the covariances that follow.</summary>
/// <remarks>
/// The precision is P = I − E, where E = Lᵀ(J_off + T)L. The sites T are zero off the tree, and are stored as their
/// diagonal, then their entry for each node and that node's parent.
/// </remarks>
internal sealed class TreeGaussian(TreeDistribution start, CancellationToken cancellationToken)
{
    private readonly int count = start.Model.Count;
    private readonly int[] parents = start.Model.Forest.Parents;
    private readonly Block<double> factor = Square(start.Model.Count);
    private TreeDistribution tree = start;

    /// <summary>E.</summary>
    public Block<double> Excess { get; } = Square(start.Model.Count);

    /// <summary>The covariance of ε, which is P⁻¹.</summary>
    public Block<double> Whitened { get; } = Square(start.Model.Count);

    /// <summary>The covariance of ε, in rows, with x, in columns.</summary>
    public Block<double> Cross { get; } = Square(start.Model.Count);

    /// <summary>The covariance of x.</summary>
    public Block<double> Covariance { get; } = Square(start.Model.Count);

    /// <summary>⟨εᵢ uⱼ⟩, where uⱼ is the standardized parent of node j.</summary>
    public double ParentCovariance(int i, int j) => Cross[i, parents[j]] / tree.Deviation[parents[j]];

    /// <summary>Forms E. Multiplying by L passes each node's share up to its parent, so this is O(N²).</summary>
    public void FormExcess(TreeDistribution target, double[] sites)
    {
        cancellationToken.ThrowIfCancellationRequested();
        tree = target;
        Block<double> couplings = factor;
        Array.Clear(couplings.Data);
        foreach ((int first, int second, double coupling) in tree.Model.OffTree.Bonds)
        {
            couplings[first, second] = couplings[second, first] = coupling;
        }

        for (int node = 0; node < count; node++)
        {
            couplings[node, node] = sites[node];
            if (parents[node] != Forest.None)
            {
                couplings[node, parents[node]] = couplings[parents[node], node] = sites[count + node];
            }
        }

        tree.MultiplyByL(couplings);
        couplings.Transposed.CopyTo(Excess);
        tree.MultiplyByL(Excess);
    }

    /// <summary>Factors P, and returns log det P; −∞ unless P is positive definite.</summary>
    public double Factor() => TryFactor(Excess) ? 2 * Cholesky.HalfLogDeterminant(factor) : double.NegativeInfinity;

    /// <summary>The upper triangular U with P = U Uᵀ, or zeros if there is none.</summary>
    public Block<double> UpperFactor() => TryFactor(Excess.Reversed) ? factor.Reversed : Square(count);

    /// <summary>Forms the three covariances, after <see cref="Factor"/>.</summary>
    public void Invert()
    {
        Triangular.Invert(factor, cancellationToken: cancellationToken);
        Triangular.Gram(factor, Whitened);
        Product.Mirror(Whitened);
        tree.MultiplyByLTransposed(Whitened, Cross);
        Cross.Transposed.CopyTo(Covariance);
        tree.MultiplyByLTransposed(Covariance, Covariance);
    }

    /// <summary>The transpose of <see cref="Cross"/>, in the room that the factor had.</summary>
    public Block<double> TransposeCross()
    {
        Cross.Transposed.CopyTo(factor);
        return factor;
    }

    private static Block<double> Square(int size) => Block<double>.Create(size, size);

    private bool TryFactor(Block<double> excess)
    {
        excess.CopyTo(factor);
        TensorPrimitives.Negate<double>(factor.Data, factor.Data);
        for (int j = 0; j < count; j++)
        {
            factor[j, j] += 1;
        }

        return Cholesky.TryFactor(factor, cancellationToken);
    }
}
