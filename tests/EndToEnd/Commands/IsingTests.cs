using System.Globalization;
using System.Text.Json;

namespace Wick.EndToEnd.Tests.Commands;

public sealed class IsingTests : IDisposable
{
    // Weights 1, 2, 3 and 4 on the states 00, 01, 10 and 11.
    private const string Pair = "MARKOV\n2\n2 2\n1\n2 0 1\n4\n1 2 3 4\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("factorized", "3,4,5,6", "meanShift", "varianceShift")]
    [InlineData("factorized", "3,4", "terms")]
    [InlineData("tree", "3,4")]
    public void The_reference_file_runs_as_a_batch(string structure, string orders, params string[] skipped)
    {
        JsonElement[] cases =
            [.. Repository.Cases("ising.jsonl").Where(
                known => known.GetProperty("expected").TryGetProperty(structure, out _))];
        string path = scratch.Write("models.jsonl", string.Join('\n', cases.Select(known => known.GetRawText())));

        // Small shifts have four digits only if EP has converged far below their size.
        string[] flags = ["--structure", structure, "--orders", orders, "--exact", "--epsilon", "--tolerance", "1e-10"];
        JsonElement[] results = Tool.Run(["ising", path, .. flags]).Succeeded().JsonLines;

        Assert.Equal(cases.Length, results.Length);
        Assert.All(cases.Select(known => known.GetProperty("expected")), (expected, i) =>
        {
            Close.ToReference(expected.GetProperty(structure), results[i], skipped);
            Close.ToReference(expected.GetProperty("exact"), results[i].GetProperty("exact"));
        });
    }

    [Fact]
    public void PR_is_in_base_ten_and_MAR_lists_each_state()
    {
        Tool.Run(
            "ising", scratch.Write("pair.uai", Pair), "--pr", scratch.PathOf("pair.PR"), "--mar",
            scratch.PathOf("pair.MAR"))
            .Succeeded();

        AssertResult("PR", [1], File.ReadAllText(scratch.PathOf("pair.PR")));
        AssertResult("MAR", [2, 2, 0.3, 0.7, 2, 0.4, 0.6], File.ReadAllText(scratch.PathOf("pair.MAR")));
    }

    [Fact]
    public void Evidence_fixes_a_variable_and_several_samples_make_a_batch()
    {
        string model = scratch.Write("pair.uai", Pair);

        Outcome one =
            Tool.Run("ising", model, "--evidence", scratch.Write("one.evid", "1 0 1"), "--mar", "-").Succeeded();
        Outcome two =
            Tool.Run("ising", model, "--evidence", scratch.Write("two.evid", "2\n1 0 0\n2 0 1 1 1\n")).Succeeded();

        AssertResult("MAR", [2, 2, 0, 1, 2, 3.0 / 7, 4.0 / 7], one.Output);
        Assert.Equal([3, 4], two.JsonLines.Select(result => Math.Round(Math.Exp(result.Number("logZ")), 6)));
    }

    [Fact]
    public void Impossible_evidence_gives_Z_of_zero()
    {
        string model = scratch.Write("tie.uai", "MARKOV 2 2 2 1 2 0 1 4 1 0 0 1");
        string evidence = scratch.Write("tie.evid", "2 0 0 1 1");

        Assert.Equal("-inf", Tool.Json("ising", model, "--evidence", evidence).GetProperty("logZ").GetString());
        Assert.Contains("-inf", Tool.Run("ising", model, "--evidence", evidence, "--exact").Succeeded().Output);
    }

    [Fact]
    public void Beta_and_theta_apply_to_a_table_of_couplings()
    {
        JsonElement result =
            Tool.Json("ising", scratch.Write("j.csv", "0,1\n1,0\n"), "--theta", "0.5,0", "--beta", "2");

        Assert.Equal(Math.Log(4 * Math.Cosh(2) * Math.Cosh(1)), result.Number("logZ"), 1e-6);
    }

    [Fact]
    public void Edges_and_variables_go_by_the_labels_of_the_file()
    {
        string path = scratch.Write("path.gset", "3 2\n1 2 1\n2 3 0.5\n");

        JsonElement result = Tool.Json("ising", path, "--structure", "pairs", "--edges", "2-3");

        JsonElement edge = Assert.Single(result.GetProperty("edges").EnumerateArray());
        Assert.Equal((1, 2), (edge.GetProperty("first").GetInt32(), edge.GetProperty("second").GetInt32()));
        Assert.Equal(
            ["1", "2", "3"], result.GetProperty("variables").EnumerateArray().Select(label => label.GetString()));
        Tool.Run("ising", path, "--edges", "0-1").Refused("'0' is no variable");
    }

    [Fact]
    public void More_effort_gives_a_smaller_error()
    {
        double Error(string effort)
        {
            JsonElement result = Tool.Json(
                "ising", Repository.PathOf("examples/ising.json"), "--structure", "auto", "--effort", effort,
                "--exact");
            return Math.Abs(result.Number("logZ") - result.GetProperty("exact").Number("logZ"));
        }

        Assert.InRange(Error("32"), 0, Error("1") / 2);
    }

    [Fact]
    public void Only_a_call_without_a_structure_is_exact()
    {
        string model = Repository.PathOf("examples/ising.json");
        JsonElement unasked = Tool.Json("ising", model), auto = Tool.Json("ising", model, "--structure", "auto");
        JsonElement finer = Tool.Json("ising", model, "--structure", "tree", "--accuracy", "1e-4");

        Assert.Equal("exact", unasked.GetProperty("method").GetString());
        Assert.All([auto, finer], result => Assert.NotEqual("exact", result.GetProperty("method").GetString()));
        Assert.Equal(auto.Number("logZEP"), unasked.Number("logZEP"));
        Assert.InRange(finer.Number("errorEstimate"), Math.Abs(finer.Number("logZ") - unasked.Number("logZ")), 1e-4);
    }

    [Fact]
    public void A_tree_too_large_for_a_matrix_goes_from_the_file_to_the_report()
    {
        const int Spins = 60_000;
        IEnumerable<string> edges = Enumerable.Range(2, Spins - 1).Select(spin => $"{spin / 2} {spin} 1");
        string path = scratch.Write("tree.gset", string.Join('\n', edges.Prepend($"{Spins} {Spins - 1}")));
        double logZ = Math.Log(2) + (Spins - 1) * Math.Log(2 * Math.Cosh(1));

        Assert.Contains(logZ.ToString("0.00", CultureInfo.InvariantCulture)[..^1], Tool.Run("ising", path).Output);
        Tool.Run("ising", path, "--structure", "factorized").Refused("--structure tree");
    }

    [Fact]
    public void Labels_stay_text_in_the_report_and_in_CSV()
    {
        string path = scratch.Write("model.json", """
            {"variable_type": "SPIN", "variable_labels": ["=1+1", "\u001b[31m[red]"], "linear_biases": [0.5, 0],
             "quadratic_biases": [], "quadratic_head": [], "quadratic_tail": []}
            """);

        string report = Tool.Run("ising", path, "--output", scratch.PathOf("spins.csv")).Succeeded().Output;

        Assert.Contains("\uFFFD[31m[red]", report, StringComparison.Ordinal);
        Assert.StartsWith("'=1+1,-0.4621", File.ReadAllLines(scratch.PathOf("spins.csv"))[1]);
    }

    [Theory]
    [InlineData("""{"J": [[0, 1], [2, 0]]}""", "J[0, 1]")]
    [InlineData("""{"J": [[0, 1], [1, 0]], "theta": [1, 2, 3]}""", "theta has 3 entries")]
    [InlineData("""{"J": [[0, 1], [1, 0]], "theta": [1, "inf"]}""", "theta[1]")]
    [InlineData("not a model", "--format")]
    public void Bad_input_is_named(string text, string message) =>
        Tool.Run("ising", scratch.Write("model", text)).Refused(message);

    private static void AssertResult(string task, double[] expected, string text)
    {
        Assert.StartsWith($"{task}\n", text);
        double[] values =
            [.. text.Split('\n')[1].Split(' ').Select(word => double.Parse(word, CultureInfo.InvariantCulture))];
        Assert.Equal(expected, values, (first, second) => Math.Abs(first - second) < 1e-6);
    }
}
