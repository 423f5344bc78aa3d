using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians.LowRank;

/// <summary>A prior with K = F Fᵀ + diag(λ) for F of r columns. A sweep costs O(N r²).</summary>
/// <param name="root">F.</param>
/// <param name="mean">The prior mean.</param>
/// <param name="covariance">Gives K as the caller has it, should it be needed in full; from F by default.</param>
/// <param name="leftover">λ, each variable's independent variance; none by default.</param>
internal sealed class LowRankPrior(
    Block<double> root, double[] mean, Func<Block<double>>? covariance = null, double[]? leftover = null)
    : GaussianPart(mean)
{
    /// <summary>Vectors of length N that a corrected solve holds at its peak, besides F and G.</summary>
    private const int VectorsHeld = 100;

    public override double[] PriorVariance { get; } = Variances(root, leftover);

    public override double SweepOperations => Size * (2.0 * root.Columns + 20) * (root.Columns + 1);

    public override bool SuitsNewtonSteps => false;

    public override double Resolution => PivotedCholesky.Resolution(root.Columns);

    /// <summary>The highest rank at which this form is the quicker for a problem of this size.</summary>
    public static int HighestRank(int size) => size < 8 ? size - 1 : size / 3;

    /// <summary>Refuses a solve of this size and rank that cannot fit in memory.</summary>
    public static void RequireMemory(int size, int rank)
    {
        string whoNeeds = $"{size} variables of rank {rank} need";
        Hardware.RequireBytes(sizeof(double) * (2.0 * rank + VectorsHeld) * size, whoNeeds);
        if ((size + 16.0) * rank > Array.MaxLength)
        {
            throw new WickException($"{whoNeeds} more entries than an array can hold.");
        }
    }

    public override Workspace NewWorkspace() => new LowRankWorkspace(this, root, leftover);

    public override void RequireMemory(InferenceOptions options)
    {
        if (options.FullCovariance)
        {
            base.RequireMemory(options);
        }

        RequireMemory(Size, root.Columns);
    }

    public override Block<double>? Covariance()
    {
        if (Size > LargestInFull)
        {
            return null;
        }

        Hardware.RequireMemory(Size);
        if (covariance is not null)
        {
            return covariance();
        }

        var full = Block<double>.Create(Size, Size);
        Product.Multiply(full, root, root.Transposed, shape: Shape.LowerC);
        Product.Mirror(full);
        for (int i = 0; i < leftover?.Length; i++)
        {
            full[i, i] += leftover[i];
        }

        return full;
    }

    public override Block<double>? Root(int highestRank, CancellationToken cancellationToken) =>
        leftover is null ? (root.Columns <= highestRank ? root : null)
        : root.Columns <= highestRank ? base.Root(highestRank, cancellationToken)
        : null;

    private static double[] Variances(Block<double> root, double[]? leftover)
    {
        double[] variances = leftover is null ? new double[root.Rows] : [.. leftover];
        Vectors.AddSquares(variances, root, 1);
        return variances;
    }
}
