using System.Text.RegularExpressions;
using Wick.Data.Text;

namespace Wick.Data.Tables;

/// <summary>A column as labels. Numbers are spelled one way, so that 1, +1 and 1.0 are one label.</summary>
/// <param name="Names">The different labels, in the order in which they first come.</param>
/// <param name="Codes">Each row's place among the names; −1 if its cell is missing.</param>
internal sealed partial record Levels(IReadOnlyList<string> Names, int[] Codes)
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

    /// <summary>The labels of a column.</summary>
    /// <param name="column">The column.</param>
    /// <param name="mayBeCodes">Whether to tell 1.1 from 1.10, and 01 from 1, where both come.</param>
    public static Levels Of(Column column, bool mayBeCodes = false)
    {
        // The first row of each different cell, and each row's place among those.
        List<int> firsts = [];
        Dictionary<string, int> byCell = [];
        int[] cells = new int[column.Count];
        for (int row = 0; row < cells.Length; row++)
        {
            string cell = column[row];
            if (!byCell.TryGetValue(cell, out cells[row]))
            {
                cells[row] = byCell[cell] = firsts.Count;
                firsts.Add(row);
            }
        }

        string?[] labels = [.. firsts.Select(row => column.IsMissing(row) ? null : NameOf(column, row))];
        HashSet<string?> shared = !mayBeCodes ? [] : [.. firsts.Zip(labels).GroupBy(cell => cell.Second)
            .Where(alike => alike.Count() > 1 && !alike.All(cell => PlainWhole().IsMatch(column[cell.First])))
            .Select(alike => alike.Key).OfType<string>()];
        labels = [.. labels.Select((label, k) => shared.Contains(label) ? column[firsts[k]] : label)];
        string[] names = [.. labels.OfType<string>().Distinct()];
        var places = names.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        return new Levels(names, Array.ConvertAll(cells, k => labels[k] is { } label ? places[label] : -1));
    }

    /// <summary>A label's place in the order that the column was given, or 0 if it has none.</summary>
    public static Func<string, int> GivenRank(Column column)
    {
        var ranks = (column.Source.LevelOrder ?? []).Index().DistinctBy(level => level.Item)
            .ToDictionary(level => level.Item, level => level.Index);
        return label => ranks.GetValueOrDefault(label);
    }

    private static string NameOf(Column column, int row) =>
        column.TryGetNumber(row, out double number) && !LongWhole().IsMatch(column[row])
            ? NumberText.Exact(number + 0.0)
            : column[row];

    [GeneratedRegex(@"^[-+]?(0|[1-9]\d*)([.,]0*)?$")]
    private static partial Regex PlainWhole();

    // A double would round such an identifier to its neighbours.
    [GeneratedRegex(@"^-?\d{16,}$")]
    private static partial Regex LongWhole();
}
