using System.Globalization;
using System.IO.Compression;
using System.Text;
using Wick.Data;
using Wick.Data.Cells;
using Wick.Data.Tables;

namespace Wick.EndToEnd.Tests.Tables;

/// <summary>Seeded random tables, written in random dialects, must read back as they were.</summary>
public class DialectTests
{
    private static readonly string[] Words =
        ["red", "dark blue", "Köln", "a,b", "x;y", "say \"hi\"", "Action|Comedy", "two\nlines", "O'Neil", "#tag"];

    [Fact]
    public void A_table_reads_back_in_any_dialect()
    {
        for (int seed = 0; seed < 400; seed++)
        {
            var random = new Random(seed);
            int rows = random.Next(12, 40);
            object?[][] columns = [.. Enumerable.Range(0, random.Next(2, 6)).Select(_ => RandomColumn(random, rows))];
            var dialect = new Dialect(random);
            string text = dialect.Write(columns);

            Exception? failure = Record.Exception(() => AssertHolds(dialect.Encode(text), columns));

            Assert.True(failure is null, $"Seed {seed}: {failure?.Message}\n{text}");
        }
    }

    // The first cell settles the decimal mark or the order of day and month, and each word comes at least twice.
    private static object?[] RandomColumn(Random random, int rows)
    {
        string[] levels = random.GetItems(Words, 3);
        Func<int, object> cell = random.Next(4) switch
        {
            0 => row => row == 0 ? 1234.5 : Math.Round((random.NextDouble() - 0.3) * 3e4, random.Next(3)),
            1 => row => row == 0 ? 0.25 : Math.Round(random.NextDouble() * 20, 2),
            2 => row => new DateTime(2021, 3, 25).AddDays(row == 0 ? 0 : random.Next(-900, 900)),
            _ => row => levels[row % 3],
        };
        double gaps = random.Next(2) * 0.15;
        return [.. Enumerable.Range(0, rows).Select(row => row > 5 && random.NextDouble() < gaps ? null : cell(row))];
    }

    private static void AssertHolds(byte[] bytes, object?[][] expected)
    {
        Column[] columns = [.. TableReader.Read(Sample.File(bytes)).Columns.Where(column => column.Heading != "")];
        Assert.Equal(expected.Select((_, j) => $"v {j}"), columns.Select(column => column.Heading));

        // A row that lacks everything is a blank line, unless it is spelled out.
        static IEnumerable<string> Rows(IEnumerable<string[]> cells) => cells
            .Aggregate((left, right) => [.. left.Zip(right, (a, b) => $"{a}~{b}")]).Where(row => row.Trim('~') != "");
        Assert.Equal(
            Rows(expected.Select(cells => Array.ConvertAll(cells, cell => cell is DateTime date
                ? date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)
                : $"{cell}"))),
            Rows(columns.Select(Cells)));
    }

    private static string[] Cells(Column column) => column.Kind switch
    {
        ColumnKind.Numbers =>
            [.. column.Numbers(Sample.Ignore, Allow.Missing).Select(value => double.IsNaN(value) ? "" : $"{value}")],
        ColumnKind.Dates => [.. column.Dates(null, null, Sample.Ignore, "").Days
            .Select(days => double.IsNaN(days) ? "" : SpelledDate.Show(days))],
        _ => [.. column.Cells.Select((cell, row) => column.IsMissing(row) ? "" : cell.ReplaceLineEndings("\n"))],
    };

    private sealed class Dialect(Random random)
    {
        private readonly char separator = ",;\t|"[random.Next(4)];
        private readonly string lineEnd = random.GetItems(["\n", "\r\n", "\r"], 1)[0];
        private readonly string gap = random.GetItems(["", "", "NA", "#N/A"], 1)[0];
        private readonly string numberFormat = random.GetItems(["R", "0.00", "#,0.00", "0.000000E+00"], 1)[0];
        private readonly string dateFormat =
            random.GetItems(
                ["yyyy-MM-dd", "dd.MM.yyyy", "M/d/yyyy", "dd/MM/yy", "d MMM yyyy", "MMMM d, yyyy", "s"], 1)[0];
        private readonly bool hasCommas = random.Next(2) == 0;
        private readonly bool quotesAll = random.Next(3) == 0;
        private readonly bool hasIndex = random.Next(3) == 0;
        private readonly string[] title = random.GetItems<string[]>([[], [], ["My survey", ""], ["# exported"]], 1)[0];

        public string Write(object?[][] columns)
        {
            string Line(string index, IEnumerable<string> cells) =>
                string.Join(separator, (hasIndex ? cells.Prepend(index) : cells).Select(Quote));
            IEnumerable<string> rows = Enumerable.Range(0, columns[0].Length)
                .Select(i => Line($"{i + 1}", columns.Select(column => Spell(column[i]))));
            return string.Join(lineEnd, [.. title, Line("", columns.Select((_, j) => $"v {j}")), .. rows, ""]);
        }

        public byte[] Encode(string text)
        {
            Encoding encoding =
                random.GetItems([new UTF8Encoding(), Encoding.UTF8, Encoding.Unicode, Encoding.Latin1], 1)[0];
            using var file = new MemoryStream();
            using (Stream stream = random.Next(4) == 0 ? new GZipStream(file, CompressionLevel.Fastest) : file)
            {
                stream.Write([.. encoding.GetPreamble(), .. encoding.GetBytes(text)]);
            }

            return file.ToArray();
        }

        private string Spell(object? cell) => cell switch
        {
            double number => number.ToString(numberFormat, new NumberFormatInfo
            {
                NumberDecimalSeparator = hasCommas ? "," : ".",
                NumberGroupSeparator = hasCommas ? "." : ",",
            }),
            DateTime date => date.ToString(dateFormat, CultureInfo.InvariantCulture),
            _ => (string?)cell ?? gap,
        };

        private string Quote(string cell) => quotesAll || cell.AsSpan().ContainsAny(separator, '"', '\n')
            ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : cell;
    }
}
