using System.Text;
using System.Text.RegularExpressions;
using Wick.Data.Text;

namespace Wick.Data.Tables;

/// <summary>A column as labels. 1, +1 and 1.0 are one label, and so are A and the full-width Ａ.</summary>
/// <param name="Names">The different labels, in the order in which they first come.</param>
/// <param name="Codes">Each row's place among the names; −1 if its cell is missing.</param>
internal sealed partial record Levels(IReadOnlyList<string> Names, int[] Codes)
{
    /// <summary>The first row whose label was merged with another form of it in Unicode, and that form.</summary>
    public (int Row, string Name)? Respelled { get; private init; }

    /// <summary>
    /// Labels in the order that their column was given, or else in R's: by size if all are numbers, or as words.
    /// </summary>
    public static string[] Sorted(IEnumerable<string> labels, Column? column = null)
    {
        static double Size(string label) => NumberText.TryParse(label, out double number) ? number : double.NaN;
        string[] all = [.. labels];
        IOrderedEnumerable<string> given = all.OrderBy(GivenRank(column?.Source.LevelOrder ?? []));
        return Array.Exists(all, label => double.IsNaN(Size(label)))
            ? [.. given.ThenBy(Collation.KeyOf, StringComparer.Ordinal)]
            : [.. given.ThenBy(Size)];
    }

    /// <summary>The labels of a column.</summary>
    /// <param name="column">The column.</param>
    /// <param name="mayBeCodes">Whether to tell 1.1 from 1.10, and 01 from 1, where both come.</param>
    /// <param name="known">The labels of a fitted model, whose spellings are kept.</param>
    public static Levels Of(Column column, bool mayBeCodes = false, IEnumerable<string?>? known = null)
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
        string?[] merged = Merged(labels, cells, known ?? column.Source.LevelOrder ?? []);
        int changed = Enumerable.Range(0, labels.Length).FirstOrDefault(k => merged[k] != labels[k], -1);
        string[] names = [.. merged.OfType<string>().Distinct()];
        var places = names.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        return new Levels(names, Array.ConvertAll(cells, k => merged[k] is { } label ? places[label] : -1))
        {
            Respelled = changed < 0 ? null : (firsts[changed], merged[changed]!),
        };
    }

    /// <summary>A label that a user has typed, as <see cref="Of"/> spells it.</summary>
    public static string Spelled(string label) =>
        NumberText.TryParse(label, out double number) && !LongWhole().IsMatch(label)
            ? NumberText.Exact(number + 0.0)
            : Accents.Compose(label);

    private static Func<string, int> GivenRank(IReadOnlyList<string> given)
    {
        // The category 1.0 is the label 1, unless it had to be told from another spelling of that number.
        var ranks = given.Index().Concat(given.Select(Spelled).Index()).DistinctBy(level => level.Item)
            .ToDictionary(level => level.Item, level => level.Index);
        return label => ranks.GetValueOrDefault(label);
    }

    // Labels with one compatibility form take the spelling that is known, or else the commonest.
    private static string?[] Merged(string?[] labels, int[] cells, IEnumerable<string?> known)
    {
        HashSet<string> kept = [.. known.OfType<string>()];
        if (kept.Concat(labels).All(label => Ascii.IsValid(label)))
        {
            return labels;
        }

        // Composing again joins the Hangul letters that come from other forms.
        static string FormOf(string label) => Accents.Compose(CompatibilityForm.Of(label));
        IEnumerable<string> commonest = cells.CountBy(k => k).OrderByDescending(cell => cell.Value)
            .Select(cell => labels[cell.Key]).OfType<string>();
        var spellings = kept.Concat(commonest).DistinctBy(FormOf).ToDictionary(FormOf);
        return Array.ConvertAll(
            labels, label => label is null || kept.Contains(label) ? label : spellings[FormOf(label)]);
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
