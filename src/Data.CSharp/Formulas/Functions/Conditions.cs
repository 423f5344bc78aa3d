using Wick.Data.Cells;
using Wick.Data.Formulas.Values;
using Wick.Data.Text;

namespace Wick.Data.Formulas.Functions;

/// <summary>Comparisons, logic, and the choice between two values.</summary>
internal static class Conditions
{
    /// <summary>R counts days from 1970, which is this day of a table's dates.</summary>
    public const double DayOf1970 = 25569;

    public static IEnumerable<(string Name, FormulaFunction Function)> Operators =>
    [
        ("==", Comparison((x, y) => x == y, takesWords: true)),
        ("!=", Comparison((x, y) => x != y, takesWords: true)),
        ("<", Comparison((x, y) => x < y)),
        (">", Comparison((x, y) => x > y)),
        ("<=", Comparison((x, y) => x <= y)),
        (">=", Comparison((x, y) => x >= y)),
        ("&", Comparison((x, y) => x != 0 && y != 0)),
        ("|", Comparison((x, y) => x != 0 || y != 0)),
        ("!", new(["x"], Not)),
        ("%in%", new(["x", "table"], IsAmong)),
    ];

    public static FormulaFunction IfElse { get; } = new(["test", "yes", "no"], Choose);

    private static FormulaFunction Comparison(Func<double, double, bool> holds, bool takesWords = false) =>
        new(["x", "y"], call =>
        {
            var (x, y) = Alike(call, call.Get("x"), call.Get("y"));
            return x.Kind == ValueKind.Words && !takesWords
                ? throw call.Error($"words have no order or truth for {call.Call.Function}. Use ==, != or %in%.")
                : call.Each(ValueKind.Truths, row => holds(x[row], y[row]) ? 1 : 0, x, y);
        });

    private static Value Not(Invocation call)
    {
        Value x = call.Numbers("x");
        return call.Each(ValueKind.Truths, row => x[row] == 0 ? 1 : 0, x);
    }

    private static Value IsAmong(Invocation call)
    {
        var (x, list) = Alike(call, call.Get("x"), call.Constant("table")!);
        HashSet<double> members = [.. list.Cells];
        return call.Each(ValueKind.Truths, row => members.Contains(x[row]) ? 1 : 0, x);
    }

    /// <summary>Each branch need only exist where it is taken, as in ifelse(x > 0, log(x), 0).</summary>
    private static Value Choose(Invocation call)
    {
        Value test = call.Column("test");
        Value yes = call.Get("yes", row => Math.Abs(test[row]) > 0), no = call.Get("no", row => test[row] == 0);
        if (yes is { IsConstant: true, Cells.Length: not 1 } || no is { IsConstant: true, Cells.Length: not 1 })
        {
            throw call.Error("ifelse cannot take a list.");
        }

        Value? Branch(int row) => double.IsNaN(test[row]) ? null : test[row] != 0 ? yes : no;
        IEnumerable<int> rows = Enumerable.Range(0, test.Cells.Length);
        return yes.Kind == ValueKind.Words || no.Kind == ValueKind.Words
            ? Factors.Sorted(Value.Of(rows.Select(row => Branch(row)?.Word(row)), isConstant: false))
            : new Value(
                yes.Kind == no.Kind ? yes.Kind : ValueKind.Numbers,
                [.. rows.Select(row => Branch(row)?[row] ?? double.NaN)])
            {
                Slopes = (test.Slopes ?? yes.Slopes ?? no.Slopes) is null ? null : [.. rows.Select(_ => double.NaN)],
            };
    }

    /// <summary>Two values whose cells can be compared.</summary>
    private static (Value, Value) Alike(Invocation call, Value x, Value y)
    {
        (x, y) = (Beside(call, x, y), Beside(call, y, x));
        if (x.Kind != ValueKind.Words && y.Kind != ValueKind.Words)
        {
            return (x, y);
        }

        (x, y) = (x.AsWords(), y.AsWords());
        var (column, constant) = x.IsConstant ? (y, x) : (x, y);
        if (call.IsTraining && constant.IsConstant && !column.IsConstant
            && constant.Levels.Except(column.Levels).FirstOrDefault() is { } absent)
        {
            call.Warn($"{Evaluation.Brief(call.Call)}: no row has the level {Prose.Quoted(absent)}."
                + Spelling.Suggest(absent, column.Levels));
        }

        string[] levels = [.. x.Levels.Union(y.Levels)];
        return (x.WithLevels(levels), y.WithLevels(levels));
    }

    /// <summary>Text beside a column of numbers or dates is read as one of those.</summary>
    private static Value Beside(Invocation call, Value value, Value other)
    {
        double Read(string word) =>
            NumberText.TryParse(word, out double number) ? number
            : SpelledDate.Read(word) is { } date && date.DayFirst == date.MonthFirst ? date.DayFirst - DayOf1970
            : SpelledDate.ReadTime(word)
                ?? throw call.Error($"{Prose.Quoted(word)} is neither a number nor a date such as 2024-03-01.");
        return value is { Kind: ValueKind.Words, IsConstant: true } && other.Kind == ValueKind.Numbers
            ? Value.Constant([.. value.Cells.Select((_, k) => Read(value.Word(k)!))])
            : value;
    }
}
