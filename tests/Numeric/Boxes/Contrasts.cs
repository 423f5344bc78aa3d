using System.Text.Json;
using static Wick.Numeric.Tests.Problems;

namespace Wick.Numeric.Tests.Boxes;

/// <summary>Boxes of multiple comparisons.</summary>
internal static class Contrasts
{
    /// <summary>The differences wⱼ − wᵢ for all i &lt; j.</summary>
    public static double[,] AllPairs(int groups)
    {
        var pairs = Enumerable.Range(0, groups).SelectMany(j => Enumerable.Range(0, j).Select(i => (i, j))).ToArray();
        var design = new double[pairs.Length, groups];
        foreach (var (row, (i, j)) in pairs.Index())
        {
            (design[row, i], design[row, j]) = (-1, 1);
        }

        return design;
    }

    /// <summary>Independent standard weights whose differences all lie between two limits.</summary>
    public static GaussianBox Differences(int groups, double lower, double upper, double df = Infinity)
    {
        int rows = groups * (groups - 1) / 2;
        return new GaussianBox(AllPairs(groups), Equicorrelated(groups, 0), Repeat(lower, rows), Repeat(upper, rows))
        {
            DegreesOfFreedom = df,
        };
    }

    /// <summary>A row of tails.jsonl, and its expected values.</summary>
    public static (GaussianBox Box, JsonElement Expected) Reference(int index)
    {
        JsonElement row = Repository.Cases("tails.jsonl")[index];
        double[,] covariance = row.Matrix("covariance");
        double[,]? design = row.TryGetProperty("design", out _) ? row.Matrix("design") : null;
        int size = (design ?? covariance).GetLength(0);
        double[] lower = Repeat(row.Number("lower"), size), upper = Repeat(row.Number("upper"), size);
        double df = row.TryGetProperty("df", out JsonElement value) ? value.Number() : Infinity;
        return (design is null
            ? new GaussianBox(covariance, lower, upper) { DegreesOfFreedom = df }
            : new GaussianBox(design, covariance, lower, upper) { DegreesOfFreedom = df }, row.GetProperty("expected"));
    }
}
