using System.Globalization;
using Wick.Data.Formulas.Syntax;

namespace Wick.Data.Formulas.Values;

internal enum ValueKind
{
    Numbers,
    Truths,
    Words,
}

/// <summary>What an expression comes to: a cell for each row of a table, or else a short list of constants.</summary>
/// <param name="Kind">What the cells are.</param>
/// <param name="Cells">Numbers, 0 or 1, or places among <see cref="Levels"/>. NaN is missing.</param>
/// <param name="IsConstant">Whether the cells belong to no rows.</param>
internal sealed record Value(ValueKind Kind, double[] Cells, bool IsConstant = false)
{
    /// <summary>The different words, in order.</summary>
    public IReadOnlyList<string> Levels { get; init; } = [];

    /// <summary>The columns after the first, if it is a matrix such as a spline's basis.</summary>
    public double[][] Further { get; init; } = [];

    /// <summary>Each cell's derivative in the column that is followed; null if it does not depend on that.</summary>
    public double[]? Slopes { get; init; }

    /// <summary>A row's cell. One constant serves every row.</summary>
    public double this[int row] => Cells[Cells.Length == 1 ? 0 : row];

    public static Value Constant(params double[] numbers) => new(ValueKind.Numbers, numbers, IsConstant: true);

    public static Value Matrix(double[][] columns) => new(ValueKind.Numbers, columns[0]) { Further = columns[1..] };

    /// <summary>Words, whose levels are in the order in which they first come. Null is missing.</summary>
    public static Value Of(IEnumerable<string?> words, bool isConstant)
    {
        OrderedDictionary<string, int> places = [];
        double PlaceOf(string? word) => word is null ? double.NaN
            : places.TryAdd(word, places.Count) ? places.Count - 1
            : places[word];
        return new Value(ValueKind.Words, [.. words.Select(PlaceOf)], isConstant) { Levels = [.. places.Keys] };
    }

    /// <summary>A row's cell as a level; null if it is missing. As in R, a number keeps 15 digits.</summary>
    public string? Word(int row) => double.IsNaN(this[row]) ? null : Kind switch
    {
        ValueKind.Words => Levels[(int)this[row]],
        ValueKind.Truths => this[row] == 1 ? "TRUE" : "FALSE",
        _ => Tables.Levels.Spelled(this[row].ToString("G15", CultureInfo.InvariantCulture)),
    };

    /// <summary>The cells as words, with numbers and truths in their own order.</summary>
    public Value AsWords()
    {
        if (Kind == ValueKind.Words)
        {
            return this;
        }

        var distinct = new Value(Kind, [.. Cells.Where(cell => !double.IsNaN(cell)).Distinct().Order()]);
        Value words = Of(distinct.Cells.Select((_, k) => distinct.Word(k)), IsConstant);
        return words with
        {
            Cells = Array.ConvertAll(
                Cells, cell => double.IsNaN(cell) ? cell : words.Cells[Array.BinarySearch(distinct.Cells, cell)]),
        };
    }

    /// <summary>The same words with other levels. One that is not among them has the place −1.</summary>
    public Value WithLevels(IReadOnlyList<string> levels)
    {
        var places = levels.Index().ToDictionary(level => level.Item, level => level.Index);
        int[] moved = [.. Levels.Select(level => places.GetValueOrDefault(level, -1))];
        return this with
        {
            Levels = levels,
            Cells = Array.ConvertAll(Cells, cell => double.IsNaN(cell) ? cell : moved[(int)cell]),
        };
    }

    /// <summary>An expression that gives these constants exactly, whatever operator stands beside it.</summary>
    public Expression Literal()
    {
        Expression Cell(double cell) =>
            Kind == ValueKind.Words ? new Quoted(Levels[(int)cell], 0)
            : Kind == ValueKind.Truths ? new Call(">", 0, new Numeral(cell, 0), new Numeral(0, 0))
            : cell < 0 ? new Call("-", 0, new Numeral(-cell, 0))
            : new Numeral(cell + 0.0, 0);
        return Cells is [var only] && Cell(only) is var simple and not Call
            ? simple
            : new Call("c", Array.ConvertAll(Cells, cell => new Argument(null, Cell(cell))), 0);
    }
}
