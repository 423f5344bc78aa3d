using System.Buffers;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using ExcelDataReader;
using Wick.Data.Cells;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Formats;

/// <summary>
/// Excel workbooks. A sheet is rewritten as CSV, so that titles and headers are found in the one way.
/// </summary>
/// <remarks>Only this class names the workbook library, which is therefore not loaded for other files.</remarks>
internal static partial class Workbook
{
    /// <summary>
    /// The named sheet, or the first visible one that holds anything. Line n of the text is its row n.
    /// </summary>
    public static InputFile ToCsv(InputFile file, string? sheet)
    {
        try
        {
            using MemoryStream stream = file.Open();
            if (file.Bytes.Span[0] == 'P')
            {
                CheckArchive(file.Name, stream);
            }

            // The library asks for Windows-1252 before it has seen the file.
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            using IExcelDataReader reader = ExcelReaderFactory.CreateReader(stream);
            return new InputFile(file.Name, ReadSheet(reader, file, sheet), file.Warn);
        }
        catch (Exception failure) when (failure is not (WickException or OutOfMemoryException))
        {
            // A damaged file can make the library throw anything.
            throw new WickException(
                $"{file.Name} is a workbook that is damaged, truncated or locked: {failure.Message}", failure);
        }
    }

    private static void CheckArchive(string name, MemoryStream stream)
    {
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true))
        {
            if (!archive.Entries.Any(entry => entry.Name.StartsWith("workbook.", StringComparison.OrdinalIgnoreCase)))
            {
                string kind = archive.GetEntry("content.xml") is not null ? "an OpenDocument file"
                    : archive.Entries.Any(entry => entry.Name.EndsWith(".npy", StringComparison.Ordinal))
                        ? "a NumPy .npz archive"
                    : "a zip archive";
                throw new WickException($"{name} is {kind}, not a workbook. Save the table as CSV, .xlsx or .npy.");
            }

            // No entry unpacks to more than it declares.
            InputLimits.CheckBytes(archive.Entries.Sum(entry => (double)entry.Length), $"{name}, when unpacked,");
            if (archive.Entries.FirstOrDefault(entry => !ZipChecksum.Holds(entry)) is { } damaged)
            {
                throw new InvalidDataException($"The checksum of {Prose.Quoted(damaged.FullName)} is wrong.");
            }
        }

        stream.Position = 0;
    }

    private static ReadOnlyMemory<byte> ReadSheet(IExcelDataReader reader, InputFile file, string? wanted)
    {
        (string Name, ReadOnlyMemory<byte> Text)? chosen = null;
        var names = new List<string>();
        do
        {
            bool isCandidate = wanted is null
                ? reader.VisibleState is null or "visible" && reader.FieldCount > 0
                : wanted.Equals(reader.Name, StringComparison.OrdinalIgnoreCase);
            if (isCandidate && chosen is null && Rewrite(reader, file.Name) is { IsEmpty: false } text)
            {
                chosen = (reader.Name, text);
            }
            else if (reader.FieldCount > 0)
            {
                names.Add(Prose.Quoted(reader.Name));
            }
        }
        while (reader.NextResult());

        if (chosen is not { } sheet)
        {
            throw new WickException(wanted is null
                ? $"{file.Name} has no visible sheet that holds anything."
                : $"{file.Name} has no sheet {Prose.Quoted(wanted)} with data. It has {Prose.List(names, most: 12)}.");
        }

        if (wanted is null && names.Count > 0)
        {
            file.Warn($"{file.Name}: read the sheet {Prose.Quoted(sheet.Name)}, and not {Prose.List(names)}.");
        }

        return sheet.Text;
    }

    private static ReadOnlyMemory<byte> Rewrite(IExcelDataReader reader, string name)
    {
        InputLimits.CheckCells((double)reader.RowCount * reader.FieldCount, name);
        var text = new ArrayBufferWriter<byte>();
        bool isFilled = false;
        while (reader.Read())
        {
            for (int j = 0; j < reader.FieldCount; j++)
            {
                string cell = Spell(reader, j);
                isFilled |= cell.Length > 0;
                Encoding.UTF8.GetBytes(cell, text);
                text.Write(j < reader.FieldCount - 1 ? ","u8 : "\n"u8);

                // One long string may be shared by many cells.
                InputLimits.CheckBytes(text.WrittenCount, name);
            }
        }

        return isFilled ? text.WrittenMemory : default;
    }

    // A time of day is stored as day 0: the day before 1900 or, in the other calendar, the first of 1904.
    private static string Spell(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        null or "" => "",
        double number => NumberText.Exact(number),
        int number => NumberText.Exact(number),
        bool truth => truth ? "TRUE" : "FALSE",
        DateTime { Year: 1899, Month: 12, Day: >= 30 } time => SpelledDate.ShowTime(time.TimeOfDay.TotalHours),
        DateTime { Year: 1904, DayOfYear: 1 } time when !ShowsDate().IsMatch(reader.GetNumberFormatString(column)) =>
            SpelledDate.ShowTime(time.TimeOfDay.TotalHours),
        DateTime date => SpelledDate.Show(date),
        TimeSpan span => SpelledDate.ShowTime(span.TotalHours),
        var value => $"\"{value.ToString()!.ReplaceLineEndings(" ").Replace("\"", "\"\"", StringComparison.Ordinal)}\"",
    };

    // A day or a year in a cell's format, outside its quoted text and its bracketed colours and locales.
    [GeneratedRegex(@"^(?>(""[^""]*""|\[[^]]*\]|\\.|[^dDyY])*)[dDyY]")]
    private static partial Regex ShowsDate();
}
