using System.CommandLine;
using System.CommandLine.Parsing;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Cli.Commands;

/// <summary>Makes options whose values are checked, with messages that say what is allowed.</summary>
internal static class Flags
{
    public static Option<bool> Switch(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<string?> Text(string name, string helpName, string description) =>
        new(name) { HelpName = helpName, Description = description };

    /// <summary>One of a few words, in any case; read back in lower case.</summary>
    public static Option<string?> Choice(string name, string description, params string[] choices) => new(name)
    {
        HelpName = string.Join('|', choices),
        Description = description,
        CustomParser = result =>
            Array.Find(choices, choice => choice.Equals(result.Tokens[0].Value, StringComparison.OrdinalIgnoreCase))
            ?? Reject<string>(result, name, $"one of {string.Join(", ", choices)}"),
    };

    public static Option<double?> Finite(string name, string description) =>
        Real(name, description, "a finite number", double.IsFinite);

    public static Option<double?> Positive(string name, string description) =>
        Real(name, description, "a number above 0", value => value > 0 && double.IsFinite(value));

    public static Option<double?> Probability(string name, string description) =>
        Real(name, description, "a probability above 0 and below 1", value => value is > 0 and < 1);

    /// <summary>A whole number in a range. 1e4 is one.</summary>
    public static Option<int?> Whole(string name, string description, int least, int most = int.MaxValue) => new(name)
    {
        HelpName = "N",
        Description = description,
        CustomParser = result =>
            NumberText.TryParse(result.Tokens[0].Value, out double value) && double.IsInteger(value) && value >= least
                && value <= most
                ? (int)value
                : Reject<int?>(result, name, $"a whole number from {least} to {most}"),
    };

    public static Option<bool> Json() => Switch("--json", "Print the result as JSON.");

    public static Option<string?> Plot() => Text("--plot", "FILE.svg", "Draw the result.");

    public static Option<int?> Seed() => Whole("--seed", "The seed of everything random (default 0).", int.MinValue);

    public static Option<string[]> Repeated(string name, string helpName, string description) =>
        new(name) { HelpName = helpName, Description = $"{description} Repeat it for each." };

    public static Option<string[]> Set() => Repeated("--set", "NAME=VALUE", "Give a parameter of the factor.");

    /// <summary>The values of a <see cref="Set"/> option by name.</summary>
    public static Dictionary<string, double> Settings(this ParseResult arguments, Option<string[]> set) =>
        Settings(arguments.GetValue(set) ?? [], set.Name, "scale=0.5");

    public static Dictionary<string, double> Settings(string[] given, string flag, string example) =>
        Pairs(given, flag, "NAME=NUMBER", example, text => NumberText.TryParse(text, out _)).ToDictionary(
            pair => pair.Key, pair => NumberText.TryParse(pair.Value, out double value) ? value : double.NaN);

    /// <summary>The texts of a <see cref="Repeated"/> option by name.</summary>
    public static Dictionary<string, string> Pairs(
        string[] given, string flag, string form, string example, Predicate<string> isValid)
    {
        var settings = new Dictionary<string, string>();
        foreach (string setting in given)
        {
            if (setting.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, var text]
                || !isValid(text))
            {
                throw new WickException($"{flag} takes {form}, as in {flag} {example}, but got '{setting}'.");
            }

            if (!settings.TryAdd(name, text))
            {
                throw new WickException($"{flag} gives '{name}' twice.");
            }
        }

        return settings;
    }

    public static Option<double?> Real(
        string name, string description, string allowed, Predicate<double> isAllowed) => new(name)
        {
            HelpName = "X",
            Description = description,
            CustomParser = result => NumberText.TryParse(result.Tokens[0].Value, out double value) && isAllowed(value)
                ? value
                : Reject<double?>(result, name, allowed),
        };

    private static T? Reject<T>(ArgumentResult result, string name, string allowed)
    {
        result.AddError($"{name} must be {allowed}, but got '{result.Tokens[0].Value}'.");
        return default;
    }
}
