using System.CommandLine;
using Wick.Data;

namespace Wick.Cli.Commands;

/// <summary>The options that say how to read a table's cells, whether it is to be fitted or predicted.</summary>
internal sealed class ReadingFlags
{
    private readonly Option<string?> missing =
        Flags.Choice("--missing", "Drop rows with missing cells, or impute the features.", "drop", "impute");
    private readonly Option<string?> dateOrder =
        Flags.Choice("--date-order", "How to read dates such as 01/02/2024 (default: recognized).", "dmy", "mdy");
    private readonly Option<string?> decimalMark =
        Flags.Choice("--decimal-mark", "How to read numbers such as 1.234 (default: recognized).", "point", "comma");
    private readonly Option<string?> sheet =
        Flags.Text("--sheet", "NAME", "The sheet of the table, if it is a workbook (default: the first).");

    public Option[] All => [missing, dateOrder, decimalMark, sheet];

    public TableOptions ReadOptions(ParseResult arguments) => new()
    {
        DecimalMark = Parse<DecimalMark>(arguments.GetValue(decimalMark)),
        Sheet = arguments.GetValue(sheet),
    };

    /// <summary>The description, with what these flags say in place of what it said.</summary>
    public ModelDescription Apply(ParseResult arguments, ModelDescription description) => description with
    {
        Missing = Parse<MissingCells>(arguments.GetValue(missing)) ?? description.Missing,
        DateOrder = Parse<DateOrder>(arguments.GetValue(dateOrder)) ?? description.DateOrder,
    };

    private static T? Parse<T>(string? choice)
        where T : struct, Enum => choice is null ? null : Enum.Parse<T>(choice, ignoreCase: true);
}
