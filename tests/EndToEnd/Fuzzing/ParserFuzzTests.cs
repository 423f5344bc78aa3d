using System.Text;
using System.Text.Json.Nodes;
using Wick.Data;
using Wick.Data.Spins;
using Wick.Data.Tables;
using Wick.EndToEnd.Tests.Tables;
using Wick.Symbolic;

namespace Wick.EndToEnd.Tests.Fuzzing;

/// <summary>Every parser of a user's text gives only results and clear errors.</summary>
public class ParserFuzzTests
{
    private const string Borders = "from,to\ng0,g1\ng1,g0\ng1,g2\ng2,g3\ng3,g0\ng3,g4\ng5,g6\ng7,\nunseen,g5\n";

    private static readonly Table Train = Table.Read(Released("models/train.csv"));

    [Fact]
    public void Formulas() => Fuzzer.Run(
        300,
        [
            "y ~ arm * x + z - 1 + offset(shift)", "cured ~ . - g - kind - `grade` + (1 | g/arm)",
            "y ~ (x + z + arm) * w + (x || g) + x:z", "count ~ 0 + arm/x + (0 + z | g:arm)",
            "log(w) ~ poly(x, 2) + I(z^2 > 0.5 & x < 1) + scale(z, center = FALSE) + (x + z + shift)^2 + x %in% arm",
            "cbind(hits, trials - hits) ~ bs(x, df = 5) + ns(z, knots = c(0, 1)) + I(y > quantile(y, 0.3))",
            "factor(cured, levels = c('yes', 'no')) ~ relevel(factor(arm), ref = 'usual') + ifelse(x > 0, sqrt(w), 2)",
            "Surv(trials, cured == 'yes') ~ x + ar1(w | g)",
        ],
        text => Regression(Train, text));

    [Fact]
    public void Kernels() => Fuzzer.Run(
        300,
        [
            "se(lengthscale=[1, 2], amplitude=0.5) + linear", "periodic(period=1, columns=x) * (rq + constant)",
            "matern32(columns=[x, z]) * exponential(lengthscale=3) + matern52",
        ],
        text => _ = new TableModel(Train, new ModelDescription { Target = "y", Features = ["x", "z"], Kernel = text }));

    [Fact]
    public void Factor_files() => Fuzzer.Run(
        130,
        [.. ("probit poisson student-t censored ordinal spin pam4 spike-and-slab uniform gamma weibull beta-binomial "
            + "zero-inflated-negative-binomial").Split(' ').Select(FactorFile.TextOf)],
        text => FactorFile.Parse(text).ToCSharp("Fuzzed"));

    [Fact]
    public void Graphs_of_areas() => Fuzzer.Run(300, [Borders], text => Regression(Train, "y ~ bym2(g)", text));

    [Theory]
    [InlineData("petersen.gset", "gset")]
    [InlineData("grid.uai", "uai")]
    [InlineData("pair.fg", "fg")]
    [InlineData("qubo.coo", "coo")]
    public void Graphs_of_spins(string name, string format) => Fuzzer.Run(
        300, [File.ReadAllText(Released($"problems/{name}"))], text => SpinFile.Read(Sample.File(text), format, null));

    [Fact]
    public void Tables() => Fuzzer.Run(
        300,
        [.. "typed/visits.csv typed/visits.arff cases/escaped_quote.txt cases/two_level_index.csv J.mtx d.libsvm"
            .Split(' ').Select(name => string.Join('\n', File.ReadLines(Sample.PathOf(name)).Take(16)))],
        text => _ = Sample.Read(text).Columns.Select(column => column.Kind).ToArray());

    [Fact]
    public void Parquet_files() => Fuzzer.Run(
        200,
        [.. "types grades_none".Split(' ').Select(name =>
            Encoding.Latin1.GetString(File.ReadAllBytes(Sample.PathOf($"typed/{name}.parquet"))))],
        text => TableReader.Read(Sample.File(Encoding.Latin1.GetBytes(text))));

    [Fact]
    public void Saved_models()
    {
        // With its checksum, a file would refuse all damage at once. Its options may rightly ask for hours of work.
        const string Options = """
            {"options": {"orders": [3, 4], "tolerance": 1e-6, "maxSweeps": 100, "estimateError": false, "samples": 0,
            "seed": 0},
            """;
        static string Unsealed(string json)
        {
            JsonObject model = JsonNode.Parse(json)!.AsObject();
            model.Remove("checksum");
            model.Remove("options");
            return model.ToJsonString()[1..];
        }

        Table few = Sample.Read(string.Join('\n', File.ReadLines(Released("models/train.csv")).Take(13)));
        Table rows = Table.Read(Released("models/new.csv"));
        string[] models =
        [
            SavedModel.ToJson(new TableModel(few, new() { Target = "cured", Features = ["x", "arm"] }).Fit()),
            SavedModel.ToJson(new TableModel(few, new() { Target = "kind", Features = ["x"] }).Fit()),
            SavedModel.ToJson(Regression(few, "y ~ x + arm + poly(shift, 2) + offset(z / 2) + (1 | g)").Fit()),
            SavedModel.ToJson(Regression(few, "y ~ ar1(w | arm) + bym2(g)", Borders).Fit()),
            File.ReadAllText(Released("models/ordinal_glm.json")),
            File.ReadAllText(Released("models/inducing.json")),
        ];

        Fuzzer.Run(
            240, [.. models.Select(Unsealed)], text => SavedModel.FromJson(Options + text).Predict(rows).ToJson());
    }

    private static GlmModel Regression(Table table, string formula, string? graph = null) => new(table, new()
    {
        Formula = formula,
        Graph = graph is null ? null : new Dictionary<string, string> { ["g"] = "borders" },
        GraphTables = graph is null ? null : new Dictionary<string, Table> { ["g"] = Sample.Read(graph) },
    });

    private static string Released(string path) => Repository.PathOf($"tests/Fixtures/release/{path}");
}
