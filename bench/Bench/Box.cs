using MathNet.Numerics.Distributions;
using Wick.Numeric;

namespace Wick.Bench;

/// <summary>A box probability with a known value, in the forms that Wick and mvtnorm take.</summary>
internal sealed record Box(double[,] Covariance, double[] Lower, double[] Upper, double LogP)
{
    /// <summary>x = loading × z + noise of unit total variance, for which P is a single integral over z.</summary>
    public static Box OneFactor(double[] loading, double[] lower, double[] upper)
    {
        double Given(double z) => loading.Select((l, i) =>
            Normal.CDF(-l * z, Math.Sqrt(1 - l * l), -lower[i]) - Normal.CDF(-l * z, Math.Sqrt(1 - l * l), -upper[i]))
                .Aggregate((a, b) => a * b);
        double p = Enumerable.Range(-200, 401).Sum(k => 0.05 * Normal.PDF(0, 1, 0.05 * k) * Given(0.05 * k));
        return new Box(
            Square(loading.Length, (i, j) => i == j ? 1 : Math.Round(loading[i] * loading[j], 12)),
            lower, upper, Math.Log(p));
    }

    public static double[,] Square(int size, Func<int, int, double> entry) =>
        MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.Dense(size, size, entry).ToArray();

    public InferenceResult Solve(InferenceOptions? options = null) =>
        new GaussianBox(Covariance, Lower, Upper).Solve(options);

    public string ToR() => string.Join(' ', Lower.Concat(Upper).Concat(Covariance.Cast<double>()))
        .Replace("Infinity", "Inf", StringComparison.Ordinal);

    public string ToJson()
    {
        static string List(IEnumerable<double> values) =>
            $"[{string.Join(',', values.Select(x => double.IsFinite(x) ? $"{x}" : "null"))}]";
        string rows = string.Join(',', Covariance.Cast<double>().Chunk(Lower.Length).Select(List));
        return $$"""{"covariance":[{{rows}}],"lower":{{List(Lower)}},"upper":{{List(Upper)}}}""";
    }
}
