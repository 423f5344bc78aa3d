using Wick.Data.Formulas.Functions;
using Wick.Data.Formulas.Syntax;
using Wick.Data.Formulas.Values;
using Wick.Numeric;

namespace Wick.Data.Formulas;

/// <summary>What a formula takes from each row: a column, or an expression of some. Each exists once.</summary>
/// <param name="expression">Its expression, with each column named as the table has it.</param>
/// <param name="reads">The columns that it reads, by those names.</param>
/// <param name="text">The formula that it is from.</param>
internal sealed class Variable(Expression expression, OrderedDictionary<string, Column> reads, FormulaText text)
{
    public Expression Expression => expression;

    public IReadOnlyDictionary<string, Column> Names => reads;

    /// <summary>The columns that it reads, in the order in which it mentions them.</summary>
    public IReadOnlyList<Column> Reads => reads.Values;

    /// <summary>The column, if it is no more than that.</summary>
    public Column? Bare => expression is Symbol ? Reads[0] : null;

    public FormulaText Text => text;

    /// <summary>Whether it may have a value in a row where one of its columns has none.</summary>
    public bool AllowsGaps => AllowsGapsIn(expression);

    public override string ToString() => $"{expression}";

    private static bool AllowsGapsIn(Expression part) => part is Call call
        && (call.Function is "ifelse" or Survival.Name || call.Arguments.Any(argument => AllowsGapsIn(argument.Value)));
}

/// <summary>Finds the names of a formula's expressions in a table, and checks that their functions are known.</summary>
/// <param name="text">The formula.</param>
/// <param name="table">The table.</param>
/// <param name="special">The names of calls that are part of a formula's structure, and have no value.</param>
internal sealed class Variables(FormulaText text, Table table, string[] special)
{
    private readonly Dictionary<string, Variable> known = [];

    private readonly HashSet<string> repeated =
        [.. table.Columns.CountBy(column => column.Heading ?? "").Where(heading => heading.Value > 1)
            .Select(heading => heading.Key)];

    public Variable Of(Column column) => Known(new Symbol(NameOf(column), 0), new() { [NameOf(column)] = column });

    public Variable Of(Expression expression, bool isResponse = false)
    {
        Evaluation.CheckDepth(expression, text);
        if (expression is Symbol name)
        {
            return Of(Find(name));
        }

        OrderedDictionary<string, Column> reads = [];
        Expression Bound(Expression part)
        {
            // R's own names give way only to a heading in the same letter case.
            if (part is Symbol symbol && (FunctionTable.Constant(symbol.Name) is null
                || table.Columns.Any(column => column.Heading == symbol.Name)))
            {
                Column column = Find(symbol);
                reads[NameOf(column)] = column;
                return new Symbol(NameOf(column), symbol.Start);
            }

            return part is Call call ? Checked(call, isResponse && call == expression).Map(Bound) : part;
        }

        return Bound(expression) is var bound && reads.Count > 0 ? Known(bound, reads) : throw text.Error(
            expression.Start, $"{Evaluation.Brief(expression)} uses no column, so it is the same in every row.");
    }

    /// <summary>A heading, or the column's number where that could not be written or would not tell it apart.</summary>
    private string NameOf(Column column) =>
        column.Heading is [_, ..] heading && !heading.Contains('`') && !repeated.Contains(heading)
            ? heading
            : $"{column.Number}";

    private Variable Known(Expression expression, OrderedDictionary<string, Column> reads) =>
        $"{expression}" is var name && known.TryGetValue(name, out Variable? variable)
            ? variable
            : known[name] = new Variable(expression, reads, text);

    private Call Checked(Call call, bool isResponse)
    {
        if (!call.IsOperator && (special.Contains(call.Function) || (call.Function == Survival.Name && !isResponse)))
        {
            throw text.Error(call.Start, $"{call.Function}(…) stands alone, as "
                + (call.Function is Survival.Name or FormulaParser.Counts ? "the response." : "a term that is added."));
        }

        _ = FunctionTable.Find(call, text, special);
        return call;
    }

    private Column Find(Symbol name)
    {
        try
        {
            return table.Get(name.Name);
        }
        catch (WickException failure)
        {
            throw text.Error(
                name.Start, failure.Message + (table.HasHeader ? "" : " Put the number between backticks."));
        }
    }
}
