namespace Wick.Numeric.Tests.Ising;

public class IsingModelTests
{
    private static readonly InferenceOptions Everything = new() { Samples = 200, FullCovariance = true };

    [Theory]
    [MemberData(nameof(SpinModels.Structures), MemberType = typeof(SpinModels))]
    public void Independent_spins_and_a_diagonal_are_exact(IsingStructure structure)
    {
        double[] fields = [0, 0.3, -20, 800];
        var model = new IsingModel(Problems.Square(4, (i, j) => i == j ? i - 0.5 : 0), fields, logConstant: 7);
        IsingResult result = model.Solve(new() { Structure = structure, Epsilon = true }, Everything);

        Expect.Close(7 + 2 + 800 + fields[..3].Sum(field => Math.Log(2 * Math.Cosh(field))), result.LogZ, 1e-12);
        Expect.Close(fields.Select(Math.Tanh), result.Mean, 1e-12);
        Assert.Equal((0, 0, Verdict.Reliable), (result.LogR, result.Epsilon, result.Verdict));
    }

    [Theory]
    [MemberData(nameof(SpinModels.Structures), MemberType = typeof(SpinModels))]
    public void Evidence_may_leave_no_spin(IsingStructure structure)
    {
        IsingModel model =
            IsingModel.FromEdges([(0, 1, 2)], [0.5, 0.25]).Fix(new Dictionary<int, int> { [0] = 1, [1] = -1 });
        IsingResult result = model.Solve(new() { Structure = structure, Exact = true, Epsilon = true }, Everything);

        Assert.Equal([-1.75, -1.75, -1.75], [result.LogZ, result.Exact!.LogZ, result.Sampled!.LogZ]);
        Assert.Equal([1, -1, 0, 0], [.. result.Mean, .. result.Variance]);
        Assert.Equal((true, 0), (result.Converged, result.Terms![4]));
    }

    [Theory]
    [MemberData(nameof(SpinModels.Structures), MemberType = typeof(SpinModels))]
    public void Evidence_and_ties_keep_only_the_allowed_states(IsingStructure structure)
    {
        var spins = SpinModels.Full(9, 0, 0.1, 3);
        (double logZ, double[] mean, Func<int, int, double> product) =
            spins.Enumerate(x => x[2] == -1 && x[5] == 1 && x[0] == -x[7] && x[7] == x[4]);
        IsingModel model = spins.Model.Tie([(7, 0, false), (5, 2, false)]).Fix(new Dictionary<int, int> { [2] = -1 })
            .Tie([(4, 7, true)]);
        IsingResult result =
            model.Solve(new() { Structure = structure, Exact = true }, new() { FullCovariance = true });

        Expect.Close([logZ, .. mean], [result.Exact!.LogZ, .. result.Exact.Mean], 1e-12);
        Expect.Close([logZ, .. mean], [result.LogZ, .. result.Mean], 1e-3);
        Expect.Close(mean.Select((other, j) => product(4, j) - mean[4] * other), result.Covariance![4], 0.01);
    }

    [Fact]
    public void A_contradiction_gives_Z_zero()
    {
        IsingResult result = SpinModels.Full(3, 0, 1, 0).Model.Tie([(0, 1, true), (1, 2, true), (2, 0, false)])
            .Solve(new() { Exact = true });

        Assert.Equal([double.NegativeInfinity, double.NegativeInfinity], [result.LogZ, result.Exact!.LogZ]);
        Assert.Empty(result.Mean);
    }

    [Fact]
    public void Thousands_of_small_parts_are_solved_one_by_one()
    {
        var triangle = new SpinModels([(0, 1, 0.5), (1, 2, -0.8), (0, 2, 0.6)], [0.1, 0.2, -0.3]);
        IsingResult result = IsingModel.FromEdges(
            Enumerable.Range(0, 1000).SelectMany(
                k => triangle.Edges.Select(e => (1000 * e.First + k, 1000 * e.Second + k, e.Coupling))),
            triangle.Fields.SelectMany(field => Problems.Repeat(field, 1000)))
            .Solve(new() { Structure = IsingStructure.Auto });
        (double logZ, double[] mean, _) = triangle.Enumerate();

        Assert.Equal(1000 * logZ, result.LogZ, 1e-7);
        Expect.Close(mean.SelectMany(value => Problems.Repeat(value, 1000)), result.Mean, 1e-9);
    }

    [Theory]
    [InlineData(300, 0.25)]
    [InlineData(300, 300)]
    [InlineData(0.5, 700)]
    [InlineData(1e6, 1)]
    public void Auto_is_right_for_huge_couplings_and_fields(double strength, double field)
    {
        for (int seed = 0; seed < 6; seed++)
        {
            var spins = SpinModels.Random(10, (i, j) => j - i < 5, 0, strength, seed, field);
            (double logZ, double[] mean, _) = spins.Enumerate();
            IsingResult result = spins.Solve(IsingStructure.Auto, new() { Samples = 500 });

            Assert.True(result.Converged);
            Assert.Equal(logZ, result.LogZ, 1e-4);
            Assert.Equal(logZ, result.Sampled!.LogZ, 3 * result.Sampled.StandardError);
            Expect.Close(mean, result.Mean, 1e-3);
        }
    }

    [Theory]
    [MemberData(nameof(SpinModels.Structures), MemberType = typeof(SpinModels))]
    public void Without_a_fixed_point_there_is_no_correction(IsingStructure structure)
    {
        IsingResult result =
            SpinModels.Full(10, 0, 0.5, 1).Solve(structure, new() { MaxSweeps = 2, FullCovariance = true });

        Assert.Equal(
            (false, null, null, Verdict.Unreliable), (result.Converged, result.LogR, result.MeanShift, result.Verdict));
        Assert.True(double.IsFinite(result.LogZ + result.Mean.Sum()));
    }

    [Theory]
    [MemberData(nameof(SpinModels.Structures), MemberType = typeof(SpinModels))]
    public void No_orders_give_plain_EP(IsingStructure structure)
    {
        IsingResult result =
            SpinModels.Full(10, 0, 0.3, 1).Solve(structure, new() { Orders = [], EstimateError = false });

        Assert.Equal((result.LogZEP, 0, null), (result.LogZ, result.LogR, result.ErrorEstimate));
        Expect.Close(result.MeanEP, result.Mean, 1e-15);
    }

    [Theory]
    [MemberData(nameof(SpinModels.Structures), MemberType = typeof(SpinModels))]
    public void It_reports_progress_and_stops_when_cancelled(IsingStructure structure)
    {
        using var source = new CancellationTokenSource();
        var progress = new CancelAtOnce(source);
        IsingModel model = SpinModels.Grid(12, 0, 2, 0).Model;

        Assert.ThrowsAny<OperationCanceledException>(
            () => model.Solve(new() { Structure = structure }, new() { Progress = progress }, source.Token));
        Assert.Equal(1, progress.Reports);
    }

    [Fact]
    public void Bad_input_is_named()
    {
        Expect.Refusal("J[0, 1]", () => new IsingModel(new double[,] { { 0, 1 }, { 2, 0 } }, [0, 0]));
        Expect.Refusal("theta has 1 entry", () => new IsingModel(new double[2, 2], [0]));
        Expect.Refusal("theta[1]", () => IsingModel.FromEdges([], [0, double.NaN]));
        Expect.Refusal("J[1, 0]", () => IsingModel.FromEdges([(1, 0, 1e300)], [0, 0]));
        Expect.Refusal("names spin 2", () => IsingModel.FromEdges([(0, 2, 1)], [0, 0]));
        Expect.Refusal("-1 or 1", () => IsingModel.FromEdges([], [0]).Fix(new Dictionary<int, int> { [0] = 0 }));
        Expect.Refusal("effort", () => IsingModel.FromEdges([], [0]).Solve(new() { Effort = 0 }));
    }

    [Fact]
    public void A_part_too_large_for_memory_is_refused() => Expect.Refusal("GiB", () =>
        IsingModel.FromEdges(Enumerable.Range(0, 200_000).Select(i => (i, (i + 1) % 200_000, 0.1)), new double[200_000])
            .Solve(new() { Structure = IsingStructure.Auto }));

    private sealed class CancelAtOnce(CancellationTokenSource source) : IProgress<InferenceProgress>
    {
        public int Reports { get; private set; }

        public void Report(InferenceProgress value)
        {
            Reports++;
            source.Cancel();
        }
    }
}
