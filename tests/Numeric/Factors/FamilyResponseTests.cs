using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Wick.Numeric.Gallery;

namespace Wick.Numeric.Tests.Factors;

/// <summary>What the regression families predict for y, against closed forms.</summary>
public class FamilyResponseTests
{
    /// <summary>Each mean is a multiple of that of exp(x). Γ(3/2) is 0.886…, and exp(1/2) is 1.648….</summary>
    [Theory]
    [InlineData("gamma", "shape=7", 1)]
    [InlineData("gamma", "shape=0.004", 1)]
    [InlineData("weibull", "shape=2 event=0", 0.886226925452758)]
    [InlineData("weibull", "y=0 shape=2 upper=0.1", 0.886226925452758)]
    [InlineData("lognormal", "upper=3", 1.6487212707001282)]
    [InlineData("zero-inflated-poisson", "zero=0.3", 0.7)]
    [InlineData("zero-inflated-negative-binomial", "zero=0.6 dispersion=0.2", 0.4)]
    public void A_log_link_has_its_mean_whether_or_not_the_row_was_censored(string name, string settings, double ratio)
    {
        foreach ((double mean, double variance) in new[] { (0.5, 0.3), (-2, 1), (7, 0.01) })
        {
            Expect.Relative(
                ratio * Math.Exp(mean + variance / 2),
                Typical.Observed(Typical.Of(name, settings)).Predict(mean, variance).Mean!.Value, 1e-4);
        }
    }

    /// <summary>At a low precision much of a share's probability is nearer to 1 than any double.</summary>
    [Theory]
    [InlineData(0.3, 1, 1)]
    [InlineData(2, 3, 4)]
    [InlineData(10, -4, 9)]
    [InlineData(500, 1, 0.1)]
    public void A_share_has_the_mean_of_its_logistic(double precision, double mean, double variance)
    {
        double expected = Math.Exp(new LogisticFactor(1).Tilt(mean, variance, []));

        Expect.Close(expected, Typical.Observed(new BetaFactor(0.5, precision)).Predict(mean, variance).Mean, 1e-4);
        Expect.Close(
            90 * expected, Typical.Observed(new BetaBinomialFactor(0, 90, precision)).Predict(mean, variance).Mean,
            1e-4);
    }

    [Fact]
    public void At_a_known_x_the_limits_are_the_distributions_own()
    {
        double p = SpecialFunctions.Logistic(0.7), rate = Math.Exp(0.7);

        Expect.Close(
            Beta.InvCDF(8 * p, 8 * (1 - p), 0.975), Typical.Observed(new BetaFactor(0.5, 8)).Predict(0.7, 0).Upper,
            1e-5);
        Expect.Close(
            0.75 * rate / (1 - Math.Exp(-rate)),
            Typical.Observed(new HurdlePoissonFactor(0, 0.25)).Predict(0.7, 0).Mean, 1e-8);
        Expect.Close(1 - Math.Exp(-rate), Typical.Observed(new CloglogFactor(1)).Predict(0.7, 0).Probabilities![1],
            1e-12);
    }

    [Fact]
    public void A_survival_curve_is_the_probability_of_outlasting_each_time()
    {
        Observation times = Typical.Observed(new LognormalFactor(2, scale: 0.6, @event: 0));
        double[] grid = [0, 0.1, 1, 3, 20];

        Assert.True(times.IsSurvivalTime);
        Expect.Close(
            grid.Select(t => 1 - LogNormal.CDF(0.5, 1, t)), times.Survival([new(0, 0.5, 0.64)], grid), 1e-5);
    }
}
