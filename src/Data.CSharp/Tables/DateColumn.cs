using Wick.Data.Cells;
using Wick.Data.Text;

namespace Wick.Data.Tables;

/// <summary>Reads a column as dates or as times of day. A missing cell gives NaN.</summary>
internal static class DateColumn
{
    /// <summary>The dates in days, and the order of day and month if that mattered.</summary>
    /// <param name="column">The column.</param>
    /// <param name="given">The order that the user gave, which every cell must then follow.</param>
    /// <param name="expected">The order to take if the cells allow both, as that of the training data.</param>
    /// <param name="warn">Takes what had to be assumed.</param>
    /// <param name="advice">Follows the message on a cell that is no date.</param>
    public static (double[] Days, DateOrder? Order) Dates(
        this Column column, DateOrder? given, DateOrder? expected, Action<string> warn, string advice)
    {
        var dates = new SpelledDate[column.Count];
        for (int row = 0; row < dates.Length; row++)
        {
            dates[row] = column.IsMissing(row) ? new SpelledDate(0, 0, false) : SpelledDate.Read(column[row])
                ?? throw column.Error(row, $"{Prose.Quoted(column[row])} is not a date.{advice}");
        }

        int notDayFirst = Array.FindIndex(dates, date => double.IsNaN(date.DayFirst));
        int notMonthFirst = Array.FindIndex(dates, date => double.IsNaN(date.MonthFirst));
        int unclear = Array.FindIndex(dates, date => date.DayFirst != date.MonthFirst);
        DateOrder? shown = notDayFirst < 0 ? (notMonthFirst < 0 ? null : DateOrder.Dmy)
            : notMonthFirst < 0 || notDayFirst < notMonthFirst ? DateOrder.Mdy
            : DateOrder.Dmy;
        DateOrder order = given ?? shown ?? expected ?? (unclear < 0 ? DateOrder.Dmy : Usual(column, unclear));
        if ((order == DateOrder.Dmy ? notDayFirst : notMonthFirst) is >= 0 and var wrong)
        {
            throw column.Error(wrong, $"{Prose.Quoted(column[wrong])} is no date with the {First(order)} first, "
                + (given is null ? "as other cells of the column have it." : "as `DateOrder` says."));
        }

        string ReadAs(int row) => $"{Prose.Quoted(column[row])} was read as {SpelledDate.Show(dates[row].In(order))}";
        if (unclear >= 0 && (given ?? shown ?? expected) is null)
        {
            warn(column.Remark(unclear, $"day and month could be swapped in these dates, which is ambiguous. "
                + $"{ReadAs(unclear)}, with the {First(order)} first. "
                + $"If that is wrong, give `DateOrder = {(order == DateOrder.Dmy ? "mdy" : "dmy")}`."));
        }
        else if (given is null && shown is not null && expected is not null && shown != expected)
        {
            warn(column.Remark(unclear, $"these dates have the {First(order)} first, but those of the training data "
                + $"were read with the {First(expected.Value)} first. If both are alike, give `DateOrder`."));
        }
        else if (Array.FindIndex(dates, date => date.HasShortYear) is >= 0 and var shortened)
        {
            warn(column.Remark(shortened, $"the years have two digits. {ReadAs(shortened)}."));
        }

        double[] days = [.. dates.Select((date, row) => column.IsMissing(row) ? double.NaN : date.In(order))];
        return (days, unclear < 0 ? null : order);
    }

    public static double[] Hours(this Column column, string advice) =>
    [
        .. Enumerable.Range(0, column.Count).Select(row => column.IsMissing(row) ? double.NaN
            : SpelledDate.ReadTime(column[row])
                ?? throw column.Error(row, $"{Prose.Quoted(column[row])} is not a time of day or a duration.{advice}")),
    ];

    private static string First(DateOrder order) => order == DateOrder.Dmy ? "day" : "month";

    // The month comes first in America, which writes slashes and decimal points.
    private static DateOrder Usual(Column column, int row) =>
        column[row].Contains('/', StringComparison.Ordinal) && column.Source.Style.Mark == DecimalMark.Point
            ? DateOrder.Mdy
            : DateOrder.Dmy;
}
