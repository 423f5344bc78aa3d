using System.Text;
using System.Text.Json;
using Wick.Data.Json;
using Wick.Data.Text;

namespace Wick.Data.Reports;

/// <summary>
/// A page for a person: headings, tables and paragraphs. No text in it is markup, so any text is safe.
/// </summary>
/// <remarks>It is drawn here, as loading a console library would take longer than solving a small problem.</remarks>
/// <param name="reword">Gives the caller's own names for options.</param>
internal sealed class Report(Func<string, string>? reword = null)
{
    public const int RowsShown = 10;
    private const int PageWidth = 100;

    private readonly List<Section> sections = [];

    public Report Heading(string text) => Add(new Section(text, Tone.Strong, Table: null, IsHeading: true));

    /// <summary>Sentences, wrapped to the page.</summary>
    public Report Paragraph(string text, Tone tone = Tone.Plain) =>
        Add(new Section(text, tone, Table: null, IsHeading: false));

    public Report Add(TextTable table) => Add(new Section("", Tone.Plain, table, IsHeading: false));

    /// <summary>Adds the table with the first few of its rows, and says which flags give the rest.</summary>
    public void AddRows(
        TextTable table, int count, Func<int, Cell[]> row, string options = "`Output = FILE.csv` or `Json`")
    {
        for (int i = 0; i < Math.Min(count, RowsShown); i++)
        {
            table.Row(row(i));
        }

        Add(table);
        if (count > RowsShown)
        {
            Paragraph(
                $"These are the first {RowsShown} of {count}; {reword?.Invoke(options) ?? options} gives them all.",
                Tone.Faint);
        }
    }

    public string Render(bool hasColor)
    {
        var text = new StringBuilder();
        bool needsGap = false;
        foreach (Section section in sections)
        {
            text.Append(needsGap ? "\n" : "");
            needsGap = !section.IsHeading;
            if (section.Table is not null)
            {
                section.Table.Render(text, hasColor);
                continue;
            }

            foreach (string line in Wrap(section.Text))
            {
                text.Append(section.IsHeading ? "" : "  ").Append(Paint(line, section.Tone, hasColor)).Append('\n');
            }
        }

        return text.ToString();
    }

    /// <summary>Writes "tables": each table's columns and rows, titled with the heading above it.</summary>
    public void WriteTables(Utf8JsonWriter json)
    {
        json.WriteObjects("tables", sections.Index().Where(entry => entry.Item.Table is not null), entry =>
        {
            json.WriteString("title", sections.Take(entry.Index).LastOrDefault(section => section.IsHeading)?.Text);
            entry.Item.Table!.WriteMembers(json);
        });
    }

    public static string Paint(string text, Tone tone, bool hasColor) =>
        hasColor && tone != Tone.Plain ? $"\e[{(int)tone}m{SafeText.Line(text)}\e[0m" : SafeText.Line(text);

    private static IEnumerable<string> Wrap(string text)
    {
        while (text.Length > PageWidth && text.LastIndexOf(' ', PageWidth) is > 0 and var end)
        {
            yield return text[..end];
            text = text[(end + 1)..];
        }

        yield return text;
    }

    private Report Add(Section section)
    {
        sections.Add(section);
        return this;
    }

    private sealed record Section(string Text, Tone Tone, TextTable? Table, bool IsHeading);
}
