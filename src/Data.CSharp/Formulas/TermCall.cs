using Wick.Data.Formulas.Functions;
using Wick.Data.Formulas.Syntax;
using Wick.Data.Formulas.Values;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Formulas;

/// <summary>How a kind of term is written: name(inputs | group, variable = column, setting = constant).</summary>
/// <param name="Name">Its name in formulas.</param>
/// <param name="Usage">An example, for messages.</param>
internal sealed record TermForm(string Name, string Usage)
{
    public int MostInputs { get; init; } = 1;

    /// <summary>Whether it may have a group after a '|'.</summary>
    public bool TakesGroup { get; init; }

    /// <summary>Whether its input is itself the group, as a map's areas are.</summary>
    public bool InputIsGroup { get; init; }

    /// <summary>The named arguments that come from the table.</summary>
    public string[] Variables { get; init; } = [];

    /// <summary>The named arguments that are constants.</summary>
    public string[] Settings { get; init; } = [];
}

/// <summary>A term that has a name of its own, with its arguments sorted by its form.</summary>
internal sealed class TermCall
{
    private readonly Call call;
    private readonly FormulaText text;
    private readonly Dictionary<string, Expression> settings = [];
    private readonly Dictionary<string, Variable> named = [];

    /// <param name="form">The form.</param>
    /// <param name="call">What was written.</param>
    /// <param name="text">The formula.</param>
    /// <param name="variable">Finds a variable.</param>
    /// <param name="group">Finds the variables of a group, such as a:b.</param>
    public TermCall(
        TermForm form, Call call, FormulaText text,
            Func<Expression, Variable> variable, Func<Expression, Variable[]> group)
    {
        Evaluation.CheckDepth(call, text);
        (Form, this.call, this.text) = (form, call, text);
        List<Expression> inputs = [];
        foreach (var (name, value) in call.Arguments)
        {
            string[] takes = [.. form.Variables, .. form.Settings];
            if (name is null)
            {
                inputs.Add(value);
            }
            else if (!takes.Contains(name)
                || !(form.Variables.Contains(name)
                    ? named.TryAdd(name, variable(value)) : settings.TryAdd(name, value)))
            {
                throw text.Error(value.Start, takes.Contains(name) ? $"{form.Name} has {name} twice."
                    : $"{form.Name} has no argument {Prose.Quoted(name)}. "
                        + (takes.Length > 0 ? $"It takes {Prose.List(takes, most: 8)}." : $"Write {form.Usage}."));
            }
        }

        if (form.TakesGroup && inputs is [.., Call last] && last.Joins("|"))
        {
            (inputs[^1], Group) = (last[0], group(last[1]));
        }

        if (inputs.Count == 0 || inputs.Count > form.MostInputs
            || inputs.Exists(input => input is Quoted || (input is Call part && (part.Joins("|") || part.Joins("||")))))
        {
            throw Error($"this term is written as in {form.Usage}.");
        }

        (Inputs, Group) = form.InputIsGroup ? ([], group(inputs[0])) : (inputs.Select(variable).ToArray(), Group);
    }

    public TermForm Form { get; }

    public Variable[] Inputs { get; }

    /// <summary>The variables whose levels, taken together, are its levels; empty if it has none.</summary>
    public Variable[] Group { get; } = [];

    /// <summary>The variables whose values it uses, which those of its group are not.</summary>
    public IEnumerable<Variable> Variables => Inputs.Concat(named.Values);

    public Variable? Named(string name) => named.GetValueOrDefault(name);

    /// <summary>A setting that is a number, or TRUE or FALSE as 1 or 0; null if it is not given.</summary>
    public double? Number(string name)
    {
        if (!settings.TryGetValue(name, out Expression? given))
        {
            return null;
        }

        WickException Fault() => Error(name, $"{name} must be one number, TRUE or FALSE.");
        var constants = new Evaluation(
            text, part => FunctionTable.Find(part, text),
                symbol => FunctionTable.Constant(symbol.Name) ?? throw Fault(),
            warn: _ => { })
        {
            Remark = (_, problem) => problem,
        };
        return constants.Of(given) is { Kind: not ValueKind.Words, Cells: [var number] } ? number : throw Fault();
    }

    public int? Whole(string name, int least, int most) => Number(name) is not { } number ? null
        : double.IsInteger(number) && number >= least && number <= most ? (int)number
        : throw Error(name, $"{name} must be a whole number from {least} to {most} here.");

    /// <summary>A setting as text, whether or not it is in quotation marks; null if it is not given.</summary>
    public string? Words(string name) =>
        settings.GetValueOrDefault(name) is var given && given is Quoted quoted ? quoted.Text : given?.ToString();

    public WickException Error(string problem) => text.Error(call.Start, problem);

    public WickException Error(string setting, string problem) =>
        text.Error(settings.GetValueOrDefault(setting, call).Start, problem);

    public override string ToString() => $"{call}";
}
