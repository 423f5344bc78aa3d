using System.Text.RegularExpressions;
using Wick.Data.Text;

namespace Wick.Data.Tables;

/// <summary>Finds the labels of a column that may be one level, typed in two ways.</summary>
internal static partial class LevelSpellings
{
    /// <summary>Says which spellings were merged, and which are so alike that they may need to be.</summary>
    public static void WarnOfSpellings(this Levels levels, Column column, Action<string> warn)
    {
        if (levels.Respelled is var (row, name))
        {
            warn(column.Remark(row, $"{Prose.Quoted(column[row])} was read as {Prose.Quoted(name)}, of which it is "
                + "another form in Unicode."));
        }

        // Levels that their author has listed are meant, and numbers are compared as numbers.
        IEnumerable<string> names = column.Source.LevelOrder is null ? levels.Names : [];
        string[][] alike = [.. names.Where(name => name.Any(char.IsLetter)).GroupBy(Outline)
            .Where(group => group.Count() > 1).Select(Enumerable.ToArray)];
        if (alike is [var first, ..])
        {
            bool isCase = first.Distinct(StringComparer.OrdinalIgnoreCase).Count() == 1;
            warn($"{column.Origin.Name}: {column} has the levels {Prose.List(first.Select(Prose.Quoted))}, which "
                + $"differ only in case{(isCase ? "" : ", accents, spaces or punctuation")}. Each is a level apart."
                + (alike.Length > 1 ? $" So it is with {Prose.Count(alike.Length - 1, "more name")}." : ""));
        }
    }

    private static string Outline(string name) =>
        Incidental().Replace(CompatibilityForm.Of(name), "").ToUpperInvariant();

    // A sign is kept, as in A+ and A-, and so is what stands between two digits, as in 1.12 and 11.2.
    [GeneratedRegex(@"[\u0300-\u036F\p{Cf}""“”]|[.,;:。、]+$|(?<![0-9])[\s_.-](?=.)|[\s_.-](?=[^0-9])")]
    private static partial Regex Incidental();
}
