using System.Globalization;
using System.Text.Json;
using MathNet.Numerics.LinearAlgebra;

namespace Wick.Numeric.Tests;

internal static class Problems
{
    public const double Infinity = double.PositiveInfinity;

    public static double[] Repeat(double value, int count) => [.. Enumerable.Repeat(value, count)];

    public static double[,] Square(int size, Func<int, int, double> entry) =>
        Matrix<double>.Build.Dense(size, size, entry).ToArray();

    public static double[,] Equicorrelated(int size, double correlation) =>
        Square(size, (i, j) => i == j ? 1 : correlation);

    public static Matrix<double> Gaussian(int rows, int columns, int seed) =>
        Matrix<double>.Build.Random(rows, columns, new MathNet.Numerics.Distributions.Normal(new Random(seed)));

    public static double Phi(double x) => MathNet.Numerics.SpecialFunctions.Erfc(-x / Math.Sqrt(2)) / 2;

    public static JsonElement BoxCase(string name) =>
        Repository.Cases("box.jsonl").Single(c => c.GetProperty("name").GetString() == name);

    public static GaussianBox Box(JsonElement problem) =>
        new(problem.Matrix("covariance"), problem.Vector("lower"), problem.Vector("upper"));

    public static (double[,] Inputs, double[] Labels) Ionosphere()
    {
        var table = Matrix<double>.Build.DenseOfRows(
            File.ReadLines(Repository.PathOf("examples/ionosphere.csv")).Skip(1)
            .Select(line => line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))));
        return (table.RemoveColumn(table.ColumnCount - 1).ToArray(), table.Column(table.ColumnCount - 1).ToArray());
    }

    /// <summary>Points in the plane with noisy labels on either side of a curve.</summary>
    public static (double[,] Inputs, double[] Labels) Labelled(int size, int seed)
    {
        Matrix<double> points = Gaussian(size, 3, seed);
        return (points.RemoveColumn(2).ToArray(),
            [.. points.EnumerateRows().Select(p => Math.Sin(2 * p[0]) + p[1] + 0.6 * p[2] > 0 ? 1.0 : -1)]);
    }
}
