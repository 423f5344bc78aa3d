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

    /// <summary>Work of this size is not worth the time that it takes to ask about memory.</summary>
    private const double Negligible = 0.1 * Gibibyte;

    private const string LimitsFile = "/proc/self/limits";
    private const string AddressSpace = "Max address space";

    private static readonly Lazy<double> HeapLimit =
        new(() => HeapWithin(OperatingSystem.IsLinux() && File.Exists(LimitsFile) ? File.ReadLines(LimitsFile) : []));

    /// <summary>
    /// How many problems the caller is solving at once. Work that needs more than its share of the memory throws
    /// <see cref="InsufficientMemoryException"/> before it starts, so that the caller can run it alone.
    /// </summary>
    internal static AsyncLocal<int> Sharers { get; } = new();

    internal static double AvailableBytes => Math.Min(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, HeapLimit.Value);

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
        if (bytes < Negligible)
        {
            return;
        }

        double needed = bytes / Gibibyte;
        double available = AvailableBytes / Gibibyte;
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

    /// <summary>
    /// The bytes that the heap can have under these limits of a Linux process. Under <c>ulimit -v</c> the runtime
    /// reserves half of the address space for it, and still reports the whole machine's memory as available.
    /// </summary>
    internal static double HeapWithin(IEnumerable<string> limits) =>
        limits.FirstOrDefault(line => line.StartsWith(AddressSpace, StringComparison.Ordinal)) is { } limit
        && long.TryParse(limit[AddressSpace.Length..].TrimStart().Split(' ')[0], out long bytes)
            ? bytes / 2.0
            : double.PositiveInfinity;

    private static void RequireMemory(int variables, double matrices)
    {
        double bytes = matrices * sizeof(double) * variables * variables;
        if (bytes < Negligible)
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
