namespace Wick.Numeric.Tests.Ising;

public class AutoTests
{
    private static readonly IsingOptions Auto = new() { Structure = IsingStructure.Auto, Exact = true };

    [Fact]
    public void The_parts_of_the_result_add_up()
    {
        IsingResult result = SpinModels.Full(12, 0, 0.6, 1).Solve(IsingStructure.Auto);

        Assert.Equal(EstimateMethod.Conditioning, result.Method);
        Assert.Equal(result.LogZ, result.LogZEP + result.LogR!.Value, 1e-12);
        Assert.Equal(result.LogR.Value, result.Terms![3] + result.Terms[4], 1e-12);
        Assert.InRange(result.ErrorSources.Sum(source => source.Share), 0.2, 1);
    }

    [Fact]
    public void More_effort_gives_less_error()
    {
        double Error(int effort) => Enumerable.Range(0, 6)
            .Select(seed => SpinModels.Full(14, -1, 0.5, seed).Model.Solve(Auto with { Effort = effort }))
            .Average(result => Math.Abs(result.LogZ - result.Exact!.LogZ));

        Assert.True(Error(64) < Error(8) / 3 && Error(8) < Error(1));
    }

    [Fact]
    public void The_same_call_gives_the_same_numbers()
    {
        var spins = SpinModels.Grid(6, 0, 2, 1);
        var options = new InferenceOptions { Samples = 20_000, Seed = 7 };
        IsingResult first = spins.Solve(IsingStructure.Auto, options);
        IsingResult second = spins.Solve(IsingStructure.Auto, options);

        Assert.Equal(
            [first.LogZEP, first.Sampled!.LogZ, .. first.Mean], [second.LogZEP, second.Sampled!.LogZ, .. second.Mean]);
        Assert.NotEqual(first.Sampled.LogZ, spins.Solve(IsingStructure.Auto, options with { Seed = 8 }).Sampled!.LogZ);
    }

    [Theory]
    [InlineData(0.01)]
    [InlineData(0.1)]
    public void A_missed_mirror_mode_shows_in_the_estimate_and_auto_finds_it(double field)
    {
        var spins = SpinModels.Grid(4, 1, 2, 3) with { Fields = Problems.Repeat(field, 16) };
        double logZ = spins.Model.SolveExactly().LogZ;
        IsingResult single = spins.Solve(IsingStructure.Factorized);
        double missed = logZ - single.LogZ;

        Assert.True(missed > 0.9 * Math.Log(1 + Math.Exp(-32 * field)));
        Assert.InRange(single.ErrorEstimate!.Value, missed, 5 * missed);
        Assert.Contains(single.Notes, note => note.Contains("another mode", StringComparison.Ordinal));
        Assert.Equal(logZ, spins.Solve(IsingStructure.Auto).LogZ, 1e-4);
    }

    [Fact]
    public void Sampling_answers_where_EP_stays_unreliable()
    {
        IsingResult result = SpinModels.Grid(10, 0, 10, 2, field: 1).Model.Solve(Auto with { Effort = 1 });

        Assert.Equal(EstimateMethod.Sampling, result.Method);
        Assert.True(Math.Abs(result.LogZEP - result.Exact!.LogZ) > 1);
        Assert.InRange(result.ErrorEstimate!.Value, Math.Abs(result.LogZ - result.Exact.LogZ), 1);
    }

    [Fact]
    public void The_covariance_counts_the_spread_between_branches()
    {
        var spins = SpinModels.Full(10, 1, 0.2, 4);
        (_, double[] mean, Func<int, int, double> product) = spins.Enumerate();
        IsingResult result = spins.Solve(IsingStructure.Auto, new() { FullCovariance = true });

        Expect.Close(mean.Select((other, j) => product(3, j) - mean[3] * other), result.Covariance![3], 0.01);
    }
}
