using System.Text.Json;
using Wick.Numeric.Dense;

namespace Wick.Bench;

/// <summary>The dense routines beside OpenBLAS.</summary>
internal static class DenseBench
{
    private const int Size = 2000;

    public static IEnumerable<Row> Routines(Workbench bench)
    {
        var random = new Random(0);
        var matrix = Block<double>.Create(Size, Size);
        for (int j = 0; j < Size; j++)
        {
            for (int i = j; i < Size; i++)
            {
                matrix[i, j] = matrix[j, i] = i == j ? Size : random.NextDouble();
            }
        }

        Block<double> work = matrix.Clone(), factor = matrix.Clone();
        Cholesky.TryFactor(factor);
        JsonElement[] peer = bench.Python("openblas.py", $"{Size}");
        Row Compare(string name, string key, double operations, Block<double> start, Action routine)
        {
            double own = Enumerable.Range(0, 40).Min(_ =>
            {
                start.CopyTo(work);
                return Workbench.Seconds(routine);
            });
            double other = peer.Min(run => run.GetProperty(key).GetDouble());
            double giga = operations * Math.Pow(Size, 3) / 1e9;
            return new Row($"{name}, N = {Size}", $"{giga / own:0} GFLOP/s", $"OpenBLAS, {giga / other:0} GFLOP/s",
                other / own, 0.9, AtLeast: true);
        }

        yield return Compare("Multiply", "multiply", 2, matrix, () => Product.Multiply(work, matrix, matrix));
        yield return Compare("Cholesky", "cholesky", 1 / 3.0, matrix, () => Cholesky.TryFactor(work));
        yield return Compare("Triangular inverse", "inverse", 1 / 3.0, factor, () => Triangular.Invert(work));
    }
}
