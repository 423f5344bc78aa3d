using Wick.Numeric.Dense;

namespace Wick.Numeric.Optimization;

/// <summary>
/// Anderson acceleration of an iteration x ← G(x): the next point is the affine combination of recent values of G whose
/// residuals cancel best. On a linear problem it takes the steps of GMRES.
/// </summary>
/// <param name="length">The length of points and residuals.</param>
/// <param name="depth">How many earlier steps are remembered.</param>
internal sealed class AndersonMixer(int length, int depth)
{
    private const double Ridge = 1e-10;

    /// <summary>Long vectors are worked on in parallel, in stretches that stay in the cache.</summary>
    private const int Stretch = 8192;

    /// <summary>An entry from memory takes as long as this many operations of a matrix product.</summary>
    private const double EntryOperations = 20;

    private readonly Block<double> imageChanges = Block<double>.Create(length, depth);
    private readonly Block<double> residualChanges = Block<double>.Create(length, depth);
    private readonly Block<double> gram = Block<double>.Create(depth, depth);
    private readonly Block<double> factor = Block<double>.Create(depth, depth);
    private readonly double[] lastImage = new double[length];
    private readonly double[] lastResidual = new double[length];
    private readonly double[] weights = new double[depth];
    private int seen;

    public void Reset() => seen = 0;

    /// <summary>
    /// Replaces G(x) by the next point. The residual is any measure of G(x) − x that vanishes with it.
    /// </summary>
    public void Mix(double[] image, double[] residual)
    {
        int count = Math.Min(seen, depth), slot = (seen + depth - 1) % depth;
        double[] products = Remember(slot, count, image, residual);
        seen++;

        Block<double> lower = factor.Slice(0, 0, count, count);
        for (int j = 0; j < count; j++)
        {
            (gram[j, slot], gram[slot, j], weights[j]) = (products[j], products[j], products[count + j]);
        }

        for (int j = 0; j < count; j++)
        {
            gram.Column(j)[..count].CopyTo(lower.Column(j));
            lower[j, j] *= 1 + Ridge;
        }

        if (!Cholesky.TryFactor(lower))
        {
            seen = 1;
            return;
        }

        Cholesky.Solve(lower, weights.AsSpan(0, count));
        Workers.ForRanges(length, Stretch, EntryOperations * count * length, (from, to) =>
        {
            for (int j = 0; j < count; j++)
            {
                Vectors.AddScaled(image.AsSpan(from), -weights[j], imageChanges.Column(j)[from..to]);
            }
        });
    }

    /// <summary>Returns the product of each remembered change with the newest, and then with the residual.</summary>
    private double[] Remember(int slot, int count, double[] image, double[] residual)
    {
        var products = new double[(length - 1) / Stretch + 1][];
        Workers.ForRanges(length, Stretch, EntryOperations * (count + 4) * length, (from, to) =>
        {
            Span<double> imageChange = imageChanges.Column(slot), residualChange = residualChanges.Column(slot);
            for (int i = from; i < to; i++)
            {
                (imageChange[i], lastImage[i]) = (image[i] - lastImage[i], image[i]);
                (residualChange[i], lastResidual[i]) = (residual[i] - lastResidual[i], residual[i]);
            }

            double[] own = products[from / Stretch] = new double[2 * count];
            for (int j = 0; j < count; j++)
            {
                Span<double> earlier = residualChanges.Column(j)[from..to];
                own[j] = Vectors.Dot(earlier, residualChange[from..]);
                own[count + j] = Vectors.Dot(earlier, residual.AsSpan(from));
            }
        });
        foreach (double[] part in products.AsSpan(1))
        {
            Vectors.AddScaled(products[0], 1, part);
        }

        return products[0];
    }
}
