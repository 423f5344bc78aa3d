using System.CommandLine;
using Wick.Data;

namespace Wick.Cli.Commands;

/// <summary>
/// The options of every command that models a table: how to read it, its columns' roles, and the factor.
/// </summary>
internal sealed class TableFlags
{
    private readonly Option<string?> factor =
        Flags.Text("--factor", "FACTOR", "The likelihood: a name or a factor file (default probit).");
    private readonly Option<string[]> set = Flags.Set();
    private readonly Option<string?> target =
        Flags.Text("--target", "COLUMN", "The column of y, by name or number (default: the last).");
    private readonly Option<string?> positive =
        Flags.Text("--positive", "LABEL", "The positive class (default: the larger or later label).");
    private readonly Option<string?> features =
        Flags.Text("--features", "A,B,…", "Use only these columns as features.");
    private readonly Option<string?> ignore = Flags.Text("--ignore", "A,B,…", "Leave these columns out.");
    private readonly Option<string?> categorical =
        Flags.Text("--categorical", "A,B,…", "Take the numbers in these columns as levels, as words are.");
    private readonly Option<string?> weights =
        Flags.Text("--weights", "COLUMN", "The column that says how many times each row counts.");
    private readonly Option<string?> missing =
        Flags.Choice("--missing", "Drop rows with missing cells, or impute the features.", "drop", "impute");
    private readonly Option<bool> standardize =
        Flags.Switch("--standardize", "Scale each feature to mean 0 and variance 1.");
    private readonly Option<string?> dateOrder =
        Flags.Choice("--date-order", "How to read dates such as 01/02/2024 (default: recognized).", "dmy", "mdy");
    private readonly Option<string?> decimalMark =
        Flags.Choice("--decimal-mark", "How to read numbers such as 1.234 (default: recognized).", "point", "comma");
    private readonly Option<string?> sheet =
        Flags.Text("--sheet", "NAME", "The sheet of DATA, if it is a workbook (default: the first).");

    public Option[] All =>
    [
        factor, set, target, positive, features, ignore, categorical, weights, missing, standardize, dateOrder,
        decimalMark, sheet,
    ];

    public TableOptions ReadOptions(ParseResult arguments) => new()
    {
        DecimalMark = Parse<DecimalMark>(arguments.GetValue(decimalMark)),
        Sheet = arguments.GetValue(sheet),
    };

    public ModelDescription ReadDescription(ParseResult arguments) => new()
    {
        Factor = arguments.GetValue(factor),
        Parameters = arguments.Settings(set),
        Target = arguments.GetValue(target),
        Positive = arguments.GetValue(positive),
        Features = Split(arguments.GetValue(features)),
        Ignore = Split(arguments.GetValue(ignore)) ?? [],
        Categorical = Split(arguments.GetValue(categorical)) ?? [],
        Weights = arguments.GetValue(weights),
        Missing = Parse<MissingCells>(arguments.GetValue(missing)) ?? MissingCells.Refuse,
        DateOrder = Parse<DateOrder>(arguments.GetValue(dateOrder)),
        Standardize = arguments.GetValue(standardize),
    };

    private static string[]? Split(string? list) => list?.Split(',', StringSplitOptions.TrimEntries);

    private static T? Parse<T>(string? choice)
        where T : struct, Enum => choice is null ? null : Enum.Parse<T>(choice, ignoreCase: true);
}
