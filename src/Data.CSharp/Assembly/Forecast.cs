using System.Text.Json;
using Wick.Data.Assembly;
using Wick.Data.Cells;
using Wick.Data.Json;
using Wick.Data.Tables;
using Wick.Data.Text;

namespace Wick.Data;

/// <summary>The predictions for a table. It is immutable, and safe to share.</summary>
public sealed class Forecast
{
    private static readonly (string Key, Func<RowPrediction, double?> Value)[] LatentFigures =
    [
        ("meanEP", row => row.Latent.MeanEP),
        ("varianceEP", row => row.Latent.VarianceEP),
        ("meanShift", row => row.Latent.MeanShift),
        ("varianceShift", row => row.Latent.VarianceShift),
        ("mean", row => row.Latent.Mean),
        ("variance", row => row.Latent.Variance),
    ];

    internal Forecast(NewData data, RowPrediction[] rows, Scores? scores) =>
        (Data, Rows, Scores) = (data, rows.AsReadOnly(), scores);

    /// <summary>A prediction for each row, in order, apart from rows that were dropped for a missing cell.</summary>
    public IReadOnlyList<RowPrediction> Rows { get; }

    /// <summary>How well the table's targets were predicted; null if it has none.</summary>
    public Scores? Scores { get; }

    /// <summary>What had to be decided about the table's columns and missing cells.</summary>
    public IReadOnlyList<string> Warnings { get; internal set; } = [];

    internal NewData Data { get; }

    private bool HasClasses => Rows[0].Label is not null;

    private IEnumerable<(string Key, Func<RowPrediction, double?> Value)> Figures =>
        HasClasses ? [.. LatentFigures, ("probability", row => row.Probability)] : LatentFigures;

    /// <summary>The scores and the predictions, under the command's keys. A dropped row has nulls.</summary>
    public string ToJson() => JsonOutput.Text(WriteMembers);

    /// <summary>CSV with a line for each row of the table. A dropped row has empty cells.</summary>
    public string ToCsv()
    {
        var csv = new CsvOutput();
        ColumnRoles roles = Data.Roles;
        if (roles.Table.Columns[0] is var first && first != roles.Target && !roles.Features.Contains(first)
            && (first.IsHeadedAsIndex() || first.HoldsDistinctText()))
        {
            csv.Text(string.IsNullOrEmpty(first.Heading) ? "row" : first.Heading, first.Cells);
        }

        foreach ((FeatureCode code, double[] values) in Data.Features.Where(feature => feature.IsMoment))
        {
            csv.Text(code.Name, ByTableRow().Select(i => i < 0 ? "" : code.ShowMoment(values[i])));
        }

        foreach ((string key, Func<RowPrediction, double?> value) in Figures)
        {
            csv.Numbers(key, ByTableRow().Select(i => (i < 0 ? null : value(Rows[i])) ?? double.NaN));
        }

        return (HasClasses ? csv.Text("predicted", ByTableRow().Select(i => i < 0 ? "" : Rows[i].Label!)) : csv)
            .ToString();
    }

    internal void WriteMembers(Utf8JsonWriter json)
    {
        Scores?.WriteMembers(json);
        CodedFeature? date = Array.Find(Data.Features, feature => feature.Code.Kind == ColumnKind.Dates);
        (string Key, Func<RowPrediction, double?> Value)[] figures = [.. Figures];
        json.WriteObjects("predictions", ByTableRow(), i =>
        {
            if (date is not null)
            {
                json.WriteString(
                    "date", i < 0 || double.IsNaN(date.Values[i]) ? null : SpelledDate.Show(date.Values[i]));
            }

            foreach ((string key, Func<RowPrediction, double?> value) in figures)
            {
                json.WriteReal(key, i < 0 ? null : value(Rows[i]));
            }
        });
    }

    // Each row's place among the predictions, or −1 if it was dropped, so that output lines up with the table.
    private IEnumerable<int> ByTableRow()
    {
        for (int row = 0, next = 0; row < Data.Roles.Table.RowCount; row++)
        {
            yield return next < Rows.Count && Rows[next].Row == row ? next++ : -1;
        }
    }
}
