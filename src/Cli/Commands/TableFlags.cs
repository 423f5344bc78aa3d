using System.CommandLine;
using Wick.Data;

namespace Wick.Cli.Commands;

/// <summary>
/// The options of every command that models a table: how to read it, its columns' roles, and the factor.
/// </summary>
internal sealed class TableFlags
{
    private readonly Option<string?> factor =
        Flags.Text(
            "--factor", "FACTOR", "The likelihood: a name or a factor file (default: chosen to suit the target).");
    private readonly Option<string[]> set = Flags.Set();
    private readonly Option<string?> learn =
        Flags.Text("--learn", "A,B,…|all", "Learn these parameters of the factor; 'mean' is the prior mean.");
    private readonly Option<string?> levels =
        Flags.Text("--levels", "A,B,…", "The levels of an ordinal target, from lowest to highest.");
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
    private readonly Option<bool> standardize =
        Flags.Switch("--standardize", "Scale each feature to mean 0 and variance 1.");
    private readonly ReadingFlags reading = new();

    public Option<string?> Save { get; } =
        Flags.Text("--save", "MODEL.json", "Write the fitted model, for wick predict.");

    public Option<bool> LeaveOneOut { get; } = Flags.Switch("--loo", "Score each point as predicted from the others.");

    public Option<string?> Predict { get; } =
        Flags.Text("--predict", "NEW.csv", "Predict the rows of a table with the same features.");

    public Option[] All =>
    [
        factor, set, learn, levels, target, positive, features, ignore, categorical, weights, standardize,
        .. reading.All, Save, LeaveOneOut, Predict,
    ];

    public TableOptions ReadOptions(ParseResult arguments) => reading.ReadOptions(arguments);

    public ModelDescription ReadDescription(ParseResult arguments) => reading.Apply(arguments, new ModelDescription
    {
        Factor = arguments.GetValue(factor),
        Parameters = arguments.Settings(set),
        Learn = Split(arguments.GetValue(learn)) ?? [],
        Levels = Split(arguments.GetValue(levels)),
        Target = arguments.GetValue(target),
        Positive = arguments.GetValue(positive),
        Features = Split(arguments.GetValue(features)),
        Ignore = Split(arguments.GetValue(ignore)) ?? [],
        Categorical = Split(arguments.GetValue(categorical)) ?? [],
        Weights = arguments.GetValue(weights),
        Standardize = arguments.GetValue(standardize),
    });

    private static string[]? Split(string? list) => list?.Split(',', StringSplitOptions.TrimEntries);
}
