using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians.Priors;

/// <summary>q under a full K.</summary>
/// <param name="state">The sites and the marginals.</param>
/// <param name="factor">The factor of B.</param>
/// <param name="space">Gives the block in which C is formed.</param>
internal sealed class DensePosterior(Combination state, SignedFactor factor, Func<Block<double>> space)
    : Posterior(state)
{
    /// <summary>A variance is the difference of two numbers of the prior's size, so it is known no better.</summary>
    private const double LeastVariance = 1e-16;

    public override Extension Extend(NewPoints points)
    {
        var (inverse, order, root, _) = factor;
        Block<double> cross = points.Covariances();
        Block<double> scaled = Block<double>.Create(cross.Rows, Size);
        Block<double> whitened = Block<double>.Create(cross.Rows, Size);
        double[] offset = new double[cross.Rows], reduction = new double[cross.Rows], scale = State.InverseDeviations();
        for (int p = 0; p < Size; p++)
        {
            Vectors.AddScaled(offset, -State.Marginals.CavitySlope[p], cross.Column(p));
            Vectors.AddScaled(scaled.Column(p), root[p], cross.Column(order[p]));
        }

        Product.Multiply(whitened, scaled, inverse.Transposed, shape: Shape.UpperB);
        for (int p = 0; p < Size; p++)
        {
            Span<double> column = whitened.Column(p);
            for (int i = 0; i < column.Length; i++)
            {
                reduction[i] += factor.Sign(p) * column[i] * column[i];
                column[i] *= factor.Sign(p);
            }
        }

        Product.Multiply(scaled, whitened, inverse, shape: Shape.LowerB);
        for (int p = 0; p < Size; p++)
        {
            cross.Column(order[p]).Clear();
            Vectors.AddScaled(cross.Column(order[p]), factor.Sign(p) / root[p] * scale[order[p]], scaled.Column(p));
        }

        double[] variance = [.. points.PriorVariance.Zip(
            reduction, (prior, explained) => Math.Max(prior - explained, LeastVariance * prior))];
        Block<double> Covariance()
        {
            // K less what the sites explain, which is X diag(τσ) times the covariances with the variables.
            Block<double> among = points.Among(), pulls = points.Covariances();
            for (int p = 0; p < Size; p++)
            {
                double strength = State.Sites.Precision[p] * State.Marginals.Variance[p] * scale[p];
                Vectors.Scale(pulls.Column(p), strength);
            }

            Product.Multiply(among, cross, pulls.Transposed, -1, accumulate: true);
            for (int i = 0; i < variance.Length; i++)
            {
                among[i, i] = variance[i];
            }

            return among;
        }

        return new Extension(offset, variance, new DensePoints(this, cross, Covariance));
    }

    protected override Block<double> FormCorrelation()
    {
        var (inverse, order, root, positives) = factor;
        Block<double> result = space();
        Triangular.Gram(inverse, result);
        if (positives < Size)
        {
            // Wᵀ S W = Wᵀ W − 2 W₋ᵀ W₋, where W₋ is the rows of the negative sites.
            Block<double> rows = inverse.Slice(positives, 0, Size - positives, Size);
            Product.Multiply(result, rows.Transposed, rows, -2, true, Shape.LowerC);
            PutInVariableOrder(result);
        }

        double[] scale = State.InverseDeviations();
        for (int p = 0; p < Size; p++)
        {
            scale[order[p]] *= factor.Sign(p) / root[p];
        }

        return Normalize(result, scale, -1);
    }

    private void PutInVariableOrder(Block<double> lower)
    {
        // The lower triangle is saved in the upper one, which makes room to permute in place.
        Product.Mirror(lower);
        var position = new int[Size];
        for (int p = 0; p < Size; p++)
        {
            position[factor.Order[p]] = p;
        }

        for (int j = 0; j < Size; j++)
        {
            for (int i = j + 1; i < Size; i++)
            {
                lower[i, j] = lower[Math.Min(position[i], position[j]), Math.Max(position[i], position[j])];
            }
        }
    }
}
