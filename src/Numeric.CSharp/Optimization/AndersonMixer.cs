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
    public void Mix(Span<double> image, ReadOnlySpan<double> residual)
    {
        int count = Math.Min(seen, depth);
        if (count > 0)
        {
            Remember((seen - 1) % depth, count, image, residual);
        }

        image.CopyTo(lastImage);
        residual.CopyTo(lastResidual);
        seen++;

        Block<double> lower = factor.Slice(0, 0, count, count);
        for (int j = 0; j < count; j++)
        {
            gram.Column(j)[..count].CopyTo(lower.Column(j));
            lower[j, j] *= 1 + Ridge;
            weights[j] = Vectors.Dot(residualChanges.Column(j), residual);
        }

        if (!Cholesky.TryFactor(lower))
        {
            seen = 1;
            return;
        }

        Cholesky.Solve(lower, weights.AsSpan(0, count));
        for (int j = 0; j < count; j++)
        {
            Vectors.AddScaled(image, -weights[j], imageChanges.Column(j));
        }
    }

    private void Remember(int slot, int count, ReadOnlySpan<double> image, ReadOnlySpan<double> residual)
    {
        Span<double> imageChange = imageChanges.Column(slot), residualChange = residualChanges.Column(slot);
        for (int i = 0; i < length; i++)
        {
            imageChange[i] = image[i] - lastImage[i];
            residualChange[i] = residual[i] - lastResidual[i];
        }

        for (int j = 0; j < count; j++)
        {
            gram[j, slot] = gram[slot, j] = Vectors.Dot(residualChanges.Column(j), residualChange);
        }
    }
}
