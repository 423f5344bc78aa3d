using System.Runtime.InteropServices;

namespace Wick.Numeric.Dense;

/// <summary>Asks Linux for large pages. Touching a new matrix in small ones takes longer than factoring it.</summary>
internal static unsafe class HugePages
{
    private const int PageBytes = 2 << 20;
    private const int MadviseHugePage = 14;

    private static readonly delegate* unmanaged<nint, nint, int, int> Madvise =
        OperatingSystem.IsLinux()
            && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint address)
            ? (delegate* unmanaged<nint, nint, int, int>)address
            : null;

    /// <summary>
    /// Advises on the whole large pages inside a new array. It is only advice, so a refusal does not matter.
    /// </summary>
    public static void Request<T>(T[] array)
        where T : unmanaged
    {
        fixed (T* start = array)
        {
            nint first = ((nint)start + PageBytes - 1) & -PageBytes, end = (nint)(start + array.Length) & -PageBytes;
            if (Madvise != null && end > first)
            {
                _ = Madvise(first, end - first, MadviseHugePage);
            }
        }
    }
}
