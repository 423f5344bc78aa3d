using System.Text.Json;
using Wick.Data;
using Wick.Data.Fitting;
using Wick.Data.Json;
using Wick.Data.Rows;
using Wick.Data.Terms;

namespace Wick.EndToEnd.Tests.Regression;

/// <summary>Designs against those of R's model.matrix, which tests/Fixtures/formulas/write.R recorded.</summary>
public class ModelMatrixTests
{
    private static readonly Table Train = Table.Read(Repository.PathOf("tests/Fixtures/formulas/train.csv"));
    private static readonly Table New = Table.Read(Repository.PathOf("tests/Fixtures/formulas/new.csv"));

    private static readonly Dictionary<string, JsonElement> Recorded =
        File.ReadLines(Repository.PathOf("tests/Fixtures/formulas/matrices.jsonl"))
            .Select(line => JsonElement.Parse(line)).ToDictionary(line => line.GetProperty("formula").GetString()!);

    public static TheoryData<string> Formulas => [.. Recorded.Keys];

    [Theory]
    [MemberData(nameof(Formulas))]
    public void The_design_is_that_of_R_in_training_and_after_saving(string formula)
    {
        Model model = ModelOf(Train, formula);
        var coding = RecordJson.Read<TableCoding>(RecordJson.Write(model.Data.Coding), "it");
        var further = new NewData(New, model.Description, coding, model.Data.Target, _ => { });

        Assert.Equal(
            Recorded[formula].GetProperty("names").EnumerateArray().Select(name => name.GetString()),
            ColumnsOf(model).Select(column => column.Name));
        Check(Recorded[formula].GetProperty("train"), model, model.Setup.Source.Rows, model.Data.Targets!);
        Check(
            Recorded[formula].GetProperty("new"), model,
            FeatureRows.Of(further.Features, further.Roles, further.Selection, _ => { }), further.Targets);
    }

    [Theory]
    [InlineData("scale(x) + poly(z, 3)")]
    [InlineData("ns(x, 4) + bs(z, 5)")]
    [InlineData("I(x - mean(x)) + I(z / sd(z)) + I(z > median(z))")]
    public void Weights_teach_a_function_what_repeated_rows_do(string terms)
    {
        int[] counts = [.. Enumerable.Range(0, Train.RowCount).Select(row => row % 4)];
        Column Repeated(Column column) => Column.FromNumbers(
            column.Heading!, counts.SelectMany((count, row) => Enumerable.Repeat(column.Source.Plain(row), count)));
        Model repeated = ModelOf(new Table(Train.Columns.Take(3).Select(Repeated)), $"y ~ {terms}");
        Model weighted = ModelOf(
            new Table([.. Train.Columns, Column.FromNumbers("n", counts.Select(count => (double)count))]),
            $"y ~ {terms}", weights: "n");

        foreach (var (first, second) in repeated.Code(New, _ => { }).Features
            .Zip(weighted.Code(New, _ => { }).Features))
        {
            Assert.Equal(first.Values, second.Values, (a, b) => Math.Abs(a - b) < 1e-12);
        }
    }

    [Fact]
    public void A_summary_is_that_of_the_training_rows()
    {
        double[] x = [1, 2, 3, 10];
        Model model = ModelOf(
            new Table(Column.FromNumbers("y", [1, 3, 2, 5]), Column.FromNumbers("x", x)),
            "y ~ I(x - mean(x)) + I(x / sd(x)) + I(x - median(x)) + I((x - min(x)) / max(x)) + I(x * mean(-x)^2)");
        var further = model.Code(new Table(Column.FromNumbers("x", [7])), _ => { });

        Assert.Equal(
            [3, 7 / Math.Sqrt(50 / 3.0), 4.5, 0.6, 112], further.Features.Select(feature => feature.Values[0]),
            (a, b) => Math.Abs(a - b) < 1e-12);
    }

    // The derivatives are worked by hand, at y = 4 and x = 2.
    [Theory]
    [InlineData("log(y)", 0.25)]
    [InlineData("sqrt(y + 5)", 1 / 6.0)]
    [InlineData("I(1000 / y)", 62.5)]
    [InlineData("-log10(y / x)", 0.25 / 2.302585092994046)]
    [InlineData("I(x - y^3)", 48.0)]
    [InlineData("scale(y)", 0.5)]
    [InlineData("qlogis(y / 10)", 1 / 2.4)]
    [InlineData("I(y > 5)", null)]
    [InlineData("abs(y - 5)", null)]
    [InlineData("round(y / 3)", null)]
    public void A_transformed_response_keeps_its_Jacobian(string response, double? slope)
    {
        var table = new Table(Column.FromNumbers("x", [2, 1, 5]), Column.FromNumbers("y", [4, 6, 8]));
        ResponseCode code = ModelOf(table, $"{response} ~ x").Setup.Design.Response!;

        Assert.Equal(1, code.Column);
        Assert.Equal(slope is null ? null : 3, code.LogJacobian?.Count);
        Assert.Equal(Math.Log(slope ?? 1), code.LogJacobian?[0] ?? 0, 1e-12);
    }

    [Fact]
    public void Any_nesting_of_calls_gives_a_model_or_a_clear_error()
    {
        var random = new Random(23);
        string[] leaves = ["x", "x", "z", "dose", "f", "ill", "day", "0", "2", "3", "1e300", "'a'", "TRUE", "c()", "."];
        string[] signs = ["+", "-", "*", "/", "^", ":", "%in%", "%%", ">", "==", "&", "|", "||"];
        string[] names = ["", "", "", "", "", "df=", "knots=", "levels=", "labels=", "by=", "k=", "scale=", "Bound="];
        string[] functions =
        [
            "", "-", "!", "I", "c", "log", "sqrt", "abs", "exp", "ifelse", "factor", "relevel", "scale", "sd",
            "quantile", "poly", "ns", "bs", "offset", "cbind", "Surv", "s", "gp",
        ];
        string Any(string[] choices) => choices[random.Next(choices.Length)];
        string Drawn(int depth) => random.Next(depth + 1) == 0 ? Any(leaves)
            : random.Next(3) == 0 ? $"{Drawn(depth - 1)} {Any(signs)} {Drawn(depth - 1)}"
            : $"{Any(functions)}({Drawn(depth - 1)}"
                + $"{string.Concat(Enumerable.Range(0, random.Next(5) / 2).Select(_ => $", {Any(names)}{Drawn(1)}"))})";

        int accepted = 0;
        for (int k = 0; k < 1000; k++)
        {
            string formula = k % 4 == 0 ? $"{Drawn(2)} ~ g" : $"y ~ {Drawn(1 + k % 3)}";
            Exception? failure = Record.Exception(() => ModelOf(Train, formula).Code(New, _ => { }));
            Assert.True(failure is null or Numeric.WickException, $"{formula}: {failure}");
            accepted += failure is null ? 1 : 0;
        }

        Assert.InRange(accepted, 100, 900);
    }

    private static Model ModelOf(Table table, string formula, string? weights = null) =>
        Model.OfFormula(table, new ModelDescription { Formula = formula, Weights = weights });

    private static IReadOnlyList<ColumnCode> ColumnsOf(Model model) =>
        ((ColumnsCode)model.Setup.Design.Terms[0]).Columns;

    // R's own poly loses about six digits to a column near a million.
    private static void Check(JsonElement expected, Model model, FeatureRows rows, double[] y)
    {
        static double Digest(double[] cells) => cells.Select((cell, i) => cell * Math.Sin(i + 1)).Sum();
        var design = ColumnCode.Evaluate(ColumnsOf(model), rows);
        Assert.Equal(
            [
                .. expected.GetProperty("columns").EnumerateArray().Select(column => column.GetDouble()),
                expected.GetProperty("y").GetDouble(), expected.GetProperty("offset").GetDouble(),
            ],
            [
                .. ColumnsOf(model).Select((_, j) => Digest(design.Column(j).ToArray())),
                Digest(y), Digest(model.Setup.Design.OffsetOf(rows)),
            ],
            (double a, double b) => Math.Abs(a - b) <= 1e-8 * (1 + Math.Abs(a)));
    }
}
