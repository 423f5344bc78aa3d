using MathNet.Numerics.Distributions;
using Wick.Compilation;
using Wick.Numeric;
using Wick.Numeric.Gallery;

namespace Wick.EndToEnd.Tests.Factors;

/// <summary>The laws as a library call, on factors that no file describes.</summary>
public class FactorLawsTests
{
    [Theory]
    [InlineData(true, 2)]
    [InlineData(false, 8)]
    public void A_right_factor_passes(bool hasDensity, int order)
    {
        CheckReport report = FactorLaws.Check(new Noise(hasDensity, order), cases: 10);

        Assert.True(report.Passed, report.ToString());
        Assert.All(report.Laws, law => Assert.Equal(10, law.Cases));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_wrong_variance_is_found_and_shrunk(bool hasDensity)
    {
        CheckReport report = FactorLaws.Check(new Noise(hasDensity, 4) { Stretch = 1.01 }, cases: 10);

        Assert.False(report.Passed);
        Assert.Contains("at mean 1, variance 1. Here the variance is 0.505", report.ToString());
    }

    [Fact]
    public void One_cavity_can_be_tried_alone()
    {
        Assert.True(FactorLaws.CheckAt(new WeibullFactor(2, shape: 3), 0.5, 2).Passed);
        Assert.False(FactorLaws.CheckAt(new Noise(true, 4) { Stretch = 1.01 }, 0.5, 2).Passed);
        Assert.Throws<WickException>(() => FactorLaws.CheckAt(new SpinFactor(), 0, 0));
    }

    [Fact]
    public void An_exception_is_a_failure_with_its_cavity() =>
        Assert.Contains("throws NotSupportedException", FactorLaws.Check(new Unfinished(), cases: 3).ToString());

    [Fact]
    public void A_factor_without_higher_cumulants_is_told_how_to_run() => Assert.Contains(
        "only up to order 2",
        Assert.Throws<WickException>(
            () => LatentGaussianModel.FromPrior(new double[,] { { 1 } }, [new Noise(true, 2)]).Solve()).Message);

    /// <summary>An observation of 0 with unit Gaussian noise.</summary>
    private sealed class Noise(bool hasDensity, int order) : Factor
    {
        public double Stretch { get; init; } = 1;

        public override int MaxOrder => order;

        public override double? LogDensity(double x) => hasDensity ? Normal.PDFLn(0, 1, x) : null;

        public override double Tilt(double mean, double variance, Span<double> cumulants)
        {
            double[] all = [mean / (1 + variance), Stretch * variance / (1 + variance), 0, 0, 0, 0, 0, 0];
            all.AsSpan(0, cumulants.Length).CopyTo(cumulants);
            return Normal.PDFLn(0, Math.Sqrt(1 + variance), mean);
        }
    }

    private sealed class Unfinished : Factor
    {
        public override double Tilt(double mean, double variance, Span<double> cumulants) =>
            throw new NotSupportedException();
    }
}
