using Wick.Data.Json;
using Wick.Numeric;

namespace Wick.Data;

/// <summary>Results as JSON.</summary>
public static class Results
{
    /// <summary>One object with the result keys that every command prints.</summary>
    public static string ToJson(this InferenceResult result)
    {
        ArgumentNullException.ThrowIfNull(result);
        return JsonOutput.Text(json => ResultJson.Write(json, result));
    }
}
