using System.Text.Json;

namespace Wick.EndToEnd.Tests;

/// <summary>Compares results with the reference files, to the tolerances that the manual promises.</summary>
internal static class Close
{
    // A value that is zero by symmetry is this large in a reference.
    private const double RoundingNoise = 1e-12;

    /// <summary>Checks each key of a reference. A shorter array is the start of the result's.</summary>
    public static void ToReference(JsonElement expected, JsonElement actual, params string[] skipped)
    {
        foreach (JsonProperty key in expected.EnumerateObject().Where(key => !skipped.Contains(key.Name)))
        {
            Compare(key.Value, actual.GetProperty(key.Name), key.Name == "logZEP" ? 1e-6 : 1e-4, key.Name);
        }
    }

    private static void Compare(JsonElement expected, JsonElement actual, double tolerance, string path)
    {
        switch (expected.ValueKind)
        {
            case JsonValueKind.Object:
                Assert.All(expected.EnumerateObject(), key =>
                    Compare(key.Value, actual.GetProperty(key.Name), tolerance, $"{path}.{key.Name}"));
                break;
            case JsonValueKind.Array:
                Assert.All(
                    expected.EnumerateArray(), (entry, i) => Compare(entry, actual[i], tolerance, $"{path}[{i}]"));
                break;
            default:
                double allowed = path == "logZEP" ? tolerance : tolerance * Math.Abs(expected.Number()) + RoundingNoise;
                Assert.True(
                    Math.Abs(expected.Number() - actual.Number()) <= allowed, $"{path} is {actual}, not {expected}.");
                break;
        }
    }
}
