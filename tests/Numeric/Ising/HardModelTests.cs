using Wick.Numeric.Ising.Annealing;
using Wick.Numeric.Ising.Estimates;
using Wick.Numeric.Ising.Systems;

namespace Wick.Numeric.Tests.Ising;

/// <summary>Ferromagnets and penalty terms, whose errors the series alone does not show.</summary>
public class HardModelTests
{
    private static readonly IsingOptions Auto = new() { Structure = IsingStructure.Auto };

    private static readonly PenaltyModels EightOfSixteen = new(new double[16], 8, 3.5);

    private static readonly PenaltyModels OneOfForty = new(
        [.. "0353693714040890873797636772436445519410".Select(tenths => ('0' - tenths) / 10.0)], 1, 4);

    [Fact]
    public void Eight_of_sixteen_are_right() => AssertRight(EightOfSixteen, 233.51495 - 3.5 * 64);

    [Fact]
    public void One_of_forty_is_right() => AssertRight(OneOfForty, 7.49057 - 4);

    [Fact]
    public void An_ordered_grid_is_right()
    {
        const double LogZ = 111.49825985923017;
        SpinModels grid = SpinModels.Grid(10, 0, 1, 0, field: 0);
        IsingModel model = IsingModel.FromEdges(grid.Edges.Select(edge => (edge.First, edge.Second, 0.6)), grid.Fields);

        AssertRight(model.Solve(Auto), LogZ, new double[100]);
        Assert.Equal(LogZ, model.Solve(new() { Effort = 1 }).LogZ, 1e-10);
    }

    [Fact]
    public void The_estimate_covers_penalties_of_any_strength_without_being_far_too_large()
    {
        var random = new Random(1);
        double[] ratios = [.. Enumerable.Range(0, 12).Select(k =>
        {
            var problem = new PenaltyModels(
                [.. Enumerable.Range(0, 14 + k).Select(_ => random.NextDouble())], 1 + k, Math.Pow(2, k - 1));
            IsingResult result = problem.Model.Solve(Auto with { Effort = 8 }, new() { Seed = k });
            return result.ErrorEstimate!.Value / Math.Abs(result.LogZ - problem.Exact().LogZ);
        }).Order()];

        Assert.InRange(ratios[0], 1, 8);
        Assert.InRange(ratios[6], 1, 8);
    }

    [Fact]
    public void Annealing_moves_between_assignments_that_no_single_flip_joins()
    {
        // A penalty of 1000 on each row and column of 6 × 6 bits leaves the permutations, whose sum is a permanent.
        const int Side = 6;
        const double Penalty = 1000;
        var random = new Random(2);
        double[] gains = [.. Enumerable.Range(0, Side * Side).Select(_ => 6 * random.NextDouble())];
        double Permanent(int row, int used) => row == Side ? 1 : Enumerable.Range(0, Side)
            .Where(column => (used >> column & 1) == 0)
            .Sum(column => Math.Exp(gains[row * Side + column]) * Permanent(row + 1, used | 1 << column));
        var system = new SpinSystem(
            [.. gains.Select(gain => gain / 2 + Penalty * (2 - Side))],
            from j in Enumerable.Range(0, gains.Length)
            from i in Enumerable.Range(0, j)
            where i / Side == j / Side || i % Side == j % Side
            select new Bond(i, j, -Penalty / 2),
            gains.Sum() / 2 - 2 * Side * Penalty * (Math.Pow(Side / 2.0 - 1, 2) + Side / 4.0));

        RandomEstimate annealed = Annealed.Of(new Population(system, 0, null, default), 4, 1, null, default);

        Assert.InRange(annealed.Error, Math.Abs(annealed.LogZ - Math.Log(Permanent(0, 0))), 0.1);
    }

    [Fact]
    public void Annealing_flips_tightly_bound_clusters_as_one()
    {
        // Three spins that are bound by 1000 act as one spin of a small glass.
        var glass = SpinModels.Full(12, 0, 0.8, 3);
        var system = new SpinSystem(
            [.. glass.Fields, .. new double[24]],
            [
                .. glass.Edges.Select(edge => new Bond(edge.First + 12, edge.Second + 24, edge.Coupling)),
                .. Enumerable.Range(0, 24).Select(spin => new Bond(spin, spin + 12, 1000)),
            ],
            -24 * 1000);
        (double logZ, double[] mean, _) = glass.Enumerate();

        RandomEstimate annealed = Annealed.Of(new Population(system, 0, null, default), 4, 1, null, default);

        Assert.InRange(annealed.Error, Math.Abs(annealed.LogZ - logZ), 0.1);
        Expect.Close(mean, annealed.Mean[..12], 0.03);
    }

    private static void AssertRight(PenaltyModels problem, double knownLogZ)
    {
        (double logZ, double[] mean) = problem.Exact();

        Assert.Equal(knownLogZ, logZ, 1e-5);
        AssertRight(problem.Model.Solve(Auto), logZ, mean);
    }

    private static void AssertRight(IsingResult result, double logZ, double[] mean)
    {
        Assert.NotEqual(EstimateMethod.Exact, result.Method);
        Assert.InRange(result.ErrorEstimate!.Value, Math.Abs(result.LogZ - logZ), 0.05);
        Expect.Close(mean, result.Mean, 0.01);
    }
}
