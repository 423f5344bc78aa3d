using Wick.Numeric.Gallery;
using Wick.Numeric.Sampling;
using Wick.Numeric.Tests.Ising;
using Wick.Numeric.Tests.Regression;
using static Wick.Numeric.Tests.Problems;

namespace Wick.Numeric.Tests.Inference;

public class AccuracyTests
{
    private static readonly Chain Labels = new(0.99, 10, (_, x) => Phi(x), 30);

    private static LatentGaussianModel Model =>
        LatentGaussianModel.FromPrior(Labels.Covariance, Enumerable.Repeat(new ProbitFactor(1), Labels.Size));

    [Fact]
    public void An_accuracy_is_reached_and_the_moments_follow()
    {
        var (logZ, mean, variance) = Labels.Solve();
        List<InferenceProgress> reports = [];
        InferenceResult series = Model.Solve();
        InferenceResult result =
            Model.Solve(new() { Accuracy = 0.005, FullCovariance = true, Progress = new Recorder(reports) });

        Assert.InRange(series.ErrorEstimate!.Value, 0.1, 100);
        Assert.InRange(result.ErrorEstimate!.Value, 0, 0.005);
        Assert.Equal(logZ, result.LogZ, 0.005);
        Assert.Equal((series.LogZEP, series.LogR), (result.LogZEP, result.LogR));
        Expect.Relative(mean, result.Mean, 0.02);
        Expect.Relative(variance, result.Variance, 0.04);
        Expect.Close(result.Variance, result.Covariance!.Select((row, i) => row[i]), 1e-12);
        Assert.Contains(reports, report => report is { Stage: "sampling", Fraction: < 1, SecondsLeft: > 0 and < 100 });
    }

    [Fact]
    public void The_seed_decides_the_draws_and_a_loose_accuracy_needs_none()
    {
        double Solve(int seed) => Model.Solve(new() { Accuracy = 0.05, Seed = seed }).LogZ;

        Assert.Equal(Solve(1), Solve(1));
        Assert.NotEqual(Solve(1), Solve(2));
        Assert.Null(Model.Solve(new() { Accuracy = 1000 }).Sampled);
        Expect.Refusal("accuracy", () => Model.Solve(new() { Accuracy = 0 }));
    }

    [Theory]
    [InlineData("modes")]
    [InlineData("design")]
    [InlineData("rare complement")]
    [InlineData("near the verdict")]
    [InlineData("t box")]
    [InlineData("spins")]
    public void A_loose_accuracy_never_gives_a_worse_answer_than_none(string kind)
    {
        Factor[] outliers = [.. Enumerable.Range(0, 6).Select(i => new StudentTFactor(i % 3 == 0 ? 4 : 0, 3, 0.3))];
        Func<InferenceOptions, InferenceResult> solve = kind switch
        {
            "modes" => options => LatentGaussianModel.FromPrior(Equicorrelated(6, 0.9), outliers).Solve(options),
            "design" => options => new TwoArms(patients: 60, sd: 3.5, seed: 1).Model(3.5).Fit(options).Result,
            "rare complement" => options => Limited(8, 0.7, -3, 3).Solve(options),
            "near the verdict" => options => Limited(12, 0.7, 0, Infinity).Solve(options),
            "t box" => options => Limited(5, 0.8, 0, 2, df: 4).Solve(options),
            _ => options => SpinModels.Grid(6, 4, 0.1, seed: 1, field: 0.01).Model
                .Solve(new() { Structure = IsingStructure.Auto, Effort = 1 }, options),
        };
        InferenceResult none = solve(new());

        foreach (double accuracy in new[] { 100, 0.5, 2 * none.ErrorEstimate!.Value })
        {
            Assert.InRange(solve(new() { Accuracy = accuracy }).ErrorEstimate!.Value, 0, none.ErrorEstimate.Value);
        }

        static GaussianBox Limited(int size, double correlation, double lower, double upper, double df = Infinity) =>
            new(Equicorrelated(size, correlation), Repeat(lower, size), Repeat(upper, size)) { DegreesOfFreedom = df };
    }

    [Fact]
    public void An_accuracy_beyond_rounding_is_said_to_be_missed()
    {
        InferenceResult result = LatentGaussianModel
            .FromPrior(Square(3, (_, _) => 1), Enumerable.Repeat(new LogisticFactor(1), 3))
            .Solve(new() { Accuracy = 1e-30 });

        Assert.Contains(result.Notes, note => note.Contains("was not reached", StringComparison.Ordinal));
    }

    [Fact]
    public void Work_that_meets_its_cap_ends_with_the_best_answer_so_far()
    {
        InferenceResult result = Model.Solve(new() { Accuracy = 1e-9, ShareOfCap = 1e-3 });

        Expect.Covered(Labels.Solve().LogZ, result, 0.1);
        Assert.Contains(result.Notes, note => note.Contains("cap on work", StringComparison.Ordinal));
    }

    [Fact]
    public void No_round_starts_once_the_clock_has_run_out()
    {
        var (estimator, refiner) = (new RootOfWork(), new Refiner(null));
        refiner.Estimators.Add(estimator);
        refiner.Run(estimator, 1);
        refiner.Pursue(0.01, 1e9, () => estimator.Error);
        double spent = refiner.Spent;

        refiner.StartClock(share: 0);
        refiner.Pursue(0.001, 1e9, () => estimator.Error);

        Assert.InRange(spent, 1e4, 2e4);
        Assert.Equal(spent, refiner.Spent);
    }

    [Fact]
    public void Two_billion_draws_start_in_little_memory()
    {
        // The first report comes after the lattice and the buffers have been made.
        using var stop = new CancellationTokenSource();
        long before = GC.GetAllocatedBytesForCurrentThread();
        var options = new InferenceOptions { Samples = 2_000_000_000, Progress = new Recorder([], stop) };

        Assert.Throws<OperationCanceledException>(() => LatentGaussianModel
            .FromPrior(Equicorrelated(4, 0.5), Enumerable.Repeat(new ProbitFactor(1), 4)).Solve(options, stop.Token));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 20e6);
    }

    private sealed class RootOfWork : Estimator
    {
        protected override double Estimate(double work, IProgress<InferenceProgress>? progress)
        {
            Margin = 1 / Math.Sqrt(work);
            return work;
        }
    }

    private sealed class Recorder(List<InferenceProgress> reports, CancellationTokenSource? stop = null)
        : IProgress<InferenceProgress>
    {
        public void Report(InferenceProgress value)
        {
            lock (reports)
            {
                reports.Add(value);
            }

            if (value.Stage == "sampling")
            {
                stop?.Cancel();
            }
        }
    }
}
