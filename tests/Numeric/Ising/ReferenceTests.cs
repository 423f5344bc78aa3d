using System.Text.Json;

namespace Wick.Numeric.Tests.Ising;

public class ReferenceTests
{
    private static readonly JsonElement[] Cases = Repository.Cases("ising.jsonl");

    public static TheoryData<int> CasesWith(string key) =>
        [.. Enumerable.Range(0, Cases.Length).Where(
            line => Cases[line].GetProperty("expected").TryGetProperty(key, out _))];

    [Theory]
    [MemberData(nameof(CasesWith), "factorized")]
    public void Factorized_values_match(int line)
    {
        var method = new IsingOptions { Structure = IsingStructure.Factorized, Epsilon = true };

        Expect.Factorized(Cases[line], options => Model(line).Solve(method, options));
        Assert.Equal(Expected(line, "factorized").Number("epsilon"), Model(line).Solve(method).Epsilon!.Value, 1e-5);
    }

    [Theory]
    [MemberData(nameof(CasesWith), "tree")]
    public void Tree_values_match(int line)
    {
        JsonElement expected = Expected(line, "tree");
        IsingResult result = Model(line).Solve(new() { Structure = IsingStructure.Tree });

        Assert.Equal(expected.Number("logZEP"), result.LogZEP, 1e-8);
        Assert.All(
            [3, 4],
            order => Assert.Equal(1, result.Terms![order] / expected.GetProperty("terms").Number($"{order}"), 1e-4));
        Expect.Close(expected.Vector("meanEP"), result.MeanEP, 1e-5);
    }

    [Theory]
    [MemberData(nameof(CasesWith), "exact")]
    public void Elimination_matches_and_auto_is_close(int line)
    {
        JsonElement expected = Expected(line, "exact");
        IsingResult result = Model(line).Solve(new() { Structure = IsingStructure.Auto, Exact = true });

        Assert.Equal(expected.Number("logZ"), result.Exact!.LogZ, 1e-10);
        Expect.Close(expected.Vector("mean"), result.Exact.Mean, 1e-10);
        Assert.Equal(expected.Number("logZ"), result.LogZ, 3e-4);
        Expect.Close(expected.Vector("mean"), result.Mean, 1e-3);
    }

    [Theory]
    [MemberData(nameof(CasesWith), "factorized")]
    public void R_at_one_is_the_whole_error_of_EP(int line) => Assert.Equal(
        Expected(line, "exact").Number("logZ") - Expected(line, "factorized").Number("logZEP"),
        Model(line).LogR(1, new() { Tolerance = 1e-9 }),
        1e-6);

    private static JsonElement Expected(int line, string key) => Cases[line].GetProperty("expected").GetProperty(key);

    private static IsingModel Model(int line) => new(Cases[line].Matrix("J"), Cases[line].Vector("theta"));
}
