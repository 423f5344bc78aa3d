using System.Text.Json;
using Wick.Data;
using Wick.Data.Json;

namespace Wick.Host.Operations;

/// <summary>A forecast with an array for each key, and NaN in the rows that were dropped.</summary>
internal static class ForecastColumns
{
    public static void Write(Utf8JsonWriter json, Forecast forecast, int rowCount)
    {
        var rows = new RowPrediction?[rowCount];
        foreach (RowPrediction row in forecast.Rows)
        {
            rows[row.Row] = row;
        }

        void Add(string key, Func<RowPrediction, double?> value) =>
            json.WriteReals(key, Array.ConvertAll(rows, row => (row is null ? null : value(row)) ?? double.NaN));
        if (forecast.Rows.Any(row => row.Latent is not null))
        {
            Add("mean", row => row.Latent?.Mean);
            Add("variance", row => row.Latent?.Variance);
            Add("meanEP", row => row.Latent?.MeanEP);
            Add("varianceEP", row => row.Latent?.VarianceEP);
        }

        if (forecast.Responder.Code.Classes is not null)
        {
            Add("probability", row => row.Probability);
        }

        if (forecast.Responder.HasResponse)
        {
            json.WriteObject("response", () =>
            {
                Add("mean", row => row.Response?.Mean);
                Add("lower", row => row.Response?.Lower);
                Add("upper", row => row.Response?.Upper);
            });
        }

        if (forecast.Levels is { } levels)
        {
            double[] unknown = [.. levels.Select(_ => double.NaN)];
            json.WriteStrings("levels", levels);
            ResultJson.WriteMatrix(json, "probabilities", Array.ConvertAll(rows, row => row?.Probabilities ?? unknown));
        }

        if (forecast.SurvivalTimes is { } times)
        {
            double[] unknown = [.. times.Select(_ => double.NaN)];
            json.WriteReals("survivalTimes", times);
            ResultJson.WriteMatrix(json, "survival", Array.ConvertAll(rows, row => row?.Survival ?? unknown));
        }

        json.WriteBoolean("isNoise", forecast.Responder.Code.IsNoise);
        forecast.Scores?.WriteMembers(json);
    }
}
