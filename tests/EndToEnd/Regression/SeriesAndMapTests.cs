using System.Text.Json;
using MathNet.Numerics.LinearAlgebra;

namespace Wick.EndToEnd.Tests.Regression;

/// <summary>With Gaussian noise, ar1 and bym2 against their covariances written out in full.</summary>
public sealed class SeriesAndMapTests : IDisposable
{
    private const double Noise = 0.3;
    private const double InterceptSd = 2;

    /// <summary>A ring with a tail, a pair and an island. Some borders are listed twice, and f has no rows.</summary>
    private const string Borders = "from,to\na,b\nb,a\nb,c\nc,d\nd,a\nd,e\ne,f\ng,h\nh,g\ni,\n";

    private readonly Scratch scratch = new();

    [Theory]
    [InlineData(1, 0.35)]
    [InlineData(1, 2.6)]
    [InlineData(1.5, 0.35)]
    public void A_series_is_the_process_of_its_correlation_at_gaps_later_times_and_new_levels(double step, double speed)
    {
        (string Level, double Time)[] seen = [.. Enumerable.Range(0, 60).Where(i => i % 7 != 3)
            .Select(i => ($"g{i % 2}", step * (i / 2))).Append(("g0", 0)).Reverse()];
        (string Level, double Time)[] further = [("g1", step), ("g0", 33 * step), ("g1", -2), ("g0", 0), ("new", 4)];
        (string Level, double Time)[] all = [.. seen, .. further];
        double[] y = [.. seen.Select((row, i) => Math.Sin(speed * row.Time + row.Level[1]) + 0.3 * Math.Sin(i * i))];

        Check("ar1(t | g)", "g,t", [.. all.Select(row => $"{row.Level},{row.Time}")], y, [], group =>
        {
            Assert.Equal("ar1(t|g)", group.GetProperty("name").GetString());
            Assert.Equal(Math.Sign(Math.Cos(speed * step)), Math.Sign(group.Number("rho")));
            return (i, j) => all[i].Level != all[j].Level ? 0
                : Math.Pow(group.Number("rho"), Math.Abs(all[i].Time - all[j].Time));
        });
    }

    [Fact]
    public void A_map_scales_each_part_by_itself_and_predicts_an_area_without_rows()
    {
        string areas = string.Concat(Enumerable.Repeat("abcdeghi", 4)) + "fia";
        double[] means = [1.2, 1.0, 0.3, 0.1, -1.5, 0, 0.9, -0.6, 0.4];
        double[] y = [.. areas[..^3].Select((area, i) => means[area - 'a'] + 0.3 * Math.Sin(i * i))];
        Matrix<double> field = Intrinsic(6, (0, 1), (1, 2), (2, 3), (3, 0), (3, 4), (4, 5))
            .DiagonalStack(Intrinsic(2, (0, 1))).DiagonalStack(CreateMatrix.DenseIdentity<double>(1));

        string[] graph = ["--graph", $"area={scratch.Write("graph.csv", Borders)}"];
        Check("bym2(area)", "area", [.. areas.Select(area => $"{area}")], y, graph, group =>
        {
            double mixing = group.Number("mixing");
            Assert.InRange(mixing, 0.05, 1);
            return (i, j) => mixing * field[areas[i] - 'a', areas[j] - 'a'] + (areas[i] == areas[j] ? 1 - mixing : 0);
        });
    }

    [Fact]
    public void Rows_without_the_column_of_areas_get_the_prior()
    {
        string data = scratch.Write("data.csv", "area,y\na,1\nb,9\nc,4\ng,0\ni,20\n");

        JsonElement fit = Tool.Json(
            "glm", data, "--formula", "y ~ 0 + bym2(area)", "--factor", "poisson", "--hyperparameters", "point",
            "--graph", $"area={scratch.Write("graph.csv", Borders)}", "--predict", scratch.Write("new.csv", "y\n3\n"));

        Assert.Equal(0, fit.Figures("predictions", "mean")[0]);
        Assert.Equal(
            fit.GetProperty("groups")[0].Number("sd"), Math.Sqrt(fit.Figures("predictions", "variance")[0]), 1e-9);
    }

    [Theory]
    [InlineData("bym2(area)", "", "a", "Give --graph area=FILE")]
    [InlineData("bym2(area)", "from,to\na,c\n", "a", "lacks the area 'b'")]
    [InlineData("bym2(area)", Borders,
        "z", "new.csv, line 2, column 1 (area): the graph of bym2(area) lacks the area 'z'")]
    [InlineData("bym2(area)", "from,to\na,a\nb,\n", "a", "no pair of neighbours")]
    [InlineData("bym2(area)", "one,other\na,b\n", "a", "has no column 'from'")]
    [InlineData("(1 | area)", Borders, "a", "the formula has no bym2(area)")]
    [InlineData("ar1(area)", "", "a", "needs one column of numbers or dates")]
    [InlineData("ar1(t | y)", "", "a", "response")]
    [InlineData("ar1(t | factor(t))", "", "a", "only one time in each series")]
    [InlineData("ar1(t)", "", "a", "new.csv, line 2, column 2 (t): ar1(t) was fitted on whole steps")]
    public void What_cannot_be_fitted_or_predicted_is_named(string term, string borders, string area, string message)
    {
        string data = scratch.Write("data.csv", "area,t,y\na,1,0.1\nb,2,1.3\na,3,0.4\nb,4,0.9\na,6,0.2\n");
        string[] graph = borders == "" ? [] : ["--graph", $"area={scratch.Write("graph.csv", borders)}"];
        string further = scratch.Write("new.csv", $"area,t\n{area},4.5\n");

        Tool.Run(["glm", data, "--formula", $"y ~ {term}", "--predict", further, .. graph]).Refused(message);
    }

    public void Dispose() => scratch.Dispose();

    /// <summary>The pseudo-inverse of a graph's Laplacian, over the geometric mean of its diagonal.</summary>
    private static Matrix<double> Intrinsic(int size, params (int From, int To)[] borders)
    {
        Matrix<double> differences = CreateMatrix.Dense<double>(
            borders.Length, size, (k, j) => j == borders[k].From ? 1 : j == borders[k].To ? -1 : 0);
        Matrix<double> covariance =
            (differences.TransposeThisAndMultiply(differences) + 1.0 / size).Inverse() - 1.0 / size;
        return covariance / Math.Exp(covariance.Diagonal().Average(Math.Log));
    }

    /// <summary>Fits the rows that have a y, and predicts the others, both at once and from the saved model.</summary>
    private void Check(
        string term, string header, string[] rows, double[] y, string[] flags,
        Func<JsonElement, Func<int, int, double>> correlation)
    {
        string data =
            scratch.Write("data.csv", $"{header},y\n" + string.Join('\n', y.Select((own, i) => $"{rows[i]},{own:R}")));
        string further = scratch.Write("new.csv", $"{header}\n" + string.Join('\n', rows[y.Length..]));
        string model = scratch.PathOf("model.json");

        string[] command =
        [
            "glm", data, "--formula", $"y ~ {term}", "--factor", "gaussian", "--set", $"scale={Noise}", "--prior-sd",
            $"{InterceptSd}", "--predict", further, "--save", model, .. flags,
        ];

        double[] integrated = Tool.Json(command).Figures("predictions", "mean");
        double[] saved = Tool.Json("predict", model, further).Figures("predictions", "mean");
        JsonElement fit = Tool.Json([.. command, "--hyperparameters", "point"]);

        Assert.Equal(integrated, saved, (a, b) => Math.Abs(a - b) < 1e-7);
        JsonElement group = fit.GetProperty("groups")[0];
        Matrix<double> prior = Math.Pow(group.Number("sd"), 2)
            * CreateMatrix.Dense(rows.Length, rows.Length, correlation(group)) + InterceptSd * InterceptSd;
        var (n, more, observed) = (y.Length, rows.Length - y.Length, CreateVector.Dense(y));
        var factor = (prior.SubMatrix(0, n, 0, n) + Noise * Noise * CreateMatrix.DenseIdentity<double>(n)).Cholesky();
        Matrix<double> cross = prior.SubMatrix(n, more, 0, n);
        Vector<double> mean = cross * factor.Solve(observed);
        Vector<double> variance =
            (prior.SubMatrix(n, more, n, more) - cross * factor.Solve(cross.Transpose())).Diagonal();
        Assert.Equal(
            -(observed * factor.Solve(observed) + factor.DeterminantLn + n * Math.Log(Math.Tau)) / 2,
            fit.Number("logZ"), 1e-7);
        foreach (JsonElement result in new[] { fit, Tool.Json("predict", model, further) })
        {
            Assert.Equal(mean, result.Figures("predictions", "mean"), (a, b) => Math.Abs(a - b) < 1e-7);
            Assert.Equal(variance, result.Figures("predictions", "variance"), (a, b) => Math.Abs(a - b) < 1e-7);
        }
    }
}
