using System.Runtime.CompilerServices;

namespace Wick.Numeric.Gaussians.Markov;

/// <summary>Products of matrices as small as a state, d × d and stored by rows. A result is never an operand.</summary>
internal static unsafe class Small
{
    /// <summary>result ← a b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Multiply(int d, double* result, double* a, double* b)
    {
        for (int i = 0; i < d; i++)
        {
            ApplyTransposed(d, result + i * d, b, a + i * d);
        }
    }

    /// <summary>result ← a bᵀ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void MultiplyTransposed(int d, double* result, double* a, double* b)
    {
        for (int i = 0; i < d; i++)
        {
            Apply(d, result + i * d, b, a + i * d);
        }
    }

    /// <summary>result ← a x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply(int d, double* result, double* a, double* x)
    {
        for (int i = 0; i < d; i++)
        {
            result[i] = Dot(d, a + i * d, 1, x);
        }
    }

    /// <summary>result ← aᵀ x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void ApplyTransposed(int d, double* result, double* a, double* x)
    {
        for (int j = 0; j < d; j++)
        {
            result[j] = Dot(d, a + j, d, x);
        }
    }

    /// <summary>The inner product of y with a vector whose entries lie <paramref name="stride"/> apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(int d, double* x, int stride, double* y)
    {
        double sum = x[0] * y[0];
        for (int k = 1; k < d; k++)
        {
            sum += x[k * stride] * y[k];
        }

        return sum;
    }
}
