using Wick.Numeric.Dense;

namespace Wick.Numeric.Integration;

/// <summary>A smooth function through noisy values at points of unit spread, by kernel ridge regression.</summary>
internal sealed class Surface
{
    private readonly double[][] points;
    private readonly double[] coefficients;
    private readonly double reach;
    private readonly double mean;

    private Surface(double[][] points, double[] values, double[] noise, double[] weights, double reach, double signal)
    {
        (this.points, this.reach) = (points, reach);
        mean = Vectors.Dot(values, weights);
        coefficients = Array.ConvertAll(values, value => value - mean);
        var lower = Block<double>.Create(points.Length, points.Length);
        for (int j = 0; j < points.Length; j++)
        {
            for (int i = j; i < points.Length; i++)
            {
                lower[i, j] = Similarity(points[i], points[j], reach) + (i == j ? noise[i] / signal : 0);
            }
        }

        if (!Cholesky.TryFactor(lower))
        {
            Error = double.PositiveInfinity;
            return;
        }

        // Left out, a point is missed by its coefficient over its entry on the diagonal of the inverse.
        Cholesky.Solve(lower, coefficients);
        Error = Math.Sqrt(Enumerable.Range(0, points.Length).Sum(i =>
        {
            var column = new double[points.Length];
            column[i] = 1;
            Triangular.Solve(lower, column);
            return weights[i] * Math.Pow(coefficients[i] / Vectors.Dot(column, column), 2);
        }));
    }

    /// <summary>The root of the weighted mean square by which each value is missed when it is left out.</summary>
    public double Error { get; }

    /// <summary>
    /// The surface that best predicts each value from the others, from nearly flat to nearly polynomial.
    /// </summary>
    /// <param name="points">The points.</param>
    /// <param name="values">Their values.</param>
    /// <param name="noise">The variance by which each may be missed.</param>
    /// <param name="weights">How much each matters. They add up to 1.</param>
    public static Surface Through(double[][] points, double[] values, double[] noise, double[] weights) =>
        new (double Reach, double Signal)[] { (1, 1e-6), (0.8, 1), (1.3, 10), (2.5, 1000) }
            .Select(kind => new Surface(
                points, values, noise, weights, kind.Reach * Math.Sqrt(points[0].Length), kind.Signal))
            .MinBy(surface => surface.Error)!;

    /// <summary>exp(−|a − b|² / 2 reach²).</summary>
    public static double Similarity(double[] a, double[] b, double reach)
    {
        double squares = 0;
        for (int k = 0; k < a.Length; k++)
        {
            squares += (a[k] - b[k]) * (a[k] - b[k]);
        }

        return Math.Exp(-squares / (2 * reach * reach));
    }

    public double At(double[] point)
    {
        double sum = mean;
        for (int i = 0; i < points.Length; i++)
        {
            sum += coefficients[i] * Similarity(point, points[i], reach);
        }

        return sum;
    }
}
