namespace Wick.Numeric.Tests.Ising;

public class TreeTests
{
    [Theory]
    [InlineData(IsingStructure.Tree)]
    [InlineData(IsingStructure.Pairs)]
    [InlineData(IsingStructure.Factorized)]
    public void The_solvers_converge_at_every_strength(IsingStructure structure)
    {
        IEnumerable<SpinModels> models =
            from strength in new[] { 2.0, 6, 300 }
            from centre in new[] { -1, 0, 1 }
            from seed in Enumerable.Range(0, 5)
            from model in new[]
            {
                SpinModels.Grid(4, centre, strength, seed), SpinModels.Full(12, centre, strength / 4, seed),
            }
            select model;

        IsingResult[] results =
            [.. models.Select(spins =>
                spins.Model.Solve(new() { Structure = structure, Exact = true }, new() { FullCovariance = true }))];

        Assert.InRange(
            results.Average(result => Math.Abs(result.LogZ - result.Exact!.LogZ) <= result.ErrorEstimate ? 1 : 0),
            0.95, 1);
        Assert.All(results, result =>
        {
            Assert.True(result.Converged);
            Assert.All(
                result.Mean.Zip(result.Variance),
                spin => Assert.Equal(1 - spin.First * spin.First, spin.Second, 1e-15));
            Assert.All(
                result.Covariance!.SelectMany(row => row).Concat(result.Mean),
                value => Assert.InRange(value, -1 - 1e-9, 1 + 1e-9));
        });
    }

    [Fact]
    public void At_weak_couplings_the_corrections_remove_most_of_the_error()
    {
        var spins = SpinModels.Random(9, (_, _) => true, 0, 0.06, 5, field: 0.3);
        (double logZ, double[] mean, _) = spins.Enumerate();
        IsingResult result = spins.Solve(IsingStructure.Tree, new() { Orders = [3, 4, 5, 6], Tolerance = 1e-10 });

        Assert.InRange(Math.Abs((result.LogZ - logZ) / (result.LogZEP - logZ)), 0, 0.1);
        IEnumerable<double> shifted = result.MeanEP.Zip(result.MeanShift!, (plain, shift) => plain + shift);
        Assert.InRange(SpinModels.MeanError(shifted, mean) / SpinModels.MeanError(result.MeanEP, mean), 0, 0.1);
    }

    [Fact]
    public void Edges_are_the_strongest_couplings_or_those_given()
    {
        var spins = new SpinModels([(0, 1, 0.1), (1, 2, -0.9), (2, 3, 0.5), (0, 3, 0.3)], [0.1, 0, -0.2, 0.3]);
        (int, int)[] EdgesOf(IsingOptions method) =>
            [.. spins.Model.Solve(method).Edges.Select(edge => (edge.First, edge.Second))];
        Func<int, int, double> product = spins.Enumerate().Product;

        Assert.Equal([(0, 3), (1, 2), (2, 3)], EdgesOf(new() { Structure = IsingStructure.Tree }));
        Assert.Equal([(0, 3), (1, 2)], EdgesOf(new() { Structure = IsingStructure.Pairs }));
        Assert.Equal([(3, 1)], EdgesOf(new() { Structure = IsingStructure.Tree, Edges = [(3, 1)] }));
        Assert.All(
            spins.Solve(IsingStructure.Tree).Edges,
            edge => Assert.Equal(product(edge.First, edge.Second), edge.Correlation, 2e-3));
        Assert.All(
            spins.Solve(IsingStructure.Auto).Edges,
            edge => Assert.Equal(product(edge.First, edge.Second), edge.Correlation, 1e-9));
    }

    [Fact]
    public void Edges_that_are_no_forest_are_refused()
    {
        IsingModel model = SpinModels.Full(4, 0, 1, 0).Model;
        IsingResult Solve(IsingStructure structure, params (int, int)[] edges) =>
            model.Solve(new() { Structure = structure, Edges = edges });

        Expect.Refusal(
            "(2, 0) repeats another or closes a loop", () => Solve(IsingStructure.Tree, (0, 1), (1, 2), (2, 0)));
        Expect.Refusal("(1, 2) shares a spin", () => Solve(IsingStructure.Pairs, (0, 1), (1, 2)));
        Expect.Refusal("names spin 4", () => Solve(IsingStructure.Tree, (0, 4)));
        Expect.Refusal("to itself", () => Solve(IsingStructure.Auto, (1, 1)));
        Expect.Refusal("has no edges", () => Solve(IsingStructure.Factorized, (0, 1)));
        Expect.Refusal(
            "from 3 to 6", () => model.Solve(new() { Structure = IsingStructure.Tree }, new() { Orders = [7] }));
    }

    [Theory]
    [InlineData(IsingStructure.Factorized)]
    [InlineData(IsingStructure.Tree)]
    public void The_eigenvalue_is_that_of_the_correlation_matrix(IsingStructure structure)
    {
        IsingResult result = SpinModels.Grid(9, 0, 0.6, 1).Solve(structure, new() { FullCovariance = true });
        var correlation = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.Dense(
            81, 81, (i, j) => result.CovarianceEP![i][j] / Math.Sqrt(result.VarianceEP[i] * result.VarianceEP[j]));

        Assert.Equal(correlation.Evd().EigenValues.Max(value => value.Real), result.LargestEigenvalue!.Value, 1e-6);
    }

    [Fact]
    public void R_of_two_spins_has_the_papers_closed_form()
    {
        const double J = 0.8, Lambda = 0.7;
        IsingModel model = IsingModel.FromEdges([(0, 1, J)], [0, 0]);
        double c = Lambda * Lambda * J / ((1 + Math.Sqrt(1 + 4 * J * J)) / 2), rest = 1 - c * c;

        Assert.Equal(1 - Math.Log(rest) / 2 - 1 / rest + Math.Log(Math.Cosh(c / rest)), model.LogR(Lambda), 1e-7);
        Expect.Refusal("does not exist", () => model.LogR(2));
    }
}
