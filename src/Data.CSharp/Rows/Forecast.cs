using System.Text.Json;
using Wick.Data.Cells;
using Wick.Data.Columns;
using Wick.Data.Json;
using Wick.Data.Rows;
using Wick.Data.Tables;
using Wick.Data.Targets;
using Wick.Data.Text;

namespace Wick.Data;

/// <summary>The predictions for a table. It is immutable, and safe to share.</summary>
public sealed class Forecast
{
    private static readonly (string Key, Func<RowPrediction, double?> Value)[] LatentFigures =
    [
        ("meanEP", row => row.Latent?.MeanEP),
        ("varianceEP", row => row.Latent?.VarianceEP),
        ("meanShift", row => row.Latent?.MeanShift),
        ("varianceShift", row => row.Latent?.VarianceShift),
        ("mean", row => row.Latent?.Mean),
        ("variance", row => row.Latent?.Variance),
    ];

    private static readonly (string Key, Func<RowPrediction, double?> Value)[] ResponseFigures =
    [
        ("mean", row => row.Response?.Mean),
        ("lower", row => row.Response?.Lower),
        ("upper", row => row.Response?.Upper),
    ];

    internal Forecast(NewData data, Responder responder, RowPrediction[] rows, Scores? scores) =>
        (Data, Responder, Rows, Scores) = (data, responder, rows.AsReadOnly(), scores);

    /// <summary>
    /// The classes or the levels of the target, in the order of their probabilities; null for numbers.
    /// </summary>
    public IReadOnlyList<string>? Levels => Responder.Levels;

    /// <summary>The times of each row's survival curve; null unless the target is a time.</summary>
    public IReadOnlyList<double>? SurvivalTimes { get; internal init; }

    /// <summary>A prediction for each row, in order, apart from rows that were dropped for a missing cell.</summary>
    public IReadOnlyList<RowPrediction> Rows { get; }

    /// <summary>How well the table's targets were predicted; null if it has none.</summary>
    public Scores? Scores { get; }

    /// <summary>What had to be decided about the table's columns and missing cells.</summary>
    public IReadOnlyList<string> Warnings { get; private set; } = [];

    internal NewData Data { get; }

    internal Responder Responder { get; }

    private bool HasTwoClasses => Responder.Code.Classes is not null;

    private bool HasLabels => HasTwoClasses || Levels is not null;

    private IEnumerable<(string Key, Func<RowPrediction, double?> Value)> Figures =>
        Responder.Code.Form == TargetForm.Multinomial ? []
        : HasTwoClasses ? [.. LatentFigures, ("probability", row => row.Probability)]
        : LatentFigures;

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

        void Add(string key, Func<RowPrediction, double?> value) =>
            csv.Numbers(key, ByTableRow().Select(i => (i < 0 ? null : value(Rows[i])) ?? double.NaN));
        foreach (var (key, value) in Figures)
        {
            Add(key, value);
        }

        // The probability of one of two classes says all that there is to say.
        foreach (var (key, value) in Responder.HasResponse && !HasTwoClasses ? ResponseFigures : [])
        {
            Add($"response{char.ToUpperInvariant(key[0])}{key[1..]}", value);
        }

        foreach (var (place, level) in (HasTwoClasses ? [] : Levels ?? []).Index())
        {
            Add($"P({level})", row => row.Probabilities?[place]);
        }

        foreach (var (place, time) in (SurvivalTimes ?? []).Index())
        {
            Add($"S({NumberText.Exact(time)})", row => row.Survival?[place]);
        }

        return (HasLabels ? csv.Text("predicted", ByTableRow().Select(i => i < 0 ? "" : Rows[i].Label ?? "")) : csv)
            .ToString();
    }

    /// <summary>A forecast that holds the table's warnings, and those that arose in making it.</summary>
    internal static Forecast Of(Table table, Func<Action<string>, Forecast> predict)
    {
        ArgumentNullException.ThrowIfNull(table);
        List<string> warnings = [.. table.Warnings];
        Forecast forecast = predict(warnings.Add);
        forecast.Warnings = warnings.AsReadOnly();
        return forecast;
    }

    internal void WriteMembers(Utf8JsonWriter json)
    {
        Scores?.WriteMembers(json);
        if (SurvivalTimes is not null)
        {
            json.WriteReals("survivalTimes", SurvivalTimes);
        }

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

            WriteTarget(json, i < 0 ? null : Rows[i]);
        });
    }

    private void WriteTarget(Utf8JsonWriter json, RowPrediction? row)
    {
        if (row?.Response is not null)
        {
            json.WriteObject(
                "response",
                () => Array.ForEach(ResponseFigures, figure => json.WriteReal(figure.Key, figure.Value(row))));
        }
        else if (Responder.HasResponse)
        {
            json.WriteNull("response");
        }

        if (Levels is not null)
        {
            json.WriteReals("probabilities", row?.Probabilities);
        }

        if (SurvivalTimes is not null)
        {
            json.WriteReals("survival", row?.Survival);
        }

        if (HasLabels)
        {
            json.WriteString("predicted", row?.Label);
        }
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
