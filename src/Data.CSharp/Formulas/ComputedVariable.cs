using Wick.Data.Cells;
using Wick.Data.Formulas.Functions;
using Wick.Data.Formulas.Syntax;
using Wick.Data.Formulas.Values;
using Wick.Numeric;

namespace Wick.Data.Formulas;

/// <summary>
/// How some columns are worked out from those of a table, as in R's model frame. From then on they are coded like any
/// others. It is plain data, and holds all that was learned from the training rows.
/// </summary>
/// <param name="Expression">The variable, with its centres, knots and levels written in.</param>
/// <param name="Headings">What R calls each of its columns.</param>
/// <param name="Reads">The table's own columns that it needs.</param>
internal sealed record ComputedVariable(
    string Expression, IReadOnlyList<string> Headings, IReadOnlyList<ColumnRead> Reads)
{
    /// <summary>Works out a variable in a training table, and learns what it needs for others.</summary>
    /// <param name="variable">The variable.</param>
    /// <param name="counts">The whole number of times that each row counts, which is 0 if it is left out.</param>
    /// <param name="reading">The table, and how to read it.</param>
    /// <param name="followed">A column in which to differentiate.</param>
    public static (Column[] Columns, double[]? Slopes) Learn(
        Variable variable, double[] counts, Reading reading, Column? followed = null)
    {
        Column[] sources = [.. variable.Reads];
        ColumnRead[] reads = [.. variable.Names.Select(entry => ColumnRead.Of(entry.Key, entry.Value, reading.Table))];
        var (parts, learned, slopes) = Compute(
            variable.Expression, variable.Text, reads, sources, reading, counts, Array.IndexOf(sources, followed));
        string[] headings = parts.Length == 1 ? [$"{variable}"]
            : variable.Expression is Call { Function: Survival.Name }
                ? [$"{variable}", .. Survival.Parameters.Take(parts.Length - 1)]
            : [.. parts.Select((_, k) => $"{variable}{k + 1}")];
        return (new ComputedVariable($"{learned}", headings, reads).Columns(parts, sources), slopes);
    }

    /// <summary>Whether it is whole, in a table of so many columns, which a damaged file's need not be.</summary>
    public bool Suits(int columns) => Expression is not null && Headings is [_, ..] && Reads is [_, ..]
        && Headings.All(heading => heading is not null)
        && Reads.All(read => read is { Name: not null, Place: >= 0 } && read.Place < columns);

    /// <summary>Its columns for other rows, given those that it reads.</summary>
    public Column[] Apply(Column[] sources, Reading reading)
    {
        var text = new FormulaText(Expression);
        Expression expression = ExpressionParser.Saved(text);
        Evaluation.CheckDepth(expression, text, isSaved: true);
        return Columns(
            Compute(expression, text, [.. Reads], sources, reading, counts: null, followed: -1).Parts, sources);
    }

    /// <summary>Completes the reads with what they showed of their columns.</summary>
    private static (CellSource[] Parts, Expression Learned, double[]? Slopes) Compute(
        Expression expression, FormulaText text, ColumnRead[] reads, Column[] sources, Reading reading,
        double[]? counts, int followed)
    {
        // The cells themselves are the levels, so that identifiers keep their spelling.
        if (expression is Call { Function: "factor" or "as.factor", Arguments: [{ Name: null, Value: Symbol }] })
        {
            CellSource own = sources[0].Source;
            var levels = new ComputedCells(own, own) { Kind = ColumnKind.Levels, LevelOrder = own.LevelOrder };
            return ([levels], expression, null);
        }

        Dictionary<string, Value> values = [];
        for (int k = 0; k < reads.Length; k++)
        {
            (Value read, reads[k]) =
                reads[k].Apply(sources[k], reading, expression is Call { Function: Survival.Name });
            values[reads[k].Name] =
                k == followed ? read with { Slopes = Array.ConvertAll(read.Cells, _ => 1.0) } : read;
        }

        Value Find(Symbol symbol) => values.GetValueOrDefault(symbol.Name) ?? FunctionTable.Constant(symbol.Name)
            ?? throw text.Error(symbol.Start, "this is none of the model's columns.");
        var evaluation = new Evaluation(text, call => FunctionTable.Find(call, text), Find, reading.Warn)
        {
            Counts = counts,
            Remark = (row, problem) => sources is [var only]
                ? only.Remark(row, problem)
                : $"{sources[0].Origin.Name}, {sources[0].Place(row)}: {problem}",
        };
        Value value = evaluation.Of(expression) is { IsConstant: false } varying ? varying : throw text.Error(
            expression.Start, $"{Evaluation.Brief(expression)} is the same in every row.");
        return (CellsOf(value), evaluation.WithLearned(expression), value.Slopes);
    }

    private static CellSource[] CellsOf(Value value) => value.Kind == ValueKind.Numbers
        ? [.. value.Further.Prepend(value.Cells).Select(cells => new NumberCells(cells))]
        :
        [
            new StringCells([.. value.Cells.Select((_, row) => value.Word(row))])
            {
                Kind = ColumnKind.Levels,
                LevelOrder = value.AsWords().Levels,
            },
        ];

    private Column[] Columns(CellSource[] parts, Column[] sources)
    {
        ComputedCells Placed(CellSource cells) =>
            new(cells, sources[0].Source) { Kind = cells.Kind, LevelOrder = cells.LevelOrder, Recipe = this };

        // Messages give it the number of a column that it reads: for a survival time's event, the last.
        return parts.Length == Headings.Count
            ? [.. parts.Select((cells, k) =>
                new Column(Placed(cells), Headings[k], sources[k == 0 ? 0 : ^1].Number, sources[0].Origin))]
            : throw new WickException($"The saved model is damaged: {Headings[0]} has another number of columns.");
    }
}

/// <summary>Cells that were worked out from a table's own, whose places they keep.</summary>
internal sealed class ComputedCells(CellSource cells, CellSource source) : CellSource
{
    public ComputedVariable? Recipe { get; init; }

    public override int Count => cells.Count;

    public override NumberStyle Style => cells.Style;

    public override string Text(int row) => cells.Text(row);

    public override double Plain(int row) => cells.Plain(row);

    public override bool IsMissing(int row) => cells.IsMissing(row);

    public override string Place(int row) => source.Place(row);
}
