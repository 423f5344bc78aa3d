namespace Wick.Data.Text;

/// <summary>Finds what a mistyped name was meant to be.</summary>
internal static class Spelling
{
    /// <summary>" Did you mean 'x'?" for the nearest known name, or nothing if none is near.</summary>
    public static string Suggest(string typed, IEnumerable<string> known)
    {
        int allowed = Math.Min(2, typed.Length / 3);
        string? nearest = known
            .Where(name => Math.Abs(name.Length - typed.Length) <= allowed)
            .MinBy(name => Distance(typed, name));
        return nearest is not null && Distance(typed, nearest) <= allowed ? $" Did you mean '{nearest}'?" : "";
    }

    // Levenshtein's distance, ignoring case, one row at a time.
    private static int Distance(string first, string second)
    {
        int[] row = [.. Enumerable.Range(0, second.Length + 1)];
        foreach (char letter in first)
        {
            int diagonal = row[0]++;
            for (int j = 1; j < row.Length; j++)
            {
                int replace =
                    diagonal + (char.ToUpperInvariant(letter) == char.ToUpperInvariant(second[j - 1]) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.Min(replace, Math.Min(row[j], row[j - 1]) + 1);
            }
        }

        return row[^1];
    }
}
