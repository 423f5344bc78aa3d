using Wick.Data.Tables;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Targets;

/// <summary>Finds the classes of a target, or its levels and their order.</summary>
internal static class TargetLevels
{
    /// <summary>More labels than this are names or measurements, and each costs a function or a cut point.</summary>
    private const int MostLevels = 100;

    /// <summary>Words whose order goes without saying.</summary>
    private static readonly string[][] KnownScales =
    [
        ["none", "very low", "low", "medium", "mid", "moderate", "high", "very high"],
        ["none", "mild", "moderate", "severe"],
        ["very small", "small", "medium", "large", "very large"],
        ["very bad", "very poor", "bad", "poor", "fair", "average", "good", "very good", "excellent"],
        ["never", "rarely", "sometimes", "often", "usually", "always"],
        ["strongly disagree", "disagree", "neutral", "agree", "strongly agree"],
    ];

    /// <summary>The different labels of some rows, in the order in which they first come.</summary>
    public static string[] Seen(Column target, int[] rows)
    {
        var (names, codes) = Levels.Of(target);
        return [.. rows.Select(row => codes[row]).Distinct().Select(code => names[code])];
    }

    public static string[] Classes(Column target, int[] rows, IReadOnlyList<string>? given, Action<string> warn)
    {
        string[] classes = Checked(target, rows, given) ?? Levels.Sorted(Seen(target, rows), target);
        var (names, codes) = Levels.Of(target);
        int[] lone = [.. rows.GroupBy(row => codes[row]).Where(group => group.Count() == 1).Select(Enumerable.First)];
        if (lone.Length > 0 && lone.Length < rows.Length)
        {
            string name = names[codes[lone[0]]];
            warn(target.Remark(lone[0], $"the class {Prose.Quoted(name)} has only this row. If that is a slip, correct "
                + $"it.{Spelling.Suggest(name, classes.Where(other => other != name))}"));
        }

        return classes;
    }

    public static string[] Ordered(Column target, int[] rows, IReadOnlyList<string>? given, Action<string> warn)
    {
        given ??= target.Source.IsOrdinal ? target.Source.LevelOrder!.Distinct().ToArray() : null;
        if (Checked(target, rows, given) is { } levels)
        {
            return levels;
        }

        string[] seen = Seen(target, rows);
        static string Lead(string level) => IsNumber(level) ? level : level.Split(' ', '-', ':', '_')[0];
        if (seen.Select(Lead).All(IsNumber))
        {
            return [.. seen.OrderBy(level => NumberText.TryParse(Lead(level), out double size) ? size : 0)];
        }

        static string Plain(string level) => level.ToLowerInvariant().Replace('_', ' ');
        if (Array.Find(KnownScales, scale => seen.Select(Plain).All(scale.Contains)) is { } known)
        {
            return [.. seen.OrderBy(level => Array.IndexOf(known, Plain(level)))];
        }

        warn($"{target.Origin.Name}: the levels of {target} are taken in the order in which they first come: "
            + $"{string.Join(" < ", seen.Select(Prose.Quoted))}. Give their true order with `Levels = A,B,…`.");
        return seen;
    }

    private static bool IsNumber(string level) => NumberText.TryParse(level, out _);

    /// <summary>The given levels as the column spells them, if any are given; refuses a count that cannot be.</summary>
    private static string[]? Checked(Column target, int[] rows, IReadOnlyList<string>? given)
    {
        string[]? levels = given?.Select(Levels.Spelled).ToArray();
        if (levels is not null && (levels.Distinct().Count() < Math.Max(2, levels.Length) || levels.Contains("")))
        {
            throw new WickException("`Levels` must name two or more levels, each once.");
        }

        int count = levels?.Length ?? Seen(target, rows).Length;
        return count is >= 2 and <= MostLevels ? levels : throw new WickException(
            $"{target.Origin.Name}: the target, {target}, has {Prose.Count(count, "label")}, but classes and levels "
            + $"must number from 2 to {MostLevels}. Name another column with `Target`, or choose another `Factor`.");
    }
}
