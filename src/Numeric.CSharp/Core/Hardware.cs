using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Wick.Numeric;

/// <summary>What this machine offers to the dense kernels.</summary>
public static class Hardware
{
    /// <summary>N × N matrices of doubles that a corrected solve holds at its peak, with room for the panels.</summary>
    private const double MatricesHeld = 3.6;

    /// <summary>Beyond this, a matrix has more entries than a .NET array can hold.</summary>
    private const int MostVariables = 46_000;

    private const double Gibibyte = 1 << 30;

    /// <summary>
    /// How many problems the caller is solving at once. Work that needs more than its share of the memory throws
    /// <see cref="InsufficientMemoryException"/> before it starts, so that the caller can run it alone.
    /// </summary>
    internal static AsyncLocal<int> Sharers { get; } = new();

    /// <summary>The vector instructions in use: "AVX-512", "AVX2", "128-bit" or "none".</summary>
    public static string Simd =>
        Avx512F.IsSupported ? "AVX-512" : Avx2.IsSupported ? "AVX2"
        : Vector128.IsHardwareAccelerated ? "128-bit" : "none";

    /// <summary>
    /// Refuses a dense problem that cannot fit in memory. Every model does so itself before it starts.
    /// </summary>
    /// <exception cref="WickException">The problem is too large; the message gives the size that it needs.</exception>
    public static void RequireMemory(int variables) => RequireMemory(variables, MatricesHeld);

    internal static void RequireMemory(int variables, InferenceOptions options, int matricesKept = 0) => RequireMemory(
        variables, MatricesHeld + matricesKept + (options.FullCovariance ? 6 : 0) + (options.Samples > 0 ? 5 : 0));

    /// <summary>
    /// Refuses work that cannot fit in memory, in a sentence that starts with <paramref name="whoNeeds"/>.
    /// </summary>
    internal static void RequireBytes(double bytes, string whoNeeds)
    {
        double needed = bytes / Gibibyte, available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / Gibibyte;
        if (needed > available)
        {
            throw WickException.From(
                $"{whoNeeds} about {needed:0.0} GiB of memory, and {available:0.0} GiB is available.");
        }

        if (needed * Sharers.Value > available)
        {
            throw new InsufficientMemoryException("The work needs more than its share of the memory.");
        }
    }

    private static void RequireMemory(int variables, double matrices)
    {
        double bytes = matrices * sizeof(double) * variables * variables;
        if (bytes < 0.1 * Gibibyte)
        {
            return;
        }

        RequireBytes(bytes, $"{variables} variables need");
        if (variables > MostVariables)
        {
            throw WickException.From($"A problem with {variables} variables is beyond the limit of {MostVariables}.");
        }
    }
}
