using Wick.Numeric.Dense;

namespace Wick.Numeric.Integration;

/// <summary>
/// A centre, and axes along which a Gaussian of a given precision is standard. Axis k moves no later coordinate.
/// </summary>
internal sealed class Frame
{
    private readonly Block<double> lower;

    private Frame(double[] centre, Block<double> lower) => (Centre, this.lower) = (centre, lower);

    public double[] Centre { get; }

    public double HalfLogDeterminant => Cholesky.HalfLogDeterminant(lower);

    /// <summary>
    /// A precision that is not positive, as on a plateau, gets as much on its diagonal as makes it so.
    /// </summary>
    public static Frame Of(double[] centre, Block<double> precision, double leastRidge)
    {
        for (double ridge = leastRidge; ; ridge = 4 * ridge + 1e-9)
        {
            Block<double> lower = precision.Clone();
            for (int k = 0; k < centre.Length; k++)
            {
                lower[k, k] += ridge;
            }

            if (Cholesky.TryFactor(lower))
            {
                return new Frame(centre, lower);
            }
        }
    }

    public static Frame Unit(double[] centre) => Of(centre, Block<double>.Create(centre.Length, centre.Length), 1);

    /// <summary>That of a cloud's mean and covariance; null if it has too few points to show them.</summary>
    public static Frame? Of(Cloud cloud)
    {
        int size = cloud.Points[0].Length;
        double[] mean = new double[size];
        Block<double> covariance = Block<double>.Create(size, size), precision = covariance.Clone();
        foreach (var (point, weight) in cloud.Points.Zip(cloud.Weights))
        {
            Vectors.AddScaled(mean, weight, point);
        }

        foreach (var (point, weight) in cloud.Points.Zip(cloud.Weights))
        {
            double[] gap = [.. point.Zip(mean, (own, centre) => own - centre)];
            for (int k = 0; k < size; k++)
            {
                Vectors.AddScaled(covariance.Column(k), weight * gap[k], gap);
            }
        }

        if (cloud.EffectivePoints < 2 * size || !Cholesky.TryFactor(covariance))
        {
            return null;
        }

        for (int k = 0; k < size; k++)
        {
            precision[k, k] = 1;
            Cholesky.Solve(covariance, precision.Column(k));
        }

        return Of(mean, precision, 0);
    }

    public double[] FromAxes(double[] z)
    {
        double[] point = [.. z];
        Triangular.SolveTransposed(lower, point);
        Vectors.AddScaled(point, 1, Centre);
        return point;
    }

    public double[] ToAxes(double[] point)
    {
        double[] z = [.. point];
        Vectors.AddScaled(z, -1, Centre);
        Triangular.ApplyTransposed(lower, z);
        return z;
    }

    /// <summary>The Gaussian's sd in each coordinate.</summary>
    public IEnumerable<double> Deviations() => Centre.Select((_, k) =>
    {
        var column = new double[Centre.Length];
        column[k] = 1;
        Triangular.Solve(lower, column);
        return Math.Sqrt(Vectors.Dot(column, column));
    });
}
