using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Gaussians.Priors;
using Wick.Numeric.Models;
using Wick.Numeric.Propagation;
using static Wick.Numeric.Tests.Problems;

namespace Wick.Numeric.Tests.Gaussians;

public class SinglePrecisionTests
{
    private const int Size = 650;
    private static readonly (double[,] Inputs, double[] Labels) Data = Labelled(Size, 1);
    private static readonly Block<double> Points = Inputs.Matrix(Data.Inputs, "inputs");
    private static readonly DensePrior Prior = new(Kernel.Matern32(0.5, 3).Evaluate(Points, Points), new double[Size]);

    [Theory]
    [InlineData(1, true)]
    [InlineData(1e4, false)]
    [InlineData(-1e-4, false)]
    public void Only_mild_sites_are_combined_roughly_and_they_keep_three_digits(double strength, bool isRough)
    {
        var sites = new Sites(Size);
        for (int i = 0; i < Size; i++)
        {
            (sites.Precision[i], sites.Shift[i]) = (strength * (i % 5) / 4, Math.Sin(i));
        }

        double[] Combine(bool mayBeRough)
        {
            (Workspace workspace, var q) = (Prior.NewWorkspace(), new Marginals(Size));
            workspace.MayBeRough = mayBeRough;
            Assert.True(workspace.TryCombine(sites, q, default));
            Assert.Equal(mayBeRough && isRough, workspace.IsRough);
            double[][] sums = workspace.Peek(new Combination(sites, q, Repeat(2, Size)))
                .SumPowers([null, Data.Labels, Data.Labels], default).ByExponent;
            return [q.LogNormalizer, .. q.Offset, .. q.Variance.Select(v => Math.Log(v)), .. sums[1], .. sums[2]];
        }

        Expect.Close(Combine(mayBeRough: false), Combine(mayBeRough: true), 1e-3);
    }

    [Theory]
    [InlineData(2, 1e-6)]
    [InlineData(100, 0.1)]
    [InlineData(100, 1e-6)]
    public void However_EP_ends_its_last_state_is_in_doubles(int sweeps, double tolerance)
    {
        var problem = new SiteProblem(Prior, [.. Data.Labels.Select(y => new ProbitFactor(y))]);
        FixedPoint point =
            ExpectationPropagation.Solve(problem, new() { MaxSweeps = sweeps, Tolerance = tolerance }, null, default);
        var again = new Marginals(Size);
        Prior.NewWorkspace().TryCombine(point.Sites, again, default);

        Assert.Equal(sweeps > 2, point.Converged);
        Assert.Equal(again.Variance, point.Variance);
    }
}
