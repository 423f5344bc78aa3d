using System.Globalization;
using System.Text.RegularExpressions;
using Wick.Data.Cells;
using Wick.Data.Text;

namespace Wick.Data.Formats;

/// <summary>LIBSVM's lines "label index:value …". The columns are x1, x2, … and then label; the rest is zero.</summary>
internal static partial class LibSvmFile
{
    // A line of a label alone is valid, so the format may not show at once.
    private const int LinesExamined = 5;

    public static bool Describes(InputFile file) => file.Extension is ".libsvm" or ".svm" or ".svmlight"
        || file.Lines().Where(line => line is [not '#', ..]).Take(LinesExamined).ToArray() is var lines
        && Array.Exists(lines, line => line.Contains(':', StringComparison.Ordinal))
        && Array.TrueForAll(lines, line => Line().IsMatch(line));

    public static NamedCells[] Read(InputFile file)
    {
        var labels = new List<double>();
        var lines = new List<int>();
        var entries = new List<(int Row, int Index, double Value)>();
        (int least, int most) = (1, 0);
        for (var tokens = new Tokens(file); !tokens.AtEnd;)
        {
            int pairs = tokens.LeftOnLine - 1;
            labels.Add(tokens.Real("a LIBSVM label"));
            lines.Add(tokens.Line);
            for (int previous = -1; pairs > 0; pairs--)
            {
                if (ReadPair(tokens, previous) is (var index, var value))
                {
                    (previous, least, most) = (index, Math.Min(least, index), Math.Max(most, index));
                    entries.Add((labels.Count - 1, index, value));
                }
            }

            InputLimits.CheckCells((most - least + 2.0) * labels.Count, file.Name);
        }

        InputLimits.CheckColumns(most, file.Name);
        double[][] columns = [.. Enumerable.Range(least, most - least + 1).Select(_ => new double[labels.Count])];
        entries.ForEach(entry => columns[entry.Index - least][entry.Row] = entry.Value);
        return
        [
            .. columns.Select(
                (values, j) => new NamedCells($"x{least + j}", new NumberCells(values) { Lines = lines })),
            new NamedCells("label", new NumberCells([.. labels]) { Lines = lines }),
        ];
    }

    // Null for the query number of a ranking problem.
    private static (int Index, double Value)? ReadPair(Tokens tokens, int previous)
    {
        string word = tokens.Next("a feature");
        return word.Split(':') switch
        {
            ["qid", _] => null,
            [var left, var right]
                when int.TryParse(left, NumberStyles.None, CultureInfo.InvariantCulture, out int index)
                && NumberText.TryParse(right, out double value) => index > previous
                    ? (index, value)
                    : throw tokens.Error($"LIBSVM indices must rise, but {index} follows {previous}."),
            _ => throw tokens.Error($"a LIBSVM feature is INDEX:VALUE, but this is {Prose.Quoted(word)}."),
        };
    }

    [GeneratedRegex(@"^\s*[-+.0-9eE]+(?>\s+(qid|[0-9]+):[-+.0-9eE]*)*\s*(#.*)?$")]
    private static partial Regex Line();
}
