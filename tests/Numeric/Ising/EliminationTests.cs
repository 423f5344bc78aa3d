using Wick.Numeric.Ising.Elimination;
using Wick.Numeric.Ising.Systems;

namespace Wick.Numeric.Tests.Ising;

public class EliminationTests
{
    [Theory]
    [InlineData(0.15, 1)]
    [InlineData(0.4, 1)]
    [InlineData(1, 0.5)]
    [InlineData(0.4, 500)]
    public void It_equals_enumeration(double density, double strength)
    {
        var random = new Random(1);
        var spins = SpinModels.Random(12, (_, _) => random.NextDouble() < density, 0, strength, 2, strength);
        (double logZ, double[] mean, _) = spins.Enumerate();
        ExactSolution exact = spins.Model.SolveExactly();

        Expect.Close(logZ, exact.LogZ, 1e-13);
        Expect.Close(mean, exact.Mean, 1e-11);
    }

    [Fact]
    public void A_model_too_large_to_keep_every_message_equals_its_closed_form()
    {
        // Each spin of one side is coupled alike to all of the other, so only the other side's sum matters.
        const int Side = 20;
        double[] couplings = [.. Enumerable.Range(0, Side).Select(i => 0.004 * (i - 6))];
        IsingModel model = IsingModel.FromEdges(
            Enumerable.Range(0, Side * Side).Select(k => (k / Side, Side + k % Side, couplings[k / Side])),
            Problems.Repeat(0.1, 2 * Side));
        double Weight(int sum) => MathNet.Numerics.SpecialFunctions.Binomial(Side, (Side + sum) / 2)
            * couplings.Aggregate(Math.Exp(0.1 * sum), (product, j) => product * 2 * Math.Cosh(0.1 + j * sum));
        (int Sum, double Weight)[] sums =
            [.. Enumerable.Range(0, Side + 1).Select(up => (2 * up - Side, Weight(2 * up - Side)))];
        double z = sums.Sum(side => side.Weight);
        ExactSolution exact = model.SolveExactly();

        Assert.Equal(Math.Log(z), exact.LogZ, 1e-10);
        Expect.Close(
            couplings.Select(j => sums.Sum(side => side.Weight * Math.Tanh(0.1 + j * side.Sum)) / z),
            exact.Mean.Take(Side),
            1e-10);
        Assert.Equal(sums.Sum(side => side.Weight * side.Sum) / z / Side, exact.Mean[^1], 1e-10);
    }

    [Fact]
    public void Means_from_recomputed_messages_are_the_slopes_of_log_Z()
    {
        var strip = SpinModels.Random(17 * 30, (i, j) => j == i + 17 || (j == i + 1 && j % 17 != 0), 0, 1, 3);
        var random = new Random(4);
        double[] direction = Array.ConvertAll(strip.Fields, _ => random.NextDouble() - 0.5);
        ExactSolution here = strip.Model.SolveExactly();
        ExactSolution there =
            (strip with { Fields = [.. strip.Fields.Zip(direction, (a, b) => a + 1e-4 * b)] }).Model.SolveExactly();

        Assert.Equal(
            (there.LogZ - here.LogZ) / 1e-4,
            direction.Select((step, i) => step * (here.Mean[i] + there.Mean[i]) / 2).Sum(),
            1e-6);
    }

    [Fact]
    public void A_shuffled_grid_gets_the_width_of_its_side()
    {
        var grid = SpinModels.Grid(24, 1, 1, 0);
        int[] labels = [.. Enumerable.Range(0, grid.Fields.Length)];
        new Random(0).Shuffle(labels);
        var system =
            new SpinSystem(grid.Fields, grid.Edges.Select(e => new Bond(labels[e.First], labels[e.Second], 1)), 0);

        Assert.Equal(24, EliminationOrder.Find(system, VariableElimination.MaxWidth, default)!.Width);
    }

    [Fact]
    public void A_long_chain_is_no_trouble()
    {
        var chain = IsingModel.FromEdges(Enumerable.Range(1, 19_999).Select(i => (i - 1, i, 0.7)), new double[20_000]);
        Expect.Close(Math.Log(2) + 19_999 * Math.Log(2 * Math.Cosh(0.7)), chain.SolveExactly().LogZ, 1e-11);
    }

    [Fact]
    public void A_wide_model_is_refused()
    {
        Expect.Refusal("width 25", () => SpinModels.Full(27, 0, 1, 0).Model.SolveExactly());
        Expect.Refusal("width 25", () => SpinModels.Grid(30, 0, 1, 0).Model.Solve(new() { Exact = true }));
    }
}
