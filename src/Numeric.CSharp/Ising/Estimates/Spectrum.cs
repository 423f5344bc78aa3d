using MathNet.Numerics.LinearAlgebra;
using Wick.Numeric.Dense;

namespace Wick.Numeric.Ising.Estimates;

/// <summary>The eigenvalue that decides whether the series of corrections converges.</summary>
internal static class Spectrum
{
    private const int MostSteps = 60;

    public static double LargestOfCorrelation(Block<double> covariance) => LargestOfCorrelation(
        [.. Enumerable.Range(0, covariance.Rows).Select(i => Math.Sqrt(covariance[i, i]))],
        (vector, result) => Product.Apply(covariance, vector, result));

    /// <summary>The largest eigenvalue of a covariance's correlation matrix, by Lanczos's method.</summary>
    /// <param name="deviations">The roots of its diagonal.</param>
    /// <param name="multiply">Writes the covariance times its first argument to its second.</param>
    public static double LargestOfCorrelation(double[] deviations, Action<double[], double[]> multiply)
    {
        int count = deviations.Length;
        var random = new Random(0);
        double[] scales = Array.ConvertAll(deviations, deviation => 1 / deviation);
        double[] next = [.. scales.Select(_ => random.NextDouble() - 0.5)], scaled = new double[count];
        List<double[]> basis = [];
        List<double> diagonal = [], beside = [];
        int steps = Math.Min(count, MostSteps);
        for (double norm; basis.Count < steps && (norm = Math.Sqrt(Vectors.Dot(next, next))) > 1e-9;)
        {
            basis.Add(Array.ConvertAll(next, value => value / norm));
            beside.Add(norm);
            Vectors.Multiply(scaled, basis[^1], scales, 1);
            multiply(scaled, next);
            Vectors.Multiply(next, next, scales, 1);
            diagonal.Add(Vectors.Dot(next, basis[^1]));
            foreach (double[] vector in basis.Concat(basis))
            {
                Vectors.AddScaled(next, -Vectors.Dot(next, vector), vector);
            }
        }

        return basis.Count < 2 ? 1 : Matrix<double>.Build
            .Dense(basis.Count, basis.Count, (i, j) =>
                i == j ? diagonal[i] : Math.Abs(i - j) == 1 ? beside[Math.Max(i, j)] : 0)
            .Evd(Symmetricity.Symmetric).EigenValues.Max(value => value.Real);
    }
}
