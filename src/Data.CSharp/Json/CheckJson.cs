using System.Text.Json;
using Wick.Compilation;

namespace Wick.Data.Json;

/// <summary>The result keys of a factor's check.</summary>
internal static class CheckJson
{
    public static void Write(Utf8JsonWriter writer, string name, CheckReport result)
    {
        writer.WriteString("factor", name);
        writer.WriteBoolean("passed", result.Passed);
        writer.WriteObjects("laws", result.Laws, law =>
        {
            writer.WriteString("law", law.Law);
            writer.WriteBoolean("passed", law.Counterexample is null);
            writer.WriteNumber("cases", law.Cases);
            if (law.Counterexample is { } found)
            {
                writer.WriteObject("counterexample", () => Write(writer, found));
            }
        });
        writer.WriteStrings("notes", result.Notes);
    }

    private static void Write(Utf8JsonWriter writer, Counterexample found)
    {
        writer.WriteReal("mean", found.Mean);
        writer.WriteReal("variance", found.Variance);
        writer.WriteObject("parameters", () =>
        {
            foreach ((string parameter, double value) in found.Parameters)
            {
                writer.WriteReal(parameter, value);
            }
        });
        writer.WriteString("problem", found.Problem);
    }
}
