using MathNet.Numerics.LinearAlgebra;
using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Gaussians.LowRank;
using Wick.Numeric.Gaussians.Priors;
using Wick.Numeric.Gaussians.Projected;
using Wick.Numeric.Processes;
using Wick.Numeric.Sparse;
using static Wick.Numeric.Tests.Problems;

namespace Wick.Numeric.Tests.Gaussians;

/// <summary>Each structure's draws and sums of powers, against q worked out in full by MathNet.</summary>
public class PointsTests
{
    private const int Size = 320;
    private const int Further = 6;

    [Theory]
    [InlineData("dense")]
    [InlineData("low rank")]
    [InlineData("noisy")]
    [InlineData("projected")]
    [InlineData("chain")]
    public void Draws_and_powers_are_those_of_the_full_covariance(string structure)
    {
        var (part, points, prior) = structure == "chain" ? Chain() : OnDesign(structure);
        Posterior posterior = Combine(part);
        Matrix<double> cross = prior.SubMatrix(0, Size + Further, 0, Size);
        Matrix<double> noise = Precisions(posterior).Inverse();
        Matrix<double> q = prior - cross * (cross.SubMatrix(0, Size, 0, Size) + noise).Solve(cross.Transpose());
        double[] weights = Gaussian(Size, 1, 3).ToColumnMajorArray();
        void Check(Points found, int first, Func<int, double> unit)
        {
            const int Draws = 4000;
            Block<double> draws = found.Draw(Draws, new Random(1));
            Expect.Relative(
                Enumerable.Range(first, found.Count).Select(i => Enumerable.Range(0, Size)
                    .Sum(n => weights[n] * Math.Pow(q[i, n] / unit(i) / Math.Sqrt(q[n, n]), 3))),
                found.SumPowers(weights, 3), 1e-7);
            for (int i = first; i < first + Further; i++)
            {
                for (int j = first; j <= i; j++)
                {
                    double product = Vectors.Dot(draws.RowToArray(i - first), draws.RowToArray(j - first)) / Draws;
                    Assert.Equal(q[i, j], product * unit(i) * unit(j), 4 * Math.Sqrt(2 * q[i, i] * q[j, j] / Draws));
                }
            }
        }

        Check(posterior.Variables, 0, i => Math.Sqrt(q[i, i]));
        Check(posterior.Extend(points).Points, Size, _ => 1);
    }

    [Fact]
    public void Weights_keep_the_numbers_of_the_design()
    {
        SparseRows design = Design(Size, 40);
        Posterior posterior = Combine(new ProjectedPrior(new Projection(design), design.Values, new double[Size]));
        Matrix<double> a = Full(design), tau = Precisions(posterior);
        Matrix<double> covariance =
            (a.Transpose() * tau * a + CreateMatrix.DenseIdentity<double>(a.ColumnCount)).Inverse();
        Vector<double> mean = covariance * a.Transpose() * CreateVector.Dense(posterior.State.Sites.Shift.ToArray());

        Expect.Close(mean, Enumerable.Range(0, a.ColumnCount).Select(posterior.Weights!.Mean), 1e-10);
        for (int row = 0; row < Size; row++)
        {
            int[] own = design.Columns[row].ToArray();
            Assert.All(own, j => Expect.Close(
                own.Select(k => covariance[j, k]), own.Select(k => posterior.Weights.Covariance(j, k)), 1e-10));
        }
    }

    [Fact]
    public void The_powers_of_many_levels_come_from_their_own_rows()
    {
        SparseRows design = Design(30_000, 3000);
        Posterior posterior = Combine(new ProjectedPrior(new Projection(design), design.Values, new double[30_000]));
        SparseRows all = SparseRows.Of(design.Width, design.Width, (j, take) => take(j, 1));
        double[] Sums(SparseRows rows) => posterior
            .Extend(new ProjectedRows(design.ToBlock, rows, new double[rows.Count]))
            .Points.SumPowers(Repeat(1, design.Count), 3);
        int[] some = [0, 1, 700, 4000, design.Width - 3, design.Width - 1];
        double[] many = Sums(all);

        Assert.All(some.Zip(Sums(all.Select(some))), pair => Expect.Relative(pair.Second, many[pair.First], 0.01));
    }

    /// <summary>A group with slopes, one that is crossed with it, and last of all an intercept.</summary>
    private static SparseRows Design(int rows, int levels)
    {
        var random = new Random(5);
        return SparseRows.Of(rows, 2 * levels + 6, (i, take) =>
        {
            take(2 * levels + 5, 2);
            take(i / 2 % levels, 0.8);
            take(levels + i / 2 % levels, random.NextDouble());
            take(2 * levels + random.Next(5), 0.5);
        });
    }

    private static Matrix<double> Precisions(Posterior posterior) =>
        CreateMatrix.DenseOfDiagonalArray(posterior.State.Sites.Precision.ToArray());

    private static Matrix<double> Full(SparseRows rows) => Full(rows.ToBlock());

    private static Matrix<double> Full(Block<double> block) =>
        CreateMatrix.Dense(block.Rows, block.Columns, (i, j) => block[i, j]);

    private static (GaussianPart Part, NewPoints Points, Matrix<double> Prior) OnDesign(string structure)
    {
        SparseRows both = Design(Size + Further, 40), design = both.Slice(0, Size);
        double[] own = [.. Repeat(structure == "noisy" ? 0.4 : 0, Size), .. Repeat(0.3, Further)];
        var mean = new double[Size];
        var low = new LowRankPrior(design.ToBlock(), mean, leftover: structure == "noisy" ? own[..Size] : null);
        GaussianPart part = structure == "dense" ? new DensePrior(low.Covariance()!.Value, mean)
            : structure == "projected" ? new ProjectedPrior(new Projection(design), design.Values, mean)
            : low;
        return (part, new ProjectedRows(design.ToBlock, both.Slice(Size, Size + Further), own[Size..]),
            Full(both).TransposeAndMultiply(Full(both)) + CreateMatrix.DenseOfDiagonalArray(own));
    }

    private static (GaussianPart Part, NewPoints Points, Matrix<double> Prior) Chain()
    {
        Block<double> times = new(Gaussian(Size + Further, 1, 2).ToColumnMajorArray(), 0, Size + Further, 1, 1, 0);
        Kernel kernel = Kernel.Matern52(1, 1);
        var process = new MarkovProcess(kernel, times.Slice(0, 0, Size, 1), new double[Size]);
        return (process.Part, process.At(times.Slice(Size, 0, Further, 1)), Full(kernel.Evaluate(times, times)));
    }

    private static Posterior Combine(GaussianPart part)
    {
        var (sites, marginals, workspace) = (new Sites(part.Size), new Marginals(part.Size), part.NewWorkspace());
        for (int i = 0; i < part.Size; i++)
        {
            (sites.Precision[i], sites.Shift[i]) = (0.1 + i % 3 * 0.2, Math.Sin(i));
        }

        Assert.True(workspace.TryCombine(sites, marginals, default));
        return workspace.Freeze(new Combination(sites, marginals));
    }
}
