using System.Text.Json;
using Wick.Cli.Reproduce.Spins;

namespace Wick.EndToEnd.Tests.Commands;

public class ReproduceSpinsTests
{
    [Fact]
    public void The_tables_are_within_sampling_noise_of_the_papers()
    {
        JsonElement tables = Tables("ising-tables");

        Assert.All(
            [.. Column(tables[0], "excess"), .. Column(tables[1], "excess")[1..]], excess => Assert.True(excess < 3));

        // In the first row the paper's EC t, 0.0104, is below the mean for the tree of largest |J|. A separate NumPy
        // solver in the original coordinates gave 0.0138 ± 0.0008 on 150 other models.
        Assert.Equal(0.0138, Column(tables[1], "EC t")[0], 0.003);
        Assert.InRange(Column(tables[1], "EC tc")[0], 0, 0.0015);
        Assert.Equal([1200, 1200], Column(tables[2], "converged"));
    }

    [Fact]
    public void Auto_beats_the_paper_and_every_estimate_is_honest()
    {
        JsonElement tables = Tables("ising-trust", "--models", "10", "--samples", "1000", "--seed", "3");

        Assert.All(Column(tables[0], "log Z / paper"), ratio => Assert.InRange(ratio, 0, 1.0 / 3));
        Assert.All(Column(tables[0], "marginals / paper"), ratio => Assert.InRange(ratio, 0, 0.5));
        Assert.All(Column(tables[1], "covered"), share => Assert.InRange(share, 0.95, 1));
        Assert.All(Column(tables[1], "estimate / error"), ratio => Assert.InRange(ratio, 1, 20));
        Assert.All(Column(tables[1], "mean").Zip(Column(tables[1], "mean (EP)")), pair => Assert.True(
            pair.First <= pair.Second));
        Assert.InRange(Column(tables[2], "within two standard errors")[0], 0.9, 1);
    }

    [Fact]
    public void Errors_grow_with_the_coupling_and_the_tree_stays_ahead()
    {
        JsonElement logZ = Tables("ising-coupling", "--models", "5")[1];

        Assert.True(Column(logZ, "EC")[^1] > 100 * Column(logZ, "EC")[0]);
        Assert.All(Column(logZ, "EC tc").Zip(Column(logZ, "EC")), pair => Assert.True(pair.First < pair.Second / 10));
    }

    [Fact]
    public void The_UAI_table_is_read_from_a_folder()
    {
        // Three spins in a ring, each pair with weight 2 if equal and 1 if not: Z = 2 × 8 + 6 × 2.
        using var scratch = new Scratch();
        File.WriteAllText(
            scratch.PathOf("ring.uai"), "MARKOV\n3\n2 2 2\n3\n2 0 1\n2 1 2\n2 0 2\n4 2 1 1 2\n4 2 1 1 2\n4 2 1 1 2\n");
        File.WriteAllText(
            scratch.PathOf("answers.csv"), "model,logZ,bp_error,treeep_error\nring,3.332204510175,0.5,failed\n");
        JsonElement table = Tables("ising-uai", "--data", scratch.PathOf(""))[0];

        Assert.InRange(Column(table, "auto").Single(), 0, 1e-9);
        Assert.Equal([0.5], Column(table, "BP"));
    }

    [Fact]
    public void Belief_propagation_is_exact_on_a_chain() => Assert.Equal(
        Math.Tanh(0.4) * Math.Tanh(-1) * Math.Tanh(0.7),
        BeliefPropagation.Magnetizations([(0, 1, -1), (2, 1, 0.7)], [0.4, 0, 0])[2],
        1e-7);

    private static JsonElement Tables(string name, params string[] flags)
    {
        using var scratch = new Scratch();
        return Tool.Json(["reproduce", name, "--output", scratch.PathOf("figures"), .. flags]).GetProperty("tables");
    }

    private static double[] Column(JsonElement table, string heading)
    {
        int index = table.GetProperty("columns").EnumerateArray().Select(column => column.GetString()).ToList()
            .IndexOf(heading);
        return [.. table.GetProperty("rows").EnumerateArray().Select(row => row[index].GetDouble())];
    }
}
