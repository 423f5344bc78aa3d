using System.Text;
using Wick.Data.Cells;
using Wick.Data.Text;

namespace Wick.Data.Formats;

/// <summary>MatrixMarket files of real matrices, as coordinates or as an array.</summary>
internal sealed class MatrixMarket
{
    private readonly InputFile file;
    private readonly Tokens tokens;
    private readonly bool isSparse;
    private readonly bool isPattern;

    // What an entry is multiplied by to give its mirror image; 0 if the file lists both.
    private readonly int mirror;

    public MatrixMarket(InputFile file)
    {
        this.file = file;
        string banner = file.Lines().First(line => line.Trim().Length > 0).ToLowerInvariant();
        if (banner.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries) is not
            [
                _, "matrix", ("coordinate" or "array") and var storage,
                ("real" or "double" or "integer" or "unsigned-integer" or "pattern") and var field,
                ("general" or "symmetric" or "skew-symmetric") and var symmetry
            ])
        {
            throw file.Error(1, "a MatrixMarket file must hold a real, integer or pattern matrix, and start as in "
                + "'%%MatrixMarket matrix coordinate real symmetric'.");
        }

        (isSparse, isPattern) = (storage == "coordinate", field == "pattern");
        mirror = symmetry switch { "general" => 0, "symmetric" => 1, _ => -1 };
        tokens = new Tokens(file);
        Rows = tokens.Whole("the number of rows", 1, InputLimits.Cells);
        Columns = tokens.Whole("the number of columns", mirror == 0 ? 1 : Rows, mirror == 0 ? InputLimits.Cells : Rows);
    }

    public int Rows { get; }

    public int Columns { get; }

    public static bool Describes(InputFile file) =>
        file.IsText && file.Utf8.Span.TrimStart(" \t\r\n"u8) is [(byte)'%', ..] text
        && text.TrimStart((byte)'%') is { Length: >= 12 } name && Ascii.EqualsIgnoreCase(name[..12], "MatrixMarket"u8);

    /// <summary>
    /// The entries with their mirror images, indexed from 0. Those at one place add up. Read them once.
    /// </summary>
    public IEnumerable<(int Row, int Column, double Value)> Entries()
    {
        foreach ((int row, int column, double value) in isSparse ? Listed() : ByColumns())
        {
            yield return (row, column, value);
            if (mirror != 0 && row != column)
            {
                yield return (column, row, mirror * value);
            }
        }

        tokens.ExpectEnd("the last entry");
    }

    public NamedCells[] ReadColumns()
    {
        InputLimits.CheckCells((double)Rows * Columns, file.Name);
        InputLimits.CheckColumns(Columns, file.Name);
        double[][] columns = [.. Enumerable.Range(0, Columns).Select(_ => new double[Rows])];
        foreach ((int row, int column, double value) in Entries())
        {
            columns[column][row] += value;
        }

        return Array.ConvertAll(columns, values => new NamedCells(null, new NumberCells(values)));
    }

    private IEnumerable<(int, int, double)> Listed()
    {
        HashSet<(int, int)>? seen = mirror == 0 ? null : [];
        for (int left = tokens.Whole("the number of entries", 0, InputLimits.Factors); left > 0; left--)
        {
            int words = tokens.LeftOnLine;
            int row = tokens.Whole("the row of an entry", 1, Rows);
            if (words != (isPattern ? 2 : 3))
            {
                throw tokens.Error($"an entry is a row, a column{(isPattern ? "" : " and a value")}, "
                    + $"but this line has {Prose.Count(words, "value")}.");
            }

            int column = tokens.Whole("the column of an entry", 1, Columns);
            if (row != column && seen is not null && seen.Add((row, column)) && seen.Contains((column, row)))
            {
                throw tokens.Error(
                    $"a symmetric file lists one triangle, but has both ({row}, {column}) and its mirror.");
            }

            yield return (row - 1, column - 1, isPattern ? 1 : tokens.Real("the value of an entry"));
        }
    }

    private IEnumerable<(int, int, double)> ByColumns()
    {
        for (int j = 0; j < Columns; j++)
        {
            for (int i = mirror switch { 0 => 0, 1 => j, _ => j + 1 }; i < Rows; i++)
            {
                yield return (i, j, tokens.Real("an entry"));
            }
        }
    }
}
