using Wick.Data.Cells;
using Wick.Data.Tables;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data;

/// <summary>One column of a <see cref="Table"/>: numbers, dates or words, of which some may be missing.</summary>
public sealed class Column
{
    private readonly CellSource cells;
    private readonly Lazy<ColumnKind> kind;

    internal Column(CellSource cells, string? heading, int number = 1, TableOrigin? origin = null)
    {
        (this.cells, Heading, Number, Origin) = (cells, heading, number, origin ?? TableOrigin.Memory);
        kind = new Lazy<ColumnKind>(() => cells.Kind ?? ColumnKinds.Of(cells));
    }

    /// <summary>The heading; null if the table has no header.</summary>
    public string? Heading { get; }

    /// <summary>The number of rows.</summary>
    public int Count => cells.Count;

    /// <summary>Its place in the table, from 1.</summary>
    internal int Number { get; }

    internal TableOrigin Origin { get; }

    /// <summary>Whether it is to the left of the first heading, where pandas writes the levels of an index.</summary>
    internal bool PrecedesHeadings { get; init; }

    internal string Name => NameOf(Heading, Number);

    internal ColumnKind Kind => kind.Value;

    internal CellSource Source => cells;

    internal IEnumerable<string> Cells => Enumerable.Range(0, Count).Select(cells.Text);

    /// <summary>A cell's text, for a row counted from 0.</summary>
    public string this[int row] =>
        (uint)row < Count ? cells.Text(row) : throw new ArgumentOutOfRangeException(nameof(row));

    /// <summary>A column of numbers, which are copied. NaN is missing.</summary>
    public static Column FromNumbers(string heading, IEnumerable<double> values) =>
        new(new NumberCells([.. values]), CellText.Clean(heading));

    /// <summary>A column of levels or labels. Null and the empty string are missing.</summary>
    public static Column FromWords(string heading, IEnumerable<string?> values) => FromStrings(
        heading, values.Select(value => value is null ? null : CellText.Clean(value)), ColumnKind.Levels);

    /// <summary>A column of dates and times, taken as they read, whatever their zone. Null is missing.</summary>
    public static Column FromDates(string heading, IEnumerable<DateTime?> values) => FromStrings(
        heading, values.Select(value => value is { } date ? SpelledDate.Show(date) : null), ColumnKind.Dates);

    /// <summary>Its place and its heading, as messages name it.</summary>
    public override string ToString() => string.IsNullOrEmpty(Heading) ? Name : $"column {Number} ({Name})";

    internal static string NameOf(string? heading, int number) =>
        string.IsNullOrEmpty(heading) ? $"column {number}" : SafeText.Shortened(heading);

    internal bool IsMissing(int row) => cells.IsMissing(row);

    internal bool TryGetNumber(int row, out double value) => !double.IsNaN(value = cells.Plain(row));

    /// <summary>Why a missing cell stops the work.</summary>
    internal string MissingText(int row, string noun = "value") =>
        this[row] is "" ? $"the {noun} is missing." : $"the {noun} is missing ('{this[row]}').";

    internal string Place(int row) => cells.Place(row);

    internal string Remark(int row, string text) => $"{Origin.Name}, {Place(row)}, {this}: {text}";

    internal WickException Error(int row, string problem) => new(Remark(row, problem));

    private static Column FromStrings(string heading, IEnumerable<string?> values, ColumnKind kind) =>
        new(new StringCells([.. values]) { Kind = kind }, CellText.Clean(heading));
}

/// <summary>Where a table came from, for messages.</summary>
/// <param name="Name">The file's name.</param>
/// <param name="TakesOptions">Whether its reader could have been given <see cref="TableOptions"/>.</param>
internal sealed record TableOrigin(string Name, bool TakesOptions = false)
{
    public static TableOrigin Memory { get; } = new("The table");
}
