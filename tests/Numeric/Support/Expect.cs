using System.Text.Json;

namespace Wick.Numeric.Tests;

internal static class Expect
{
    private const double Rounding = 1e-15;

    /// <summary>Equal to within tolerance × max(1, |expected|).</summary>
    public static void Close(double expected, double? actual, double tolerance) =>
        Assert.Equal(expected, actual!.Value, tolerance * Math.Max(1, Math.Abs(expected)));

    public static void Close(IEnumerable<double> expected, IEnumerable<double>? actual, double tolerance)
    {
        Assert.Equal(expected.Count(), actual!.Count());
        Assert.All(expected.Zip(actual!), pair => Close(pair.First, pair.Second, tolerance));
    }

    /// <summary>Equal to within tolerance × |expected|, or within rounding where the expected value is zero.</summary>
    public static void Relative(double expected, double? actual, double tolerance) =>
        Assert.Equal(expected, actual!.Value, Math.Max(tolerance * Math.Abs(expected), Rounding));

    /// <summary>Equal to within tolerance × the largest expected entry.</summary>
    public static void Relative(IEnumerable<double> expected, IEnumerable<double>? actual, double tolerance)
    {
        double allowed = Math.Max(tolerance * expected.Max(Math.Abs), Rounding);
        Assert.Equal(expected.Count(), actual!.Count());
        Assert.All(expected.Zip(actual!), pair => Assert.Equal(pair.First, pair.Second, allowed));
    }

    /// <summary>The estimate covers the true error of log Z, and is itself at most a bound.</summary>
    public static void Covered(double logZ, InferenceResult result, double most) =>
        Assert.InRange(result.ErrorEstimate!.Value, Math.Abs(result.LogZ - logZ), most);

    public static void Refusal(string fragment, Func<object> action) =>
        Assert.Contains(fragment, Assert.Throws<WickException>(action).Message, StringComparison.Ordinal);

    /// <summary>Compares a solver with the "factorized" values of a reference case.</summary>
    public static void Factorized(JsonElement reference, Func<InferenceOptions, InferenceResult> solve)
    {
        JsonElement expected = reference.GetProperty("expected").GetProperty("factorized");
        InferenceResult result = solve(new()), allOrders = solve(new() { Orders = [3, 4, 5, 6] });
        int rows = expected.Vector("meanEP").Length;

        Assert.True(result.Converged);
        Assert.Equal(expected.Number("logZEP"), result.LogZEP, 1e-6);
        Assert.All(
            allOrders.Terms!, term => Relative(expected.GetProperty("terms").Number($"{term.Key}"), term.Value, 1e-4));
        Assert.All(
            [5, 6],
            edges => Relative(expected.GetProperty("thirdOrder").Number($"{edges}"), result.ThirdOrder![edges], 1e-4));
        Close(allOrders.Terms![3] + allOrders.Terms[4], result.LogR, 1e-12);
        Relative(expected.Vector("meanEP"), result.MeanEP.Take(rows), 1e-4);
        Relative(expected.Vector("varianceEP"), result.VarianceEP.Take(rows), 1e-4);
        Relative(expected.Vector("meanShift"), result.MeanShift!.Take(rows), 1e-4);
        Relative(expected.Vector("varianceShift"), result.VarianceShift!.Take(rows), 1e-4);
    }
}
