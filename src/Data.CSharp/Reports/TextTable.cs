using System.Text;
using System.Text.Json;
using Wick.Data.Json;

namespace Wick.Data.Reports;

/// <summary>Aligned columns: to the right where a column holds numbers, else to the left.</summary>
/// <param name="headings">One for each column, or none for a table without a header.</param>
internal sealed class TextTable(params string[] headings)
{
    private readonly List<Cell[]> rows = [];

    public TextTable Row(params Cell[] cells)
    {
        rows.Add(cells);
        return this;
    }

    public void Render(StringBuilder text, bool hasColor)
    {
        List<Cell[]> lines = headings.Length == 0
            ? rows
            : [Array.ConvertAll(headings, heading => new Cell(heading, Tone: Tone.Faint)), .. rows];
        int columns = 0;
        lines.ForEach(line => columns = Math.Max(columns, line.Length));
        int[] widths = new int[columns];
        bool[] isNumeric = new bool[columns];
        foreach (Cell[] line in lines)
        {
            for (int j = 0; j < line.Length; j++)
            {
                widths[j] = Math.Max(widths[j], line[j].Text.Length);
                isNumeric[j] |= line[j].Value is not null;
            }
        }

        foreach (Cell[] line in lines)
        {
            var row = new StringBuilder();
            for (int j = 0; j < line.Length; j++)
            {
                int padding = widths[j] - line[j].Text.Length;
                row.Append(' ', isNumeric[j] ? 2 + padding : 2)
                    .Append(Report.Paint(line[j].Text, line[j].Tone, hasColor))
                    .Append(' ', isNumeric[j] ? 0 : padding);
            }

            text.Append(row.ToString().TrimEnd()).Append('\n');
        }
    }

    /// <summary>Writes "columns" and "rows", with numbers unrounded.</summary>
    public void WriteMembers(Utf8JsonWriter json)
    {
        json.WriteStrings("columns", headings);
        json.WriteStartArray("rows");
        foreach (Cell[] row in rows)
        {
            json.WriteStartArray();
            foreach (Cell cell in row)
            {
                if (cell.Value is { } value)
                {
                    json.WriteRealValue(value);
                }
                else
                {
                    json.WriteStringValue(cell.Text);
                }
            }

            json.WriteEndArray();
        }

        json.WriteEndArray();
    }
}
