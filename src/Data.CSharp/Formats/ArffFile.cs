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
        (bool isInData, bool hasBarePercents) = (false, false);
        int last = 1;
        foreach ((int line, string text) in Content(file))
        {
            last = line;
            if (isInData)
            {
                AddRow(attributes, WithoutComment(text, hasBarePercents), problem => file.Error(line, problem));
                lines.Add(line);
            }
            else if (Starts(text, "@data") && attributes.Count > 0)
            {
                isInData = true;
                InputLimits.CheckCells(attributes.Count * (file.Utf8.Span.Count((byte)'\n') - (double)line), file.Name);
            }
            else if (!Starts(text, "@relation"))
            {
                Exception Error(string problem) => file.Error(line, problem);
                Attribute? strict = ReadAttribute(WithoutComment(text, hasBarePercents: false), Error);
                hasBarePercents |= strict is null;
                attributes.Add(strict ?? ReadAttribute(WithoutComment(text, hasBarePercents), Error) ?? throw Error(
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

    // Any % outside quotation marks starts a comment, unless the header has shown that its author writes 5% bare.
    private static string WithoutComment(string line, bool hasBarePercents) =>
        line.Contains('%', StringComparison.Ordinal) && QuotedOrPercent().Matches(line).FirstOrDefault(
            match => match.Value == "%" && (!hasBarePercents || char.IsWhiteSpace(line[match.Index - 1]))) is { } mark
            ? line[..mark.Index].TrimEnd()
            : line;

    private static Attribute? ReadAttribute(string line, Func<string, Exception> error)
    {
        Match match = Declaration().Match(line);
        (string name, string type) = (TextOf(match), match.Groups["type"].Value);
        return type is ['{', .. var list, '}'] && Values(list.Trim(), count => count > 1) is { } levels
            ? new Attribute(name, ColumnKind.Levels, [.. levels.OfType<string>()])
            : type.Split(' ', '\t')[0].ToLowerInvariant() switch
            {
                "numeric" or "real" or "integer" => new Attribute(name, ColumnKind.Numbers, []),
                "string" => new Attribute(name, ColumnKind.Levels, []),
                "date" when FormatOf(type["date".Length..].Trim(), error) is var format =>
                    new Attribute(name, format?.Kind, [], format),
                _ => null,
            };
    }

    private static JavaDateFormat? FormatOf(string declared, Func<string, Exception> error) => declared.Length == 0
        ? null
        : JavaDateFormat.Of(declared[0] is '"' or '\'' ? TextOf(Value().Match(declared)) : declared)
            ?? throw error($"the date format {Prose.Quoted(declared)} has a letter other than those of yMdHhmsSEaZXz.");

    private static void AddRow(List<Attribute> attributes, string line, Func<string, Exception> error)
    {
        List<string?> values = (line is ['{', .. var pairs, '}']
                ? SparseValues(pairs, attributes)
                : Values(line, count => count >= attributes.Count))
            ?? throw error(line[^1] == '}'
                ? "this is not a valid ARFF row. If it ends in its weight, make the weights an attribute."
                : "this is not a valid ARFF row.");
        if (values.Count != attributes.Count)
        {
            throw error($"this row has {Prose.Count(values.Count, "value")}, "
                + $"where the ARFF header has {Prose.Count(attributes.Count, "attribute")}.");
        }

        foreach ((Attribute attribute, string? value) in attributes.Zip(values))
        {
            attribute.Cells.Add(value is null ? null : attribute.Read(value) ?? throw error(
                $"{Prose.Quoted(value)} is not a value of the attribute {Prose.Quoted(attribute.Name)}"
                + (attribute.Format is { } format ? $", whose format is {Prose.Quoted(format.Declared)}." : ".")));
        }
    }

    // Spaces separate values too. But people leave New York bare, so commas come first if they give enough values.
    private static List<string?>? Values(string list, Predicate<int> isEnough) =>
        (Items(list, Value()) is var items && items is not null && isEnough(items.Count)
            ? items
            : Items(list, SpacedValue()) ?? items)?.ConvertAll(ValueOf);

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

    [GeneratedRegex(@"\G(" + Quoted + @"(?<bare>[^,'""{}\s]+))(\s*,\s*|\s+|$)")]
    private static partial Regex SpacedValue();

    [GeneratedRegex(Quoted + "%")]
    private static partial Regex QuotedOrPercent();

    [GeneratedRegex(@"\G\s*(?<index>[0-9]+)\s+(" + Quoted + @"(?<bare>[^,'""\s]+))(\s*,|\s|$)")]
    private static partial Regex Pair();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex Escape();

    private sealed record Attribute(string Name, ColumnKind? Kind, string[] Levels, JavaDateFormat? Format = null)
    {
        private readonly HashSet<string> allowed = [.. Levels];

        public List<string?> Cells { get; } = [];

        /// <summary>The cell for a value; null if the declaration does not allow it.</summary>
        public string? Read(string value) => Format is not null ? Format.Respell(value)
            : allowed.Count == 0 || allowed.Contains(value) ? value
            : null;
    }
}
