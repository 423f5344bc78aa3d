using Wick.Numeric.Boxes.Geometry;
using Wick.Numeric.Dense;

namespace Wick.Numeric.Boxes.Outside;

/// <summary>Sums over draws of the mass outside a box, and of the standardized variables' powers there.</summary>
internal sealed class OutsideMoments(int size, bool withProducts)
{
    public long Draws { get; set; }

    public double Mass { get; set; }

    public double[] First { get; } = new double[size];

    public double[] Second { get; } = new double[size];

    /// <summary>The lower triangle of the products, if it is wanted.</summary>
    public Block<double>? Products { get; } = withProducts ? Block<double>.Create(size, size) : null;

    public void Add(OutsideMoments other)
    {
        Draws += other.Draws;
        Mass += other.Mass;
        Vectors.AddScaled(First, 1, other.First);
        Vectors.AddScaled(Second, 1, other.Second);
        if (Products is { } products)
        {
            Vectors.AddScaled(products.Data, 1, other.Products!.Value.Data);
        }
    }

    /// <summary>The moments inside are the prior's less those outside, whose sums count this unit each.</summary>
    public (double[] Mean, double[] Variance, IReadOnlyList<IReadOnlyList<double>>? Covariance) Inside(
        BoxPrior prior, double unit, bool isSymmetric)
    {
        double each = unit / Draws, inside = 1 - each * Mass;
        double[] deviation = Array.ConvertAll(prior.Variance, Math.Sqrt);
        double[] shift = new double[size], mean = new double[size], variance = new double[size];
        double Central(int i, int j, double outside) =>
            (prior.Covariance(i, j) - deviation[i] * deviation[j] * each * outside) / inside - shift[i] * shift[j];
        for (int i = 0; i < size; i++)
        {
            shift[i] = isSymmetric ? 0 : -deviation[i] * each * First[i] / inside;
            mean[i] = prior.Mean[i] + shift[i];
            variance[i] = Math.Max(Central(i, i, Second[i]), 0);
        }

        return (mean, variance, Products is { } products
            ? SymmetricRows.Of(size, (i, j) => i == j ? variance[i] : Central(i, j, products[i, j]))
            : null);
    }
}
