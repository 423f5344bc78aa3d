using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Wick.Numeric.Gallery;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Gaussians.Markov;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Tests.Processes;

public class LongSeriesTests
{
    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 1)]
    [InlineData(3, 1)]
    [InlineData(30, 50)]
    public void Local_modes_are_within_the_estimate_of_a_long_chain(int conflicts, double most)
    {
        // Each time has six observations. In a conflict three lie far above and three far below, which is two modes.
        const int Times = 350, Each = 6;
        var random = new Random(1);
        double[] y = [.. Enumerable.Range(0, Times * Each).Select(i => StudentT.Sample(random, 0, 0.1, 8)
            + (i / Each / 10 < conflicts && i / Each % 10 == 5 ? i % 2 * 4 - 2 : 0))];
        double Seen(int time, double x) =>
            y.AsSpan(time * Each, Each).ToArray().Aggregate(1.0, (all, one) => all * StudentT.PDF(one, 0.2, 4, x));
        double logZ = new Chain(Math.Exp(-1), 1.5, Seen, Times).Solve().LogZ;

        InferenceResult result = new GaussianProcess(
            CreateMatrix.Dense(y.Length, 1, (i, _) => Math.Floor((double)i / Each)).ToArray(),
            y.Select(value => new StudentTFactor(value, 4, 0.2)), Kernel.Exponential(1, 1.5)).Fit().Result;

        Assert.Equal(conflicts > 0, result.Notes.Any(note => note.Contains("mode", StringComparison.Ordinal)));
        Expect.Covered(logZ, result, most);
    }

    [Fact]
    public void A_chain_solved_in_pieces_ends_at_the_fixed_point_of_the_whole()
    {
        // The times are in no order, and the labels come in runs, on which EP is slow.
        const int Size = 18_000;
        var random = new Random(2);
        double[] times = [.. Enumerable.Range(0, Size).Select(_ => random.NextDouble() * Size / 10)];
        var problem = new SiteProblem(
            new MarkovPrior(new([new MaternTerm(2, 1, 3)]), times, Array.ConvertAll(times, Math.Cos), null!),
            [.. times.Select(t => new ProbitFactor(Normal.Sample(random, 3 * Math.Sin(t / 3), 1) > 0 ? 1 : -1))]);

        FixedPoint pieced = ExpectationPropagation.Solve(problem, new(), null, default);
        FixedPoint whole = ExpectationPropagation.Solve(problem, new() { Tolerance = 1e-10 }, new Sites(Size), default);

        Assert.True(problem.Part.Pieces().Length > 1 && pieced.Converged);
        Assert.Equal(whole.LogZ, pieced.LogZ, 1e-6);
        Expect.Close(whole.Mean, pieced.Mean, 2e-5);

        // A fresh start takes every tilt anew, so none that was extrapolated can hide a mismatch.
        FixedPoint again = ExpectationPropagation.Solve(problem, new() { Tolerance = 2e-10 }, whole.Sites, default);
        Assert.Equal(0, again.Sweeps);
    }
}
