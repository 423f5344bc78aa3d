namespace Wick.Numeric.Tests.Ising;

public class SpinSamplerTests
{
    [Theory]
    [InlineData(0, 0.7, 1)]
    [InlineData(1, 0.2, 1)]
    [InlineData(-1, 0.7, 5)]
    public void It_is_unbiased_and_its_standard_error_is_honest(double centre, double strength, int effort)
    {
        var spins = SpinModels.Full(12, centre, strength, 1);
        (double logZ, double[] mean, _) = spins.Enumerate();
        SampledEstimate[] runs = [.. Enumerable.Range(0, 100)
            .Select(seed => spins.Model.Solve(new() { Effort = effort }, new() { Samples = 500, Seed = seed }))
            .Select(result => result.Sampled!)];
        double scatter = Math.Sqrt(runs.Average(run => Math.Pow(run.LogZ - logZ, 2)));

        Assert.Equal(1, runs.Average(run => Math.Exp(run.LogZ - logZ)), 0.35 * scatter);
        Assert.InRange(runs.Count(run => Math.Abs(run.LogZ - logZ) < 2 * run.StandardError), 90, 100);
        Assert.InRange(runs.Average(run => run.StandardError), 0.7 * scatter, 2 * scatter);
        Expect.Close(mean, mean.Select((_, i) => runs.Average(run => run.Mean[i])), 0.02);
    }

    [Fact]
    public void The_guide_from_q_keeps_a_dense_model_precise()
    {
        IsingResult result = SpinModels.Full(70, 0, 0.1, 2).Model.Solve(new() { Effort = 1 }, new() { Samples = 4000 });

        // Draws from the tree alone have weights whose logs vary by about √(Σ J²) ≈ 2.8, and an error of 0.3 or more.
        Assert.InRange(result.Sampled!.StandardError, 0, 0.01);
        Assert.Equal(result.LogZEP + result.LogR!.Value, result.Sampled.LogZ, 0.02);
    }

    [Fact]
    public void Log_Z_takes_the_more_precise()
    {
        var spins = SpinModels.Grid(4, 1, 1, 5);
        var options = new InferenceOptions { Samples = 5000 };
        IsingResult rough = spins.Solve(IsingStructure.Factorized, options);
        IsingResult fine = spins.Solve(IsingStructure.Auto, options);

        Assert.Equal((EstimateMethod.Sampling, rough.Sampled!.LogZ), (rough.Method, rough.LogZ));
        Assert.Equal(EstimateMethod.Conditioning, fine.Method);
        Expect.Covered(spins.Model.SolveExactly().LogZ, rough, 0.1);
    }
}
