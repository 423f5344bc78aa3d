using Wick.Data.Cells;

namespace Wick.Data.Tables;

/// <summary>
/// Tells what a column of text holds, from a sample. A cell that disagrees is refused when it is read.
/// </summary>
internal static class ColumnKinds
{
    private const int SampleSize = 200;

    // With more values than a scale of 0 to 10 and its open end, a cell such as <5 is a censored measurement.
    private const int MostClasses = 12;

    public static ColumnKind Of(CellSource cells)
    {
        string[] sample = Sample(cells), distinct = [.. sample.Distinct()];

        // Half is enough, so that a slip among numbers is an error and does not turn them into levels.
        bool Mostly(Func<string, bool> test) =>
            2 * sample.Count(test) >= sample.Length || 2 * distinct.Count(test) >= distinct.Length;
        return Mostly(CellText.IsAmount)
                ? (distinct.Length <= MostClasses && AreClasses(cells) ? ColumnKind.Levels : ColumnKind.Numbers)
            : Mostly(cell => SpelledDate.Read(cell) is not null) ? ColumnKind.Dates
            : Mostly(cell => SpelledDate.ReadTime(cell) is not null) ? ColumnKind.Times
            : AreMeasurements(distinct) ? ColumnKind.Numbers
            : ColumnKind.Levels;
    }

    // Cells from all over the column, or the first that it has if it is nearly empty.
    private static string[] Sample(CellSource cells)
    {
        string[] Every(int step) =>
        [
            .. Enumerable.Range(0, (cells.Count + step - 1) / step)
                .Select(k => k * step).Where(row => !cells.IsMissing(row)).Take(2 * SampleSize).Select(cells.Text),
        ];

        return Every(Math.Max(1, cells.Count / SampleSize)) is { Length: >= SampleSize / 4 } spread ? spread : Every(1);
    }

    // A few repeated values such as 1, 2 and 3+. A word with no digit may stand for a missing value, and is refused.
    private static bool AreClasses(CellSource cells)
    {
        IEnumerable<int> rows = Enumerable.Range(0, cells.Count).Where(row => !cells.IsMissing(row));
        KeyValuePair<string, int>[] others = [.. rows.Where(row => double.IsNaN(cells.Plain(row))).CountBy(cells.Text)
            .Where(cell => SpelledNumber.ReadEither(cell.Key) is null)];
        static bool IsClass(KeyValuePair<string, int> cell) => cell.Key.Any(char.IsAsciiDigit)
            && (cell.Value > 1 || cell.Key is [.., '+'] or ['<' or '>' or '≤' or '≥', ..]);
        return others.Length > 0 && others.All(IsClass)
            && rows.Select(cells.Text).Distinct().Count() <= Math.Min(MostClasses, rows.Count() / 2);
    }

    // "12 kg" and "0.5cm" are numbers, where "1st" and "2a" are names.
    private static bool AreMeasurements(string[] cells) =>
        SpelledNumber.ReadEither(cells[0]) is { Unit: var unit }
        && Array.TrueForAll(cells, cell => SpelledNumber.ReadEither(cell)?.Unit == unit)
        && Array.Exists(cells, cell => cell.AsSpan().ContainsAny(" \u00A0.,"));
}
