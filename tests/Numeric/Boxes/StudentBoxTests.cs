using MathNet.Numerics.Distributions;
using static Wick.Numeric.Tests.Problems;

namespace Wick.Numeric.Tests.Boxes;

public class StudentBoxTests
{
    public static TheoryData<int> Rows => [.. Enumerable.Range(0, Repository.Cases("tails.jsonl").Length)];

    [Theory]
    [MemberData(nameof(Rows))]
    public void Reference_tails_and_critical_values_match(int row)
    {
        var (box, expected) = Contrasts.Reference(row);
        BoxResult limit = box.Analyze(new() { Quantile = 0.95, Tails = Tails.Both });

        Assert.Equal(1, box.Analyze().Complement / expected.Number("complement"), 0.02);
        Assert.Equal(expected.Number("twoSidedQuantile95"), limit.Quantile!.Value, limit.QuantileError!.Value);
        Assert.InRange(limit.QuantileError.Value, 0, 0.005);
        Assert.Equal(0.05, limit.Complement, 2e-4);
        Assert.Null(limit.Sampled);
    }

    [Theory]
    [InlineData(0.05, 3)]
    [InlineData(1, 0.2)]
    [InlineData(2.5, 1e6)]
    [InlineData(30, 200)]
    [InlineData(1e4, 6)]
    public void One_variable_has_both_tails_of_Students_distribution(double df, double limit)
    {
        BoxResult Solve(double lower, double upper) =>
            new GaussianBox(new double[,] { { 4 } }, [1 + 2 * lower], [1 + 2 * upper], [1]) { DegreesOfFreedom = df }
                .Analyze();
        double tail = StudentT.CDF(0, 1, df, -limit);
        BoxResult beyond = Solve(limit, Infinity), below = Solve(-Infinity, limit);

        Assert.Equal(Math.Log(tail), beyond.LogZ, beyond.ErrorEstimate!.Value + 1e-9);
        Assert.InRange(beyond.ErrorEstimate.Value, 0, 1e-4);
        Assert.Equal(1, below.Complement / tail, df < 1 ? 1e-4 : 1e-8);
    }

    [Theory]
    [InlineData(3, 3.5, null)]
    [InlineData(8, 3.5, null)]
    [InlineData(8, 20, 1e-4)]
    public void Ordinary_boxes_have_their_probability_and_moments(int size, double df, double? accuracy)
    {
        var exact = OneFactor.Mixed(size, seed: size, df);
        BoxResult result = exact.Box.Analyze(null, new() { Accuracy = accuracy, FullCovariance = true });

        Assert.Equal(exact.LogP, result.LogZ, result.ErrorEstimate!.Value + 1e-8);
        Assert.InRange(result.ErrorEstimate.Value, 0, accuracy ?? 0.01);
        Assert.Equal(exact.Moments(1, 1).Mean, result.Mean[1], 2e-3);
        Assert.Equal(exact.Moments(1, 1).Covariance, result.Variance[1], 4e-3);
        Assert.Equal(exact.Moments(1, 2).Covariance, result.Covariance![1][2], 2e-3);
    }

    [Fact]
    public void Moments_are_infinite_only_where_they_do_not_exist()
    {
        static BoxResult Above(double df, double upper) =>
            new GaussianBox(Equicorrelated(2, 0), [0, -Infinity], [upper, Infinity]) { DegreesOfFreedom = df }
                .Analyze();

        // A half of a t has the mean √ν Γ((ν − 1)/2) / (√π Γ(ν/2)), and the second moment ν / (ν − 2).
        Assert.Equal(Math.Sqrt(2), Above(2, Infinity).Mean[0], 1e-8);
        Assert.Equal(Infinity, Above(2, Infinity).Variance[0]);
        Assert.Equal(Infinity, Above(1, Infinity).Mean[0]);
        Assert.Equal(2.1 / 0.1, Above(2.1, Infinity).Variance[1], 1e-6);

        // Given x₀, x₁ is a t with ν + 1 degrees of freedom and the variance (ν + x₀²) / (ν − 1).
        BoxResult bounded = Above(1.5, 1);
        Assert.Equal((1.5 + bounded.Variance[0] + Math.Pow(bounded.Mean[0], 2)) / 0.5, bounded.Variance[1], 1e-5);
    }

    [Theory]
    [InlineData(Tails.Lower, 1e-9, Infinity)]
    [InlineData(Tails.Lower, 0.999, 0.7)]
    [InlineData(Tails.Upper, 0.9, 4)]
    [InlineData(Tails.Both, 1e-6, 4)]
    [InlineData(Tails.Both, 0.5, Infinity)]
    public void A_quantile_gives_its_probability(Tails tails, double probability, double df)
    {
        double[,] covariance = { { 9 } };
        double limit = new GaussianBox(covariance, [0], [0], [5]) { DegreesOfFreedom = df }
            .Analyze(new() { Quantile = probability, Tails = tails }).Quantile!.Value;
        double Below(double x) => double.IsFinite(df) ? StudentT.CDF(5, 3, df, x) : Normal.CDF(5, 3, x);

        double found = tails == Tails.Lower ? Below(limit) : tails == Tails.Upper ? 1 - Below(limit)
            : Below(limit) - Below(-limit);
        Assert.Equal(1, found / probability, 1e-7);
    }

    [Fact]
    public void The_median_of_the_largest_of_many_has_its_error()
    {
        BoxResult result = OneFactor.Equal(12, 0.7, 0, 1).Box.Analyze(new() { Quantile = 0.5 });
        double LogP(double shift) => OneFactor.Equal(12, 0.7, -Infinity, result.Quantile!.Value + shift).LogP;

        Assert.InRange(Math.Log(0.5), LogP(-result.QuantileError!.Value), LogP(result.QuantileError.Value));
        Assert.InRange(result.QuantileError.Value, 0, 0.003);
    }

    [Fact]
    public void Requests_that_make_no_sense_are_refused()
    {
        Expect.Refusal("must be above 0, but are 0", () => OneFactor.Equal(2, 0.5, 0, 1, df: 0).Box);
        Expect.Refusal("must be above 0, but are NaN", () => OneFactor.Equal(2, 0.5, 0, 1, df: double.NaN).Box);
        Expect.Refusal("above 0 and below 1", () => OneFactor.Equal(2, 0.5, 0, 1).Box.Analyze(new() { Quantile = 1 }));
        Expect.Refusal("without mass", () => OneFactor.Equal(2, 0.5, 1, 1).Box.Analyze(new() { Draws = 1 }));
        Expect.Refusal("3 columns", () => new GaussianBox(new double[1, 3], Equicorrelated(2, 0), [0], [1]));
    }
}
