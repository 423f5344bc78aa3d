using Wick.Numeric.Gallery;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Gaussians.Priors;
using Wick.Numeric.Gaussians.Projected;
using Wick.Numeric.Inference;
using Wick.Numeric.Propagation;
using Wick.Numeric.Sparse;

namespace Wick.Numeric.Tests.Gaussians;

public class SparseTests
{
    [Theory]
    [InlineData(3000, 3, true)]
    [InlineData(20, 20, false)]
    public void The_counted_cost_chooses_the_factorization(int otherLevels, int band, bool isSparse)
    {
        IFactorPattern pattern = new Projection(Crossing(3000, otherLevels, band)).Pattern;

        Assert.Equal(isSparse, pattern is SupernodePattern);
        Assert.InRange(pattern.Entries, 0, 60 * (3000 + otherLevels));
    }

    [Fact]
    public void A_few_long_ties_fill_little_more_than_their_own_square()
    {
        SparseRows band = Crossing(3000, 3000, 3), far = Crossing(3000, 3000, 3000);
        SparseRows design = band.Above(far.Select([.. Enumerable.Range(0, 100).Select(k => 120 * k)]));

        IFactorPattern pattern = new Projection(design).Pattern;

        // The band's own bound, and a dense block of both ends of each tie.
        Assert.InRange(pattern.Entries, 0, 60 * 6000 + 200 * 200);
    }

    [Fact]
    public void A_fill_that_cannot_fit_is_refused_with_its_size() =>
        Expect.Refusal("weights, whose precision fills", () => new Projection(Crossing(80_000, 80_000, 80_000)));

    [Fact]
    public void Near_pairs_and_a_sample_of_far_ones_give_the_correction_of_a_large_map()
    {
        const int Side = 36;
        const int Areas = Side * Side;
        SparseRows design = SparseRows.Of(Areas, Areas + 1, (area, take) =>
        {
            take(area, 1.5);
            take(Areas, 2);
        });
        (int Area, int Other)[] borders = [.. Enumerable.Range(0, Areas)
            .SelectMany(area => new[] { (area, area % Side > 0 ? area - 1 : -1), (area, area - Side) })
            .Where(border => border.Item2 >= 0)];
        var ties = new WeightPrior(
            SparseRows.Of(borders.Length, Areas + 1, (k, take) =>
            {
                take(borders[k].Area, 1);
                take(borders[k].Other, -1);
            }),
            [[.. Enumerable.Range(0, Areas)]]);
        var part = new ProjectedPrior(new Projection(design, null, ties), design.Values, new double[Areas], ties);
        var random = new Random(2);
        Factor[] counts =
            [.. Enumerable.Range(0, Areas).Select(area => new PoissonFactor(random.Next(2 + area / 400)))];
        InferenceResult Solve(GaussianPart prior) =>
            Solver.Approximate(new SiteProblem(prior, counts), new(), null, default).Result;

        InferenceResult sparse = Solve(part), full = Solve(new DensePrior(part.Covariance()!.Value, new double[Areas]));

        // A sampled sum is worth having if it leaves only a few hundredths of what it corrects.
        Expect.Relative(full.LogZEP, sparse.LogZEP, 1e-9);
        Expect.Relative(full.LogR!.Value, sparse.LogR, 0.02);
        Expect.Relative(full.MeanShift!, sparse.MeanShift, 0.03);
        Expect.Relative(full.VarianceShift!, sparse.VarianceShift, 0.03);
        Expect.Relative(full.ErrorEstimate!.Value, sparse.ErrorEstimate, 0.25);
    }

    /// <summary>Each level of one group has four rows, which meet levels of another within a band.</summary>
    private static SparseRows Crossing(int levels, int otherLevels, int band)
    {
        var random = new Random(1);
        return SparseRows.Of(4 * levels, 1 + levels + otherLevels, (i, take) =>
        {
            take(0, 1);
            take(1 + i / 4, 1);
            take(1 + levels + (i / 4 + random.Next(band)) % otherLevels, 1);
        });
    }
}
