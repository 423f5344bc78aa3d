using System.Globalization;

namespace Wick.Data.Text;

/// <summary>Numbers and lists inside sentences.</summary>
internal static class Prose
{
    public static string Count(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    /// <summary>"a, b and c", or for a long list "a, b, c and 7 more".</summary>
    public static string List(IEnumerable<string> items, int most = 5)
    {
        string[] all = [.. items];
        return all.Length <= 1 ? string.Concat(all)
            : all.Length <= most ? $"{string.Join(", ", all[..^1])} and {all[^1]}"
            : $"{string.Join(", ", all[..(most - 1)])} and {all.Length - most + 1} more";
    }

    /// <summary>"line 3", or "lines 3, 4 and 9".</summary>
    public static string Lines(IReadOnlyList<int> lines) =>
        $"{(lines.Count == 1 ? "line" : "lines")} {List(lines.Select(line => $"{line}"))}";

    /// <summary>A number with about six digits.</summary>
    public static string Number(double value) => double.IsInfinity(value)
        ? NumberText.Exact(value)
        : (value + 0.0).ToString(
            Math.Abs(value) is 0 or (>= 1e-4 and < 1e6) ? "G6" : "0.#####e+0", CultureInfo.InvariantCulture);

    /// <summary>A user's text in quotation marks, cut to a length that suits a message.</summary>
    public static string Quoted(string text) => $"'{SafeText.Shortened(text)}'";

    public static string Percent(double share) => $"{(100 * share).ToString("0.#", CultureInfo.InvariantCulture)}%";
}
