using System.Text;
using System.Text.Json;
using Wick.Data.Json;
using Wick.Data.Spins;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.EndToEnd.Tests.Formats;

/// <summary>
/// Each file is compared with a sum, over all states, of the weight that its format's documentation defines.
/// </summary>
public class SpinFileTests
{
    private const string Network = """
        c a comment
        MARKOV
        3
        2 2 2
        4
        1 1
        2 0 1
        2 2 1
        0

        2  0.3 1.1
        4  1 2
           3 5
        4  0.5 7 0.25 1.5
        1  10
        """;

    private const string FactorGraph = """
        # The same network, on the labels 4, 7 and 9.
        3

        1
        7
        2
        2
        1 11
        0 3

        2
        4 7
        2 2
        4
        0 1
        1 3
        2 2
        3 5

        2
        9 7
        2 2
        4
        0 0.5
        1 0.25
        2 7
        3 1.5
        """;

    [Theory]
    [InlineData(Network)]
    [InlineData(FactorGraph)]
    public void Tables_are_indexed_as_their_format_says(string text) =>
        AssertMatches(Read(text).Build(), NetworkWeight);

    [Theory]
    [InlineData("2 0 1 2 0")]
    [InlineData("2\n0 1\n2 0\n")]
    [InlineData("1\n2 0 1 2 0\n")]
    [InlineData("1\n2\n0 1\n2 0\n")]
    public void Both_forms_of_evidence_restrict_the_sum(string evidence)
    {
        SpinModel model = Read(Network);
        Dictionary<int, int> sample = Assert.Single(UaiFormat.ReadEvidence(File(evidence), model));
        AssertMatches(model.Build(evidence: sample), s => s[0] == 1 && s[2] == 0 ? NetworkWeight(s) : 0);
    }

    [Theory]
    [InlineData("0", "")]
    [InlineData("1\n0", "")]
    [InlineData("1 1 0", "1=0")]
    [InlineData("1\n1 0", "1=0")]
    [InlineData("1\n1 1 0", "1=0")]
    [InlineData("2\n1 0 1\n0", "0=1|")]
    public void Short_evidence_files_are_told_apart(string evidence, string expected) => Assert.Equal(
        expected,
        string.Join('|', UaiFormat.ReadEvidence(File(evidence), Read(Network))
            .Select(sample => string.Join(' ', sample.Select(entry => $"{entry.Key}={entry.Value}")))));

    [Theory]
    [InlineData("SPIN", -1)]
    [InlineData("BINARY", 0)]
    public void Dimod_models_are_energies(string type, int low)
    {
        double Energy(int[] s)
        {
            int[] x = Array.ConvertAll(s, state => state == 1 ? 1 : low);
            return 0.5 * x[0] - 1.5 * x[2] + 2 * x[0] * x[1] - 0.75 * x[1] * x[2];
        }

        string json = $$"""
            {"type": "BinaryQuadraticModel", "version": {"bqm_schema": "3.0.0"}, "use_bytes": false, "num_variables": 3,
             "variable_labels": ["a", [1, 2], 7], "variable_type": "{{type}}", "offset": 1.25, "info": {},
             "linear_biases": [0.5, 0, -1.5], "quadratic_biases": [2, -0.75],
             "quadratic_head": [0, 2], "quadratic_tail": [1, 1]}
            """;
        SpinModel model = SpinFile.Read(new JsonProblem(JsonElement.Parse(json), Assert.Fail), null);
        const string Lines = "3 3 0.5\n3 8 1.5\n8 3 0.5\n20 20 -1.5\n8 20 -0.75\n";

        Assert.Equal(["a", "[1,2]", "7"], model.Labels);
        AssertMatches(model.Build(beta: 0.7), s => Math.Exp(-0.7 * (Energy(s) + 1.25)));
        AssertMatches(Read($"# vartype={type}\n{Lines}").Build(), s => Math.Exp(-Energy(s)));
        AssertMatches(DimodFormat.ReadCoo(File(Lines), type.ToLowerInvariant()).Build(), s => Math.Exp(-Energy(s)));
    }

    [Fact]
    public void Gset_graphs_count_from_one_and_favour_cuts() => AssertMatches(
        Read("3 2\n1 2 1\n3 2 -2\n").Build(beta: 0.5, new Dictionary<int, int> { [0] = 1 }),
        s => s[0] * Math.Exp(-0.5 * ((s[0] == s[1] ? 1 : -1) - 2 * (s[1] == s[2] ? 1 : -1))));

    [Fact]
    public void Zeros_are_handled_exactly_or_refused()
    {
        var random = new Random(1);
        int[][] scopes = [[0, 1], [1, 0], [1, 2], [2, 0]];
        int answered = 0;
        for (int trial = 0; trial < 400; trial++)
        {
            int[][] tables = Array.ConvertAll(scopes, _ => random.GetItems([0, 0, 1, 2, 3, 4, 5], 4));
            string text = $"MARKOV 3 2 2 2 4 {string.Join(' ', scopes.Select(scope => $"2 {scope[0]} {scope[1]}"))} "
                + string.Join(' ', tables.Select(table => $"4 {string.Join(' ', table)}"));
            try
            {
                IsingModel model = Read(text).Build();
                AssertMatches(
                    model,
                    s => scopes.Zip(tables).Aggregate(1.0, (w, f) => w * f.Second[2 * s[f.First[0]] + s[f.First[1]]]));
                answered++;
            }
            catch (WickException failure)
            {
                Assert.Matches(@"factor \d rules out one of the four states", failure.Message);
            }
        }

        Assert.InRange(answered, 200, 399);
    }

    [Fact]
    public void Entries_beyond_the_range_of_a_double_keep_their_logs() =>
        Assert.Equal(
            Math.Log(4) - 400 * Math.Log(10), Read("MARKOV 2 2 1 1 2 0 1 2 1e-400 3e-400").Build().SolveExactly().LogZ,
            1e-10);

    [Theory]
    [InlineData("MARKOV\n1000000000\n2 2", "line 2: the number of variables must be a whole number from 1 to 1000000")]
    [InlineData("1000000000 1\n1 2 1", "line 1: the number of nodes must be")]
    [InlineData("MARKOV\n2\n2 3\n1\n2 0 1\n6 1 1 1 1 1 1", "line 5: factor 0 has variable 1, with 3 states")]
    [InlineData("MARKOV\n3\n2 2 2\n2\n1 0\n3 0 1 2\n", "line 6: factor 1 joins 3 variables")]
    [InlineData(
        "MARKOV\n2\n2 2\n1\n2 0 1\n4 1 1 0 1",
        "line 5: factor 0 rules out one of the four states of variables 0 and 1")]
    [InlineData("MARKOV\n2\n2 2\n1\n2 0 2\n", "line 5: a variable of factor 0 must be a whole number from 0 to 1")]
    [InlineData(
        "MARKOV\n1\n2\n1\n1 0\n2 1 -1", "line 6: an entry of factor 0 must be a finite number that is not negative")]
    [InlineData("MARKOV\n1\n2\n1\n1 0\n2 1", "the file ends before an entry of factor 0")]
    [InlineData("MARKOV\n1\n2\n1\n1 0\n2 1 1\n2 1 1", "line 7: '2' follows the last table")]
    [InlineData("1\n\n1\n0\n2\n2\n0 1\n0 2", "line 8: factor 0 gives entry 0 twice")]
    [InlineData("2 1\n0 1 1", "line 2: the first node of edge 1 of 1 must be a whole number from 1 to 2")]
    [InlineData("2 2\n1 2 1", "the file ends before the first node of edge 2 of 2")]
    [InlineData("0 1 1.5", "`VariableType = spin`")]
    public void What_is_no_Ising_model_is_named(string text, string message) =>
        Assert.Contains(message, Assert.Throws<WickException>(() => Read(text).Build()).Message);

    private static double NetworkWeight(int[] s) =>
        10 * new[] { 0.3, 1.1 }[s[1]] * new double[,] { { 1, 2 }, { 3, 5 } }[s[0], s[1]]
        * new[,] { { 0.5, 7 }, { 0.25, 1.5 } }[s[2], s[1]];

    private static void AssertMatches(IsingModel model, Func<int[], double> weight)
    {
        int[][] states = [.. Enumerable.Range(0, 8).Select(bits => new[] { bits & 1, (bits >> 1) & 1, bits >> 2 })];
        double z = states.Sum(weight);
        ExactSolution exact = model.SolveExactly();
        Assert.Equal(Math.Log(z), exact.LogZ, 1e-12);
        Assert.Equal(z > 0 ? 3 : 0, exact.Mean.Count);
        Assert.All(exact.Mean, (mean, i) => Assert.Equal(states.Sum(s => (2 * s[i] - 1) * weight(s)) / z, mean, 1e-12));
    }

    private static SpinModel Read(string text) => SpinFile.Read(File(text), SpinFile.Detect(File(text)), null);

    private static InputFile File(string text) => new("model", Encoding.UTF8.GetBytes(text), Assert.Fail);
}
