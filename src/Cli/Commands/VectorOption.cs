using System.CommandLine;
using Wick.Cli.Shell;
using Wick.Data.Tables;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Cli.Commands;

/// <summary>
/// An option whose value is one number for every variable, a list with commas, or a file with a row or a column.
/// </summary>
internal static class VectorOption
{
    public static Option<string?> Create(string name, string description) =>
        Flags.Text(name, "X|X,X,…|FILE", description);

    /// <summary>An entry for each variable, whose name may be null; null if the option was not given.</summary>
    public static double[]? Read(this Option<string?> option, ParseResult arguments, string?[] names, Terminal terminal)
    {
        if (arguments.GetValue(option) is not { } text)
        {
            return null;
        }

        double[]? values = TryReadList(text);
        int length = names.Length;
        return values switch
        {
            null when File.Exists(text) || text == "-" => ArrayFile.ReadVector(terminal.Read(text), names),
            null => throw new WickException(
                $"{option.Name}: '{SafeText.Shortened(text, 200)}' is neither a list of numbers nor a file."),
            [double only] => [.. Enumerable.Repeat(only, length)],
            _ when values.Length == length => values,
            _ => throw new WickException($"{option.Name} has {values.Length} entries, but {length} are needed."),
        };
    }

    /// <summary>Numbers between commas or spaces, perhaps in brackets; null for any other text.</summary>
    public static double[]? TryReadList(string text)
    {
        string list = text.Trim().Trim('[', ']');
        string[] words = list.Contains(',', StringComparison.Ordinal)
            ? list.Split(',')
            : list.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        double[] values = new double[words.Length];
        for (int i = 0; i < words.Length; i++)
        {
            if (!NumberText.TryParse(words[i], out values[i]))
            {
                return null;
            }
        }

        return values;
    }
}
