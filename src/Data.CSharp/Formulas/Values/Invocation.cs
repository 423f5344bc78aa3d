using Wick.Data.Formulas.Syntax;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Formulas.Values;

/// <summary>
/// One call as its function sees it: arguments matched as in R, and worked out when they are asked for.
/// </summary>
internal sealed class Invocation
{
    private readonly Evaluation evaluation;
    private readonly Predicate<int> matters;
    private readonly Dictionary<string, Expression> arguments;

    public Invocation(Evaluation evaluation, Call call, string[]? parameters, Predicate<int> matters)
    {
        (this.evaluation, Call, this.matters) = (evaluation, call, matters);
        arguments = parameters is null ? [] : Match(call, parameters, evaluation.Text);
    }

    public Call Call { get; }

    public bool HasLearned { get; private set; }

    public bool IsTraining => evaluation.Counts is not null;

    /// <summary>Arguments go by their names, or the starts of those, and the rest fill what is left in order.</summary>
    public static Dictionary<string, Expression> Match(Call call, string[] parameters, FormulaText text)
    {
        Dictionary<string, Expression> matched = [];
        foreach (var (name, value) in call.Arguments.OrderBy(argument => argument.Name is null))
        {
            string[] fitting = name is null ? [.. parameters.Except(matched.Keys).Take(1)]
                : parameters.Contains(name) ? [name]
                : Array.FindAll(parameters, parameter => parameter.StartsWith(name, StringComparison.Ordinal));
            if (fitting is not [var parameter] || !matched.TryAdd(parameter, value))
            {
                string fault = name is null ? "has too many arguments"
                    : fitting.Length == 1 ? $"has {fitting[0]} twice"
                    : $"has no argument {Prose.Quoted(name)}";
                throw text.Error(value.Start, $"{call.Function} {fault}. It takes {Prose.List(parameters, most: 8)}.");
            }
        }

        return matched;
    }

    public bool Has(string name) => arguments.ContainsKey(name);

    public Expression Argument(string name) =>
        arguments.GetValueOrDefault(name) ?? throw Error($"{Call.Function} needs its argument {name}.");

    /// <summary>An argument, which need only exist where a further condition holds.</summary>
    public Value Get(string name, Predicate<int>? where = null) => Get(Argument(name), where);

    public Value Get(Expression argument, Predicate<int>? where = null) =>
        evaluation.Of(argument, where is null ? matters : row => matters(row) && where(row)) is { Further: [] } value
            ? value
            : throw Error(argument, $"{Evaluation.Brief(argument)} is several columns, so it can only be a term.");

    /// <summary>An argument that is numbers, or truths, which count as 0 and 1.</summary>
    public Value Numbers(string name, Predicate<int>? where = null) =>
        Get(name, where) is { Kind: not ValueKind.Words } value ? value : throw Error(
            Argument(name), $"{Call.Function} needs numbers, but {Evaluation.Brief(Argument(name))} is words.");

    /// <summary>An argument that has a number for each row.</summary>
    public Value Column(string name) => Numbers(name) is { IsConstant: false } value
        ? value
        : throw Error(Argument(name), $"the argument {name} of {Call.Function} must come from a column.");

    /// <summary>An argument that is the same for all rows; null if it is not given.</summary>
    public Value? Constant(string name) => !Has(name) ? null : Get(name) is { IsConstant: true } value
        ? value
        : throw Error(Argument(name), $"the argument {name} of {Call.Function} cannot be a column.");

    public double[]? Constants(string name) => Constant(name) is not { } value ? null
        : value.Kind != ValueKind.Words ? value.Cells
        : throw Error(Argument(name), $"the argument {name} of {Call.Function} cannot be words.");

    public int? Whole(string name, int least, int most) => Constants(name) is not { } cells ? null
        : cells is [var one] && double.IsInteger(one) && one >= least && one <= most ? (int)one
        : throw Error(Argument(name), $"{name} must be a whole number from {least} to {most} here.");

    public bool Flag(string name) => Constants(name) is { } cells
        && (cells is [0 or 1] ? cells[0] == 1 : throw Error(Argument(name), $"{name} must be TRUE or FALSE."));

    /// <summary>The training rows' values, for the function to learn from.</summary>
    public Sample Learn(Value value)
    {
        HasLearned = true;
        var sample = new Sample(
            value.Cells, evaluation.Counts ?? throw Error($"{Call.Function} lacks what it learned in training."));
        return sample.Total > 0 ? sample : throw Error($"{Call.Function} has no values to learn from.");
    }

    /// <summary>Gives an argument what was learned, for other rows.</summary>
    public Value Keep(string name, Value constant)
    {
        arguments[name] = Array.TrueForAll(constant.Cells, double.IsFinite)
            ? constant.Literal()
            : throw Error($"{Evaluation.Brief(Call)} is beyond the range of double precision.");
        return constant;
    }

    public double[] Keep(string name, params double[] numbers) => Keep(name, Value.Constant(numbers)).Cells;

    public Call WithLearned() => Call.With(arguments.Select(entry => new Argument(entry.Key, entry.Value)));

    /// <summary>Whether a fault in this row counts. It does not in one that the model leaves out.</summary>
    public bool Matters(int row) => matters(row);

    /// <summary>
    /// A value for each row, or each constant, of some operands. It is missing where one of them is, and anywhere else
    /// it must be finite.
    /// </summary>
    public Value Each(ValueKind kind, Func<int, double> cell, params Value[] operands)
    {
        bool isConstant = Array.TrueForAll(operands, operand => operand.IsConstant);
        double[] cells = new double[operands.Max(operand => operand.Cells.Length)];
        if (operands.Any(operand => operand is { IsConstant: true, Cells.Length: not 1 }
            && (!isConstant || operand.Cells.Length != cells.Length)))
        {
            throw Error($"{Call.Function} cannot take a list here.");
        }

        for (int row = 0; row < cells.Length; row++)
        {
            bool isMissing = false;
            foreach (Value operand in operands)
            {
                isMissing |= double.IsNaN(operand[row]);
            }

            cells[row] = isMissing ? double.NaN
                : cell(row) is var result && double.IsFinite(result) ? result
                : isConstant ? throw Error($"{Evaluation.Brief(Call)} has no finite value.")
                : Refuse(row, $"{Evaluation.Brief(Call)} has no finite value, since {Circumstances(operands, row)}.");
        }

        return new Value(kind, cells, isConstant);
    }

    /// <summary>Fails at a row, or if that does not matter, gives a cell that is valid for any kind of value.</summary>
    public double Refuse(int row, string problem) => matters(row) ? throw evaluation.RowError(row, problem) : 0;

    public void Warn(int row, string problem) => evaluation.Warn(row, problem);

    public void Warn(string problem) => evaluation.Warn(problem);

    public WickException Error(string problem) => Error(Call, problem);

    public WickException Error(Expression at, string problem) => evaluation.Text.Error(at.Start, problem);

    private string Circumstances(Value[] operands, int row) => Prose.List(
        Call.Arguments.Zip(operands).Where(pair => !pair.Second.IsConstant)
            .Select(pair => $"{Evaluation.Brief(pair.First.Value)} is {Prose.Number(pair.Second[row])}"));
}
