using Wick.Data.Cells;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Tables;

/// <summary>What a column of numbers may hold besides finite ones.</summary>
[Flags]
internal enum Allow
{
    Finite = 0,
    Infinite = 1,
    Missing = 2,
}

/// <summary>Reads a column as numbers, and says what it made of any that are more than digits.</summary>
internal static class NumberColumn
{
    // Fewer rows do not repay starting a thread.
    private const int RowsForEachTask = 1 << 15;

    // A column that passes from 974 to 1.111 is counting in thousands; one that stays below this may not be.
    private const double LeastOfThreeDigits = 100;
    private const double Thousand = 1000;

    /// <summary>The numbers, with NaN for a missing one. The advice follows the message on a cell of words.</summary>
    public static double[] Numbers(
        this Column column, Action<string> warn, Allow allow = Allow.Finite, string advice = "")
    {
        double[] values = Plain(column.Source);
        var spelled = new List<int>();
        for (int row = 0; row < values.Length; row++)
        {
            if (double.IsNaN(values[row]) && !column.IsMissing(row))
            {
                spelled.Add(row);
            }
            else if (double.IsNaN(values[row]) && !allow.HasFlag(Allow.Missing))
            {
                throw column.Error(row, column.MissingText(row));
            }
            else if (double.IsInfinity(values[row]) && !allow.HasFlag(Allow.Infinite))
            {
                throw column.Error(row, $"the value must be finite, but is '{column[row]}'.");
            }
        }

        if (spelled.Count > 0)
        {
            ReadSpelled(column, spelled, values, warn, advice);
        }

        if (column.Source.Style.Evidence != MarkEvidence.Certain)
        {
            CheckMark(column, values, warn);
        }

        return values;
    }

    /// <summary>1, 0 and NaN if every cell is true, false or missing, in any letter case; otherwise null.</summary>
    public static double[]? TruthValues(this Column column)
    {
        IEnumerable<int> rows = Enumerable.Range(0, column.Count);
        return rows.All(row => column.IsMissing(row) || bool.TryParse(column[row], out _))
            ? [.. rows.Select(row => column.IsMissing(row) ? double.NaN : bool.Parse(column[row]) ? 1 : 0)]
            : null;
    }

    private static double[] Plain(CellSource cells)
    {
        double[] values = new double[cells.Count];
        void Read(int part)
        {
            int end = Math.Min(values.Length, (part + 1) * RowsForEachTask);
            for (int row = part * RowsForEachTask; row < end; row++)
            {
                values[row] = cells.Plain(row);
            }
        }

        if (values.Length <= RowsForEachTask)
        {
            Read(0);
        }
        else
        {
            Parallel.For(0, values.Length / RowsForEachTask + 1, Read);
        }

        return values;
    }

    private static void ReadSpelled(Column column, List<int> rows, double[] values, Action<string> warn, string advice)
    {
        DecimalMark mark = column.Source.Style.Mark;
        bool hasBareNumbers = Array.Exists(values, value => value is not (0 or double.NaN));
        bool looksDecimal = Array.TrueForAll(values, value => Math.Abs(value) is not >= LeastOfThreeDigits)
            && Array.Exists(values, value => double.IsFinite(value) && !double.IsInteger(value));
        (int Row, string Unit)? first = null;
        foreach (int row in rows)
        {
            // A lone 1.234 among small decimals, or "3 or more" among numbers, is a slip and not a spelling.
            if (SpelledNumber.Read(column[row], mark) is not { } number || (number.HasWordUnit && hasBareNumbers)
                || (number is { IsGrouped: true, Unit: "" } && looksDecimal && SpelledNumber.IsAmbiguous(column[row])))
            {
                throw column.Error(row, Complaint(column[row], mark, advice));
            }

            hasBareNumbers |= number.Unit.Length == 0;
            first ??= number.Unit.Length > 0 ? (row, number.Unit) : null;
            if (first is var (firstRow, unit)
                && ((number.Unit.Length > 0 && number.Unit != unit) || (unit == "%" && hasBareNumbers)))
            {
                throw column.Error(row, $"the cells are not all in the unit of {Prose.Quoted(column[firstRow])}, "
                    + $"in {column.Place(firstRow)}. Give them one unit.{advice}");
            }

            values[row] = number.Value;
        }

        warn(column.Remark(rows[0],
            $"{Prose.Quoted(column[rows[0]])} was read as {NumberText.Exact(values[rows[0]])}"
            + (rows.Count > 1 ? ", and the other cells likewise." : ".")));
    }

    private static string Complaint(string cell, DecimalMark mark, string advice) =>
        SpelledDate.Read(cell) is null && CellText.LooksNumeric(
            string.Concat(cell.Where(letter => letter is not (',' or '.') && !char.IsWhiteSpace(letter))))
            ? $"{Prose.Quoted(cell)} is not a number in a file with decimal "
                + $"{(mark == DecimalMark.Comma ? "commas" : "points")}. Save it with one kind of decimal mark."
            : $"{Prose.Quoted(cell)} is not a number.{advice}";

    // Nothing in the file says whether 1.234 is a little more than one, or more than a thousand.
    private static void CheckMark(Column column, double[] values, Action<string> warn)
    {
        (DecimalMark mark, MarkEvidence evidence) = column.Source.Style;
        (char sign, string name, string other) =
            mark == DecimalMark.Comma ? (',', "comma", "point") : ('.', "point", "comma");
        IEnumerable<int> rows = Enumerable.Range(0, values.Length);
        int row = rows.FirstOrDefault(i => column[i].Contains(sign) && SpelledNumber.IsAmbiguous(column[i]), -1);
        if (row < 0)
        {
            return;
        }

        string doubt = $"the {name} in '{column[row]}' may mark decimals or thousands";
        bool countsThousands = mark == DecimalMark.Point
            && !Array.Exists(values, value => Math.Abs(value) >= Thousand)
            && rows.Any(i => Math.Abs(values[i]) >= LeastOfThreeDigits && !column[i].Contains(sign));
        string remedy = column.Origin.TakesOptions
            ? $"Give `DecimalMark = {name}` for decimals, or `DecimalMark = {other}` for thousands."
            : "Save the file with commas between cells, decimal points and no thousands separators.";
        warn(evidence == MarkEvidence.None || countsThousands
            ? throw new WickException(column.Remark(row, $"{doubt}. {remedy}"))
            : column.Remark(row, $"{doubt}, and was read as the decimal mark. {remedy}"));
    }
}
