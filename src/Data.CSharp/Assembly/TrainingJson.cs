using System.Text.Json;
using Wick.Data.Cells;
using Wick.Data.Json;
using Wick.Numeric;

namespace Wick.Data.Assembly;

/// <summary>The result keys that say what a model made of its table.</summary>
internal static class TrainingJson
{
    /// <summary>The factor, its shared values, and the target's labels.</summary>
    public static void WriteTarget(
        Utf8JsonWriter json, TargetModel target, TableCoding coding, IReadOnlyList<string>? levels)
    {
        json.WriteString("factor", target.Name);
        json.WriteObject("parameters", () =>
        {
            foreach (var (name, value) in target.SharedValues(coding.Schema.Gives))
            {
                json.WriteReal(name, value);
            }
        });
        if (levels is not null)
        {
            json.WriteStrings("levels", levels);
        }

        if (target.Code.Classes is { } classes)
        {
            json.WriteString("positiveLabel", classes.PositiveName);
        }
    }

    public static void WriteSearch(Utf8JsonWriter json, SearchSummary? search)
    {
        if (search is not null)
        {
            json.WriteObject("search", () =>
            {
                json.WriteString("evidence", search.IsCorrected ? "corrected" : "EP");
                json.WriteNumber("climbs", search.Climbs);
                json.WriteNumber("agreeing", search.Agreeing);
            });
        }
    }

    /// <summary>The scores of leave-one-out, and each point as the others predict it.</summary>
    public static void WriteLeftOut(Utf8JsonWriter json, Scores scores, LeftOutPoint[] points) =>
        json.WriteObject("loo", () =>
        {
            scores.WriteMembers(json);
            if (points[0].Latent is not null)
            {
                json.WriteReals("mean", [.. points.Select(point => point.Latent!.Value.Mean)]);
                json.WriteReals("variance", [.. points.Select(point => point.Latent!.Value.Variance)]);
            }

            json.WriteReals("logPredictive", [.. points.Select(point => point.LogPredictive)]);
        });

    /// <summary>The features, and the rows that were used. A model with inputs of its own may name those.</summary>
    public static void Write(Utf8JsonWriter json, TrainingData data, IEnumerable<string>? inputs = null)
    {
        FeatureCode[] codes = [.. data.Coding.Features.Where(code => !code.IsGroup)];
        json.WriteStrings("features", codes.Select(code => code.Name));
        if (codes.Any(code => code.Kind == ColumnKind.Levels))
        {
            json.WriteStrings("inputs", inputs ?? data.InputNames());
            json.WriteObjects("categorical", codes.Where(code => code.Kind == ColumnKind.Levels), code =>
            {
                json.WriteString("name", code.Name);
                json.WriteStrings("levels", code.Levels);
            });
        }

        if (Array.Exists(data.Features, feature => feature.IsMoment))
        {
            json.WriteObjects("dates", data.Features.Where(feature => feature.IsMoment), feature =>
            {
                json.WriteString("name", feature.Code.Name);
                json.WriteString("first", feature.Code.ShowMoment(feature.Range.Least));
                json.WriteString("last", feature.Code.ShowMoment(feature.Range.Most));
            });
        }

        RowSelection selection = data.Selection;
        if (selection.DroppedRows + selection.ImputedCells > 0)
        {
            json.WriteObject("missing", () =>
            {
                json.WriteNumber("droppedRows", selection.DroppedRows);
                json.WriteNumber("imputedCells", selection.ImputedCells);
            });
        }

        if (selection.Rows.Length < data.Roles.Table.RowCount)
        {
            json.WriteReals("rows", Array.ConvertAll(selection.Rows, row => (double)row));
        }
    }
}
