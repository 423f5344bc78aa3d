using System.Globalization;
using System.Text.RegularExpressions;
using Wick.Data.Cells;
using Wick.Data.Text;

namespace Wick.Data.Formats;

/// <summary>Weka's ARFF files, with full or sparse rows. Nominal attributes are levels, and ? is missing.</summary>
internal static partial class ArffFile
{
    private const string Quoted = """'(?<text>(?>[^'\\]+|\\.)*)'|"(?<text>(?>[^"\\]+|\\.)*)"|""";

    public static bool Describes(InputFile file) => file.Extension == ".arff"
        || (file.Utf8.Span.TrimStart(" \t\r\n"u8) is [(byte)'%' or (byte)'@', ..]
            && Content(file).FirstOrDefault().Text is { } first && Starts(first, "@relation"));

    public static NamedCells[] Read(InputFile file)
    {
        var attributes = new List<Attribute>();
        var lines = new List<int>();
        bool isInData = false;
        int last = 1;
        foreach ((int line, string text) in Content(file))
        {
            last = line;
            if (isInData)
            {
                AddRow(attributes, text, problem => file.Error(line, problem));
                lines.Add(line);
            }
            else if (Starts(text, "@data") && attributes.Count > 0)
            {
                isInData = true;
                InputLimits.CheckCells(attributes.Count * (file.Utf8.Span.Count((byte)'\n') - (double)line), file.Name);
            }
            else if (!Starts(text, "@relation"))
            {
                attributes.Add(ReadAttribute(text) ?? throw file.Error(
                    line,
                    "an ARFF header needs '@attribute NAME TYPE', with a numeric, nominal, string or date type."));
            }
        }

        return lines.Count == 0
            ? throw file.Error(last, "the ARFF file ends before its data.")
            : [.. attributes.Select(attribute => new NamedCells(
                attribute.Name, new StringCells(attribute.Cells) { Kind = attribute.Kind, Lines = lines }))];
    }

    private static IEnumerable<(int Line, string Text)> Content(InputFile file) => file.Lines()
        .Select((text, i) => (Line: i + 1, Text: text.Trim()))
        .Where(line => line.Text is [not '%', ..]);

    private static bool Starts(string line, string word) => line.StartsWith(word, StringComparison.OrdinalIgnoreCase);

    private static Attribute? ReadAttribute(string line)
    {
        Match match = Declaration().Match(line);
        (string name, string type) = (TextOf(match), match.Groups["type"].Value);
        return type is ['{', .. var list, '}'] && Values(list) is { } levels
            ? new Attribute(name, ColumnKind.Levels, [.. levels.OfType<string>()])
            : type.Split(' ', '\t')[0].ToLowerInvariant() switch
            {
                "numeric" or "real" or "integer" => new Attribute(name, ColumnKind.Numbers, []),
                "string" => new Attribute(name, ColumnKind.Levels, []),
                "date" => new Attribute(name, null, []),
                _ => null,
            };
    }

    private static void AddRow(List<Attribute> attributes, string line, Func<string, Exception> error)
    {
        List<string?> values = (line is ['{', .. var pairs, '}'] ? SparseValues(pairs, attributes) : Values(line))
            ?? throw error("this is not a valid ARFF row.");
        if (values.Count != attributes.Count)
        {
            throw error($"this row has {Prose.Count(values.Count, "value")}, "
                + $"where the ARFF header has {Prose.Count(attributes.Count, "attribute")}.");
        }

        foreach ((Attribute attribute, string? value) in attributes.Zip(values))
        {
            attribute.Cells.Add(value is null || attribute.Allowed.Count == 0 || attribute.Allowed.Contains(value)
                ? value
                : throw error(
                    $"{Prose.Quoted(value)} is not a value of the attribute {Prose.Quoted(attribute.Name)}."));
        }
    }

    private static List<string?>? Values(string list) => Items(list, Value())?.ConvertAll(ValueOf);

    // An attribute that is left out is 0, or its first level.
    private static List<string?>? SparseValues(string pairs, List<Attribute> attributes)
    {
        List<string?> values = attributes.ConvertAll<string?>(attribute => attribute.Levels.FirstOrDefault("0"));
        List<Match>? items = Items(pairs.Trim(), Pair());
        foreach (Match item in items ?? [])
        {
            if (!int.TryParse(item.Groups["index"].ValueSpan, CultureInfo.InvariantCulture, out int index)
                || index >= values.Count)
            {
                return null;
            }

            values[index] = ValueOf(item);
        }

        return items is null ? null : values;
    }

    // Null unless the items make up the whole list.
    private static List<Match>? Items(string list, Regex item)
    {
        List<Match> items = item.Matches(list).ToList();
        return items.Sum(match => match.Length) == list.Length ? items : null;
    }

    private static string? ValueOf(Match item) => item.Groups["bare"].Value == "?" ? null : TextOf(item);

    private static string TextOf(Match item) => CellText.Clean(
        item.Groups["bare"].Success ? item.Groups["bare"].Value : Escape().Replace(item.Groups["text"].Value, "$1"));

    [GeneratedRegex(@"^(?i:@attribute)\s+(" + Quoted + @"(?<bare>[^\s{]+))\s*(?<type>.*)$")]
    private static partial Regex Declaration();

    [GeneratedRegex(@"\G\s*(" + Quoted + @"(?<bare>[^,'""{}\s]+( +[^,'""{}\s]+)*))[ ]*([,\t]|$)")]
    private static partial Regex Value();

    [GeneratedRegex(@"\G\s*(?<index>[0-9]+)\s+(" + Quoted + @"(?<bare>[^,'""\s]+))\s*(,|$)")]
    private static partial Regex Pair();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex Escape();

    private sealed record Attribute(string Name, ColumnKind? Kind, string[] Levels)
    {
        public HashSet<string> Allowed { get; } = [.. Levels];

        public List<string?> Cells { get; } = [];
    }
}
