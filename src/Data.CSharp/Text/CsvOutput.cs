using System.Text;

namespace Wick.Data.Text;

/// <summary>Builds a CSV file column by column. Numbers keep every digit, and text is never a formula.</summary>
internal sealed class CsvOutput
{
    private readonly List<string[]> columns = [];

    public CsvOutput Text(string heading, IEnumerable<string> cells)
    {
        columns.Add([.. cells.Prepend(heading).Select(SafeText.CsvField)]);
        return this;
    }

    /// <summary>Adds a column, unless there are no values. NaN leaves its cell empty.</summary>
    public CsvOutput Numbers(string heading, IEnumerable<double>? values)
    {
        if (values is not null)
        {
            IEnumerable<string> cells = values.Select(value => double.IsNaN(value) ? "" : NumberText.Exact(value));
            columns.Add([SafeText.CsvField(heading), .. cells]);
        }

        return this;
    }

    public override string ToString()
    {
        var text = new StringBuilder();
        int lines = columns.Max(column => column.Length);
        for (int i = 0; i < lines; i++)
        {
            text.AppendJoin(',', columns.Select(column => column.ElementAtOrDefault(i))).Append('\n');
        }

        return text.ToString();
    }
}
