using System.Numerics.Tensors;

namespace Wick.Numeric.Ising.Systems;

/// <summary>One spin with the weight exp(field × x).</summary>
internal static class Spin
{
    /// <summary>log(2 cosh field), which does not overflow.</summary>
    public static double LogSum(double field) => Math.Abs(field) + Math.Log(1 + Math.Exp(-2 * Math.Abs(field)));

    /// <summary>The probability of +1, accurate also when it is tiny.</summary>
    public static double Up(double field) => 1 / (1 + Math.Exp(-2 * field));

    /// <summary>Replaces each x ≤ 0 by log(1 + eˣ), to within the rounding of 1.</summary>
    public static void LogOnePlusExp(Span<double> values)
    {
        // Far below this, exp takes a slow path, to no effect on the sum.
        TensorPrimitives.Max(values, -50, values);
        TensorPrimitives.Exp(values, values);
        TensorPrimitives.Add(values, 1, values);
        TensorPrimitives.Log(values, values);
    }

    public static double Variance(double mean) => (1 - mean) * (1 + mean);
}
