using System.Text.Json;
using Wick.Numeric;

namespace Wick.Data.Json;

/// <summary>The result keys of a box, besides those that every model shares.</summary>
internal static class BoxJson
{
    /// <summary>The keys that go first: the answers themselves.</summary>
    public static void WriteHead(Utf8JsonWriter json, BoxResult result)
    {
        if (result.Quantile is not null)
        {
            json.WriteReal("quantile", result.Quantile);
            json.WriteReal("quantileError", result.QuantileError);
        }

        ResultJson.WriteProbability(json, result);
        json.WriteReal("complement", result.Complement);
    }

    /// <summary>The keys that go last, because they can be long.</summary>
    public static void WriteTail(Utf8JsonWriter json, BoxResult result)
    {
        if (result.Weights is { } weights)
        {
            ResultJson.WriteWeights(json, weights);
        }

        if (result.Gradient is { } gradient)
        {
            json.WriteStartObject("gradient");
            json.WriteReals("mean", gradient.Mean);
            json.WriteReals("lower", gradient.Lower);
            json.WriteReals("upper", gradient.Upper);
            ResultJson.WriteMatrix(json, "covariance", gradient.Covariance);
            json.WriteEndObject();
        }

        if (result.Draws is not null)
        {
            json.WriteString("drawMethod", result.DrawsAreExact ? "exact" : "gibbs");
            json.WriteReal("effectiveDraws", result.EffectiveDraws);
            ResultJson.WriteMatrix(json, "draws", result.Draws);
        }
    }
}
