namespace Wick.Numeric.Tests.Ising;

/// <summary>Exact answers where they are cheap, and an accuracy on request.</summary>
public class BestMethodTests
{
    private static readonly IsingOptions Auto = new() { Structure = IsingStructure.Auto };

    [Theory]
    [InlineData(1)]
    [InlineData(30)]
    public void Without_a_structure_the_moments_are_exact_and_EP_is_still_reported(double strength)
    {
        var spins = SpinModels.Random(12, (i, j) => j - i is 1 or 4 && j != 11, 0, strength, 1);
        (double logZ, double[] mean, Func<int, int, double> product) = spins.Enumerate();
        var method = new IsingOptions { Effort = 1, Edges = [(0, 1), (9, 2), (3, 11)] };
        var options = new InferenceOptions { FullCovariance = true, Samples = 100 };
        IsingResult result = spins.Model.Solve(method, options);
        IsingResult auto = spins.Model.Solve(method with { Structure = IsingStructure.Auto }, options);

        Assert.Equal((EstimateMethod.Exact, IsingStructure.Auto), (result.Method, result.Structure));
        Assert.InRange(result.ErrorEstimate!.Value, Math.Abs(result.LogZ - logZ), 1e-10);
        Expect.Close(mean, result.Mean, 1e-12);
        Expect.Close(
            mean.SelectMany((first, i) => mean.Select((second, j) => product(i, j) - first * second)),
            result.Covariance!.SelectMany(row => row),
            1e-10);
        Assert.All(result.Edges, edge => Assert.Equal(product(edge.First, edge.Second), edge.Correlation, 1e-10));
        Assert.NotEqual(EstimateMethod.Exact, auto.Method);
        Assert.Equal(
            [auto.LogZEP, auto.LogR!.Value, .. auto.MeanEP], [result.LogZEP, result.LogR!.Value, .. result.MeanEP]);
    }

    [Fact]
    public void An_exact_answer_needs_no_fixed_point()
    {
        var spins = SpinModels.Full(10, 0, 0.5, 1);
        IsingResult result = spins.Model.Solve(null, new() { MaxSweeps = 2 });

        Assert.Equal((false, Verdict.Reliable), (result.Converged, result.Verdict));
        Assert.Equal(spins.Enumerate().LogZ, result.LogZ, 1e-12);
    }

    [Theory]
    [MemberData(nameof(SpinModels.Structures), MemberType = typeof(SpinModels))]
    public void Every_structure_reaches_an_accuracy_without_elimination(IsingStructure structure)
    {
        var spins = SpinModels.Full(14, 0, 0.9, 2);
        (double logZ, double[] mean, _) = spins.Enumerate();
        var method = new IsingOptions { Structure = structure, Effort = 3 };
        IsingResult result = spins.Model.Solve(method, new() { Accuracy = 0.004, EstimateError = false });

        Assert.NotEqual(EstimateMethod.Exact, result.Method);
        Assert.InRange(result.ErrorEstimate!.Value, Math.Abs(result.LogZ - logZ), 0.004);
        Assert.True(structure == IsingStructure.Auto || spins.Model.Solve(method).LogZEP == result.LogZEP);
        Expect.Close(mean, result.Mean, 0.01);
    }

    [Fact]
    public void More_branches_reach_what_no_draws_could()
    {
        var spins = SpinModels.Full(11, 0, 0.5, 4);
        IsingResult result = spins.Solve(IsingStructure.Auto, new() { Accuracy = 1e-6 });

        Assert.Equal(EstimateMethod.Conditioning, result.Method);
        Assert.InRange(result.ErrorEstimate!.Value, Math.Abs(result.LogZ - spins.Enumerate().LogZ), 1e-6);
    }

    [Fact]
    public void The_parts_of_a_model_share_the_accuracy()
    {
        var part = SpinModels.Full(10, 1, 0.2, 5);
        IsingModel model = IsingModel.FromEdges(
            Enumerable.Range(0, 5).SelectMany(
                k => part.Edges.Select(edge => (edge.First + 10 * k, edge.Second + 10 * k, edge.Coupling))),
            Enumerable.Repeat(part.Fields, 5).SelectMany(fields => fields));
        IsingResult result = model.Solve(Auto with { Effort = 1 }, new() { Accuracy = 0.01 });

        Assert.InRange(result.ErrorEstimate!.Value, Math.Abs(result.LogZ - 5 * part.Enumerate().LogZ), 0.01);
    }

    [Fact]
    public void With_an_accuracy_annealing_answers_without_a_fixed_point()
    {
        var spins = SpinModels.Full(10, 0, 0.5, 1);
        IsingResult result = spins.Solve(IsingStructure.Auto, new() { MaxSweeps = 2, Accuracy = 0.02 });

        Assert.Equal((false, EstimateMethod.Sampling), (result.Converged, result.Method));
        Assert.InRange(result.ErrorEstimate!.Value, Math.Abs(result.LogZ - spins.Enumerate().LogZ), 0.02);
    }

    [Fact]
    public void A_note_says_that_an_accuracy_is_out_of_reach()
    {
        IsingResult result = SpinModels.Full(6, 0, 1, 1).Model.Solve(null, new() { Accuracy = 1e-20 });

        Assert.Contains(result.Notes, note => note.Contains("not reached", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(IsingStructure.Auto)]
    [InlineData(IsingStructure.Tree)]
    public void A_long_chain_needs_no_matrix(IsingStructure? structure)
    {
        const int Count = 30_000;
        const double J = 0.7;
        IsingResult result = IsingModel
            .FromEdges(Enumerable.Range(1, Count - 1).Select(i => (i - 1, i, J)), new double[Count])
            .Solve(structure is { } asked ? new() { Structure = asked } : null, new() { Samples = 8 });
        double t = Math.Tanh(J);

        Expect.Covered(Math.Log(2) + (Count - 1) * Math.Log(2 * Math.Cosh(J)), result, 1e-6);
        Assert.Equal(t, result.Edges[Count / 2].Correlation, 1e-12);
        Assert.Equal((1 + t) / (1 - t), result.LargestEigenvalue!.Value, 0.02);
    }

    [Fact]
    public void A_long_ring_is_eliminated_without_EP()
    {
        const int Count = 25_000;
        IsingResult result = IsingModel
            .FromEdges(Enumerable.Range(0, Count).Select(i => (i, (i + 1) % Count, 0.4)), new double[Count]).Solve();

        Expect.Covered(Count * Math.Log(2 * Math.Cosh(0.4)), result, 1e-6);
        Assert.Equal(Math.Tanh(0.4), result.Edges[7].Correlation, 1e-10);
        Assert.Contains(result.Notes, note => note.Contains("EP was not run", StringComparison.Ordinal));
    }

    [Fact]
    public void The_covariance_of_a_forest_follows_its_paths()
    {
        var spins = SpinModels.Random(10, (i, j) => i == j / 3 && j != 5, 0, 1, 1, field: 1);
        (int, int)[] pairs = [(9, 4), (1, 8), (5, 2), (7, 6)];
        Func<int, int, double> product = spins.Enumerate().Product;

        Assert.All(
            spins.Model.Solve(Auto with { Edges = pairs }).Edges,
            edge => Assert.Equal(product(edge.First, edge.Second), edge.Correlation, 1e-12));
    }
}
