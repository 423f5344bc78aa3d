using Wick.Data.Text;

namespace Wick.Data.Tables;

/// <summary>A column as labels. Numbers are spelled one way, so that 1, +1 and 1.0 are one label.</summary>
/// <param name="Names">The different labels, in the order in which they first come.</param>
/// <param name="Codes">Each row's place among the names; −1 if its cell is missing.</param>
internal sealed record Levels(IReadOnlyList<string> Names, int[] Codes)
{
    /// <summary>Numbers by size, and then words by the alphabet.</summary>
    public static Comparer<string> Order { get; } = Comparer<string>.Create((first, second) =>
        (NumberText.TryParse(first, out double a), NumberText.TryParse(second, out double b)) switch
        {
            (true, true) => a.CompareTo(b),
            (true, false) => -1,
            (false, true) => 1,
            _ => string.Compare(first, second, StringComparison.OrdinalIgnoreCase) is not 0 and var order
                ? order
                : string.CompareOrdinal(first, second),
        });

    public static Levels Of(Column column)
    {
        var names = new List<string>();
        Dictionary<string, int> byCell = [], byName = [];
        int[] codes = new int[column.Count];
        for (int row = 0; row < codes.Length; row++)
        {
            string cell = column[row];
            if (!byCell.TryGetValue(cell, out codes[row]))
            {
                string name = column.TryGetNumber(row, out double number) ? NumberText.Exact(number + 0.0) : cell;
                if (!column.IsMissing(row) && byName.TryAdd(name, names.Count))
                {
                    names.Add(name);
                }

                codes[row] = byCell[cell] = column.IsMissing(row) ? -1 : byName[name];
            }
        }

        return new Levels(names, codes);
    }
}
