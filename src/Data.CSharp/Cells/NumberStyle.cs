namespace Wick.Data.Cells;

/// <summary>How far a file settles what a cell such as 1.234 or 1,234 means.</summary>
internal enum MarkEvidence
{
    /// <summary>Other cells, the format or the user have shown the decimal mark.</summary>
    Certain,

    /// <summary>It is probably the decimal mark, unless a column's other cells suggest thousands.</summary>
    Likely,

    /// <summary>Nothing favours either reading.</summary>
    None,
}

/// <summary>The decimal mark of a file.</summary>
internal sealed record NumberStyle(DecimalMark Mark, MarkEvidence Evidence = MarkEvidence.Certain)
{
    // A file has one style, so its first cells show it. A cell that disagrees is refused when it is read.
    private const int VotesNeeded = 200;
    private const int CellsExamined = 20_000;

    public static NumberStyle Points { get; } = new(DecimalMark.Point);

    /// <summary>Takes the mark that most cells need, of those that are numbers with one mark only.</summary>
    /// <param name="cells">The file's cells that have a point or a comma.</param>
    /// <param name="delimiter">The character between cells.</param>
    public static NumberStyle Of(IEnumerable<string> cells, char delimiter)
    {
        (int points, int commas, int unclearPoints, int unclearCommas) = (0, 0, 0, 0);
        foreach (string cell in cells.Take(CellsExamined).TakeWhile(_ => points + commas < VotesNeeded))
        {
            bool hasComma = cell.Contains(',', StringComparison.Ordinal);
            switch (SpelledNumber.Read(cell, DecimalMark.Point), SpelledNumber.Read(cell, DecimalMark.Comma))
            {
                case (not null, null):
                case ({ Unit: "$" or "£" }, _) when hasComma:
                    points++;
                    break;
                case (null, not null):
                    commas++;
                    break;
                case (not null, not null):
                    unclearCommas += hasComma ? 1 : 0;
                    unclearPoints += hasComma ? 0 : 1;
                    break;
            }
        }

        // Programs write semicolons because the comma is the decimal mark; elsewhere 1,234 may be a thousand and more.
        return points + commas > 0 ? new(commas > points ? DecimalMark.Comma : DecimalMark.Point)
            : unclearCommas > unclearPoints
                ? new(DecimalMark.Comma, delimiter == ';' ? MarkEvidence.Likely : MarkEvidence.None)
            : unclearPoints > 0 && delimiter is ';' or '\t' ? new(DecimalMark.Point, MarkEvidence.Likely)
            : Points;
    }
}
