using System.Text.Json;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Wick.Data.Tables;

namespace Wick.EndToEnd.Tests.Tables;

/// <summary>Triangles, rounded correlations and the names of variables.</summary>
public sealed class MatrixTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("2\n0.5 1\n0.3 0.2 1.5", null)]
    [InlineData("2,,\n0.5,1,\n0.3,0.2,1.5", null)]
    [InlineData("2;0,5;0,3\n;1;0,2\n;;1,5", null)]
    [InlineData("2 0.5 0.3\n  1 0.2\n    1.5", null)]
    [InlineData("a 2\nb 0.5 1\nc 0.3 0.2 1.5", "a")]
    [InlineData("Table 2\n,a,b,c\na,2,NA,NA\nb,0.5,1,NA\nc,0.3,0.2,1.5", "a")]
    [InlineData(",0,1,2\n0,2.0,0.5,0.3\n1,,1.0,0.2\n2,,,1.5", "0")]
    [InlineData("%%MatrixMarket matrix array real symmetric\n3 3\n2\n0.5\n0.3\n1\n0.2\n1.5\n", null)]
    public void A_triangle_gives_the_whole_matrix(string text, string? firstName)
    {
        double[,] matrix = ArrayFile.ReadSquare(Sample.File(text), out string?[] names);

        Assert.Equal([2, 0.5, 0.3, 0.5, 1, 0.2, 0.3, 0.2, 1.5], matrix.Cast<double>());
        Assert.Equal(firstName, names[0]);
    }

    [Theory]
    [InlineData(6, 3, 2)]
    [InlineData(20, 4, 2)]
    [InlineData(50, 10, 3)]
    public void A_singular_correlation_matrix_is_repaired_within_its_rounding(int size, int rank, int decimals)
    {
        Matrix<double> root = Matrix<double>.Build.Random(size, rank, new Normal(new Random(size))).NormalizeRows(2);
        Matrix<double> printed = root.TransposeAndMultiply(root).Map(value => Math.Round(value, decimals));

        var repaired =
            Matrix<double>.Build.DenseOfArray(CorrelationRepair.TryRepair(printed.ToArray(), decimals)!.Value.Matrix);

        Assert.InRange((repaired - printed).Enumerate().Max(Math.Abs), 1e-9, 0.5 * Math.Pow(10, -decimals));
        Assert.InRange(repaired.Evd().D.Diagonal().Minimum(), -1e-12, 1);
        Assert.All(repaired.Diagonal(), entry => Assert.Equal(1, entry));
    }

    // Three variables cannot all have a correlation below −½ with each other.
    [Theory]
    [InlineData("-0.51", "-0.50", true)]
    [InlineData("-0.510", "-0.500", false)]
    [InlineData("-0.51", "-0.51", false)]
    public void Only_what_the_printed_decimals_explain_is_repaired(string one, string rest, bool isRepaired)
    {
        string path = scratch.Write("r.csv", $"1,{one},{rest}\n{one},1,{rest}\n{rest},{rest},1\n");

        Outcome outcome = Tool.Run("box", "--covariance", path, "--lower", "-1");

        Assert.Contains(isRepaired ? "It was repaired" : "not positive semi-definite", outcome.Error);
        Assert.Equal(isRepaired ? 0 : 2, outcome.Status);
    }

    [Fact]
    public void Reports_use_the_names_in_the_matrix()
    {
        string path = scratch.Write("k.csv", ",height,mass\nheight,1,0.5\nmass,0.5,1\n");

        JsonElement box = Tool.Json("box", "--covariance", path, "--lower", "0");

        Assert.Equal("""["height","mass"]""", box.GetProperty("variables").GetRawText());
        Assert.Contains("\n  mass ", Tool.Run("box", "--covariance", path, "--lower", "0").Output);
        Assert.Contains("height – mass", Tool.Run("ising", path, "--structure", "tree", "--edges", "0-1").Output);
    }

    [Fact]
    public void MatrixMarket_couplings_keep_their_diagonal_and_must_be_symmetric()
    {
        const string Banner = "%%MatrixMarket matrix coordinate real general\n";
        string path = scratch.Write("j.coo", $"{Banner}2 2 3\n1 1 3\n1 2 0.5\n2 1 0.5\n");

        Assert.Equal(1.5 + Math.Log(4 * Math.Cosh(0.5)), Tool.Json("ising", path).Number("logZ"), 1e-6);
        Tool.Run("ising", path, "--format", "coo").Refused("MatrixMarket");
        Tool.Run("ising", scratch.Write("half.mtx", $"{Banner}2 2 1\n1 2 0.5\n")).Refused("must be symmetric");
    }
}
