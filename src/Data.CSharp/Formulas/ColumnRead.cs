using Wick.Data.Cells;
using Wick.Data.Formulas.Functions;
using Wick.Data.Formulas.Values;
using Wick.Data.Tables;

namespace Wick.Data.Formulas;

/// <summary>A table, with the order that the user gave its dates, and what takes its warnings.</summary>
internal sealed record Reading(Table Table, DateOrder? DateOrder, Action<string> Warn);

/// <summary>A column that an expression reads, and what it held in the training table. It is plain data.</summary>
/// <param name="Name">What the expression calls it.</param>
/// <param name="Place">Its place in the training table, from 0.</param>
/// <param name="Kind">How it is read.</param>
/// <param name="DateOrder">
/// The order of day and month in the training table, if their spelling left room for two.
/// </param>
internal sealed record ColumnRead(string Name, int Place, ColumnKind Kind, DateOrder? DateOrder = null)
{
    public static ColumnRead Of(string name, Column column, Table table) =>
        new(name, PlaceOf(column, table), column.TruthValues() is null ? column.Kind : ColumnKind.Numbers);

    public static int PlaceOf(Column column, Table table) => table.Columns.TakeWhile(other => other != column).Count();

    /// <summary>The column's value, and this read with the order that its dates showed.</summary>
    public (Value Value, ColumnRead Learned) Apply(Column column, Reading reading, bool mayBeInfinite)
    {
        if (Kind == ColumnKind.Dates)
        {
            var (days, order) = column.Dates(reading.DateOrder, DateOrder, reading.Warn, advice: "");
            return (
                new Value(ValueKind.Numbers, Array.ConvertAll(days, day => day - Conditions.DayOf1970)),
                this with { DateOrder = order });
        }

        Allow allowed = mayBeInfinite ? Allow.Missing | Allow.Infinite : Allow.Missing;
        return (
            Kind == ColumnKind.Levels ? Words(column)
                : Kind == ColumnKind.Times ? new Value(ValueKind.Numbers, column.Hours(advice: ""))
                : column.TruthValues() is { } truths && !Array.TrueForAll(truths, double.IsNaN)
                    ? new Value(ValueKind.Truths, truths)
                : new Value(ValueKind.Numbers, column.Numbers(reading.Warn, allowed)),
            this);
    }

    private static Value Words(Column column)
    {
        var (names, codes) = Levels.Of(column);
        double[] places = Array.ConvertAll(codes, code => code < 0 ? double.NaN : code);
        return new Value(ValueKind.Words, places) { Levels = names }.WithLevels(Levels.Sorted(names, column));
    }
}
