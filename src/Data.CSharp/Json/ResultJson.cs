using System.Globalization;
using System.Text.Json;
using Wick.Numeric;

namespace Wick.Data.Json;

/// <summary>The result keys that every model shares.</summary>
internal static class ResultJson
{
    public static string NameOf(Verdict verdict) => verdict switch
    {
        Verdict.Reliable => "reliable",
        Verdict.Rough => "rough",
        _ => "unreliable",
    };

    /// <summary>
    /// Writes the probability of a box, which is null where it is too small for a double and not zero.
    /// </summary>
    public static void WriteProbability(Utf8JsonWriter json, InferenceResult result)
    {
        double probability = Math.Exp(result.LogZ);
        bool isFaithful = double.IsNormal(probability) || double.IsNegativeInfinity(result.LogZ);
        json.WriteReal("probability", isFaithful ? probability : null);
    }

    /// <summary>Writes the shared keys. A caller with its own names for options may reword the notes.</summary>
    public static void Write(Utf8JsonWriter json, InferenceResult result, Func<string, string>? reword = null)
    {
        json.WriteReal("logZ", result.LogZ);
        json.WriteReal("errorEstimate", result.ErrorEstimate);
        json.WriteString("verdict", result.Verdict is { } verdict ? NameOf(verdict) : null);
        json.WriteString("method", NameOf(result.Method));
        json.WriteBoolean("converged", result.Converged);
        json.WriteNumber("sweeps", result.Sweeps);
        json.WriteReal("logZEP", result.LogZEP);
        json.WriteReal("logR", result.LogR);
        WriteTerms(json, "terms", result.Terms);
        WriteTerms(json, "thirdOrder", result.ThirdOrder);
        WriteMoments(json, result);
        if (result.Sampled is { } sampled)
        {
            json.WriteStartObject("sampled");
            json.WriteReal("logZ", sampled.LogZ);
            json.WriteReal("standardError", sampled.StandardError);
            json.WriteReals("mean", sampled.Mean);
            json.WriteReals("variance", sampled.Variance);
            json.WriteEndObject();
        }

        json.WriteObjects("errorSources", result.ErrorSources, source =>
        {
            json.WriteNumber("site", source.Site);
            json.WriteReal("share", source.Share);
        });
        json.WriteStrings(
            "notes", reword is null || result.Notes.Count == 0 ? result.Notes : result.Notes.Select(reword));
        json.WriteStartObject("seconds");
        json.WriteReal("fit", result.Seconds.Fit);
        json.WriteReal("correction", result.Seconds.Correction);
        json.WriteReal("errorEstimate", result.Seconds.ErrorEstimate);
        json.WriteEndObject();
    }

    public static void WriteWeights(Utf8JsonWriter json, WeightMoments weights)
    {
        json.WriteStartObject("weights");
        json.WriteReals("mean", weights.Mean);
        json.WriteReals("variance", weights.Variance);
        if (weights.Covariance is not null)
        {
            WriteMatrix(json, "covariance", weights.Covariance);
        }

        json.WriteEndObject();
    }

    public static string NameOf(EstimateMethod method) => method switch
    {
        EstimateMethod.CorrectedEP => "correctedEP",
        EstimateMethod.PlainEP => "plainEP",
        EstimateMethod.Sampling => "sampling",
        EstimateMethod.Quadrature => "quadrature",
        EstimateMethod.Exact => "exact",
        _ => "conditioning",
    };

    private static void WriteMoments(Utf8JsonWriter json, InferenceResult result)
    {
        json.WriteReals("mean", result.Mean);
        json.WriteReals("variance", result.Variance);
        json.WriteReals("meanEP", result.MeanEP);
        json.WriteReals("varianceEP", result.VarianceEP);
        json.WriteReals("meanShift", result.MeanShift);
        json.WriteReals("varianceShift", result.VarianceShift);
        if (result.Covariance is not null)
        {
            WriteMatrix(json, "covariance", result.Covariance);
            WriteMatrix(json, "covarianceEP", result.CovarianceEP);
            WriteMatrix(json, "covarianceShift", result.CovarianceShift);
        }
    }

    private static void WriteTerms(Utf8JsonWriter json, string key, IReadOnlyDictionary<int, double>? terms)
    {
        if (terms is null)
        {
            json.WriteNull(key);
            return;
        }

        json.WriteStartObject(key);
        foreach (KeyValuePair<int, double> term in terms)
        {
            json.WriteReal(term.Key.ToString(CultureInfo.InvariantCulture), term.Value);
        }

        json.WriteEndObject();
    }

    public static void WriteMatrix(Utf8JsonWriter json, string key, IReadOnlyList<IReadOnlyList<double>>? rows)
    {
        if (rows is null)
        {
            json.WriteNull(key);
            return;
        }

        if (NumberBuffer.Of(json) is { } buffer)
        {
            json.WritePropertyName(key);
            buffer.Write(json, [rows.Count, rows.Count == 0 ? 0 : rows[0].Count], rows);
            return;
        }

        json.WriteStartArray(key);
        foreach (IReadOnlyList<double> row in rows)
        {
            json.WriteRealsValue(row);
        }

        json.WriteEndArray();
    }
}
