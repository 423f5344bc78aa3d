using System.Globalization;
using System.Text.RegularExpressions;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Summaries;

/// <summary>Reads a weighted sum of coefficients. A name may hold any character, so the longest wins.</summary>
internal static partial class Combination
{
    /// <summary>The weight of each coefficient.</summary>
    public static double[] Parse(string text, string[] names)
    {
        var weights = new double[names.Length];
        string rest = text.Trim();
        do
        {
            Match start = Start().Match(rest);
            string after = rest[start.Length..];
            int[] fitting = [.. Enumerable.Range(0, names.Length).Where(k =>
                after.StartsWith(names[k], StringComparison.Ordinal)
                && after[names[k].Length..].TrimStart() is "" or ['+' or '-', ..])];
            double size = start.Groups["size"] is { Success: true, Value: var digits }
                ? double.Parse(digits, CultureInfo.InvariantCulture)
                : 1;
            if (fitting.Length == 0 || !double.IsFinite(size * size))
            {
                throw new WickException(
                    $"The combination {Prose.Quoted(text)} cannot be read from {Prose.Quoted(rest)} on. Write it as "
                    + $"a - 0.5 * b, of the coefficients {Prose.List(names.Select(Prose.Quoted), most: 12)}.");
            }

            int place = fitting.MaxBy(k => names[k].Length);
            weights[place] += start.Groups["sign"].Value == "-" ? -size : size;
            rest = after[names[place].Length..].TrimStart();
        }
        while (rest.Length > 0);
        return weights;
    }

    [GeneratedRegex(@"^(?<sign>[-+]?)\s*((?<size>([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?)\s*\*\s*)?")]
    private static partial Regex Start();
}
