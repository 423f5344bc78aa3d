using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Wick.Numeric.Tests;

/// <summary>
/// A stationary Gaussian chain with one likelihood at each link, solved on a grid by its transfer operator.
/// </summary>
internal sealed record Chain(double Correlation, double Amplitude, Func<int, double, double> Likelihood, int Size)
{
    private const int Points = 600;

    public double[,] Covariance =>
        Problems.Square(Size, (i, j) => Amplitude * Amplitude * Math.Pow(Correlation, Math.Abs(i - j)));

    public (double LogZ, double[] Mean, double[] Variance) Solve()
    {
        double step = 14 * Amplitude / Points;
        double innovation = Amplitude * Math.Sqrt(1 - Correlation * Correlation);
        double logZ = 0;
        var x = Vector<double>.Build.Dense(Points, k => (k - Points / 2.0) * step);
        var transfer = Matrix<double>.Build.Dense(
            Points, Points, (to, from) => step * Normal.PDF(Correlation * x[from], innovation, x[to]));
        Vector<double>[] seen =
            [.. Enumerable.Range(0, Size).Select(i => x.Map(value => Likelihood(i, value), Zeros.Include))];
        var filtered = new Vector<double>[Size];
        for (int i = 0; i < Size; i++)
        {
            Vector<double> before = i == 0
                ? x.Map(value => step * Normal.PDF(0, Amplitude, value), Zeros.Include)
                : transfer * filtered[i - 1];
            logZ += Math.Log(before * seen[i]);
            filtered[i] = before.PointwiseMultiply(seen[i]).Normalize(1);
        }

        double[] mean = new double[Size], variance = new double[Size];
        var after = Vector<double>.Build.Dense(Points, 1);
        for (int i = Size - 1; i >= 0; i--)
        {
            Vector<double> posterior = filtered[i].PointwiseMultiply(after).Normalize(1);
            mean[i] = posterior * x;
            variance[i] = posterior * (x - mean[i]).PointwisePower(2);
            after = transfer.TransposeThisAndMultiply(after.PointwiseMultiply(seen[i])).Normalize(1);
        }

        return (logZ, mean, variance);
    }
}
