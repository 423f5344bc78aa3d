using System.Text.Json;
using Wick.Data.Json;
using Wick.Numeric;

namespace Wick.Data.Spins;

/// <summary>The result keys that an Ising model adds to the shared ones.</summary>
internal static class IsingJson
{
    public static string NameOf(IsingStructure structure) => structure.ToString().ToLowerInvariant();

    public static void Write(Utf8JsonWriter json, IsingResult ising, IsingOptions method, SpinModel model)
    {
        json.WriteString("structure", NameOf(ising.Structure));
        json.WriteReal("largestEigenvalue", ising.LargestEigenvalue);
        if (method.Epsilon)
        {
            json.WriteReal("epsilon", ising.Epsilon);
        }

        if (ising.Exact is { } exact)
        {
            json.WriteObject("exact", () =>
            {
                json.WriteReal("logZ", exact.LogZ);
                json.WriteReals("mean", exact.Mean);
            });
        }

        json.WriteObjects("edges", ising.Edges, edge =>
        {
            json.WriteNumber("first", edge.First);
            json.WriteNumber("second", edge.Second);
            json.WriteReal("correlation", edge.Correlation);
        });
        if (!model.Labels.SequenceEqual(SpinModel.LabelsOf(Enumerable.Range(0, model.Labels.Count))))
        {
            json.WriteStrings("variables", model.Labels);
        }
    }
}
