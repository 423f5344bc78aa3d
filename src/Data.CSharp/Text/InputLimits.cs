using Wick.Numeric;

namespace Wick.Data.Text;

/// <summary>
/// The largest inputs that the readers take. Each is checked before anything of that size is allocated.
/// </summary>
internal static class InputLimits
{
    public const int FileBytes = 1_000_000_000;
    public const int Variables = 50_000;
    public const int Spins = 1_000_000;
    public const int Factors = 50_000_000;
    public const int Cells = 50_000_000;
    public const int Columns = 2_000_000;

    /// <summary>Refuses a file that is too large. The subject starts the sentence.</summary>
    public static void CheckBytes(double bytes, string subject)
    {
        if (bytes > FileBytes)
        {
            throw new WickException($"{subject} is larger than the limit of {FileBytes / 1e9} GB.");
        }
    }

    public static void CheckCells(double cells, string name)
    {
        if (cells > Cells)
        {
            throw new WickException($"{name} has {Prose.Number(cells)} cells, more than the limit of {Cells}.");
        }
    }

    public static void CheckColumns(double columns, string name)
    {
        if (columns > Columns)
        {
            throw new WickException($"{name} has {Prose.Number(columns)} columns, more than the limit of {Columns}.");
        }
    }

    /// <summary>Refuses a matrix that is past the limit, or whose problem would not fit in memory.</summary>
    public static void CheckMatrix(long size, string place)
    {
        if (size > Variables)
        {
            throw new WickException($"{place}: {size} variables are more than the limit of {Variables}.");
        }

        Hardware.RequireMemory((int)size);
    }
}
