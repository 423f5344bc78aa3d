using Wick.Numeric.Factors;
using Wick.Numeric.Factors.Quadrature;

namespace Wick.Numeric.Tests.Factors;

/// <summary>
/// The vector code, against the adaptive rule and the scalar density, which have references of their own.
/// </summary>
public class TrapezoidRuleTests
{
    public static TheoryData<string> Names => [.. FactorKinds.Names];

    [Theory]
    [InlineData("logistic", "y=-1")]
    [InlineData("poisson", "y=0")]
    [InlineData("poisson", "y=3")]
    [InlineData("poisson", "y=2000")]
    [InlineData("binomial", "y=0 trials=1000")]
    [InlineData("binomial", "y=4 trials=9")]
    [InlineData("negative-binomial", "y=7 dispersion=0.5")]
    [InlineData("negative-binomial", "y=0 dispersion=0.001")]
    [InlineData("gamma", "y=2 shape=5")]
    [InlineData("weibull", "upper=2 shape=1.5")]
    [InlineData("cloglog", "")]
    [InlineData("beta", "")]
    [InlineData("beta-binomial", "y=2 trials=9")]
    [InlineData("logistic-interval", "lower=-1 upper=1")]
    [InlineData("hurdle-poisson", "y=2")]
    [InlineData("zero-inflated-poisson", "y=0")]
    [InlineData("zero-inflated-negative-binomial", "y=0 dispersion=0.3")]
    [InlineData("student-t", "")]
    [InlineData("student-t", "nu=1 scale=3")]
    [InlineData("student-t", "y=9 nu=60")]
    public void The_rule_takes_ordinary_cavities_and_is_right_whenever_it_answers(string name, string settings)
    {
        var factor = (GeneratedFactor)Typical.Of(name, settings);
        var random = new Random(5);
        for (int trial = 0; trial < 400; trial++)
        {
            bool isOrdinary = trial % 4 < 2;
            double deviation = Math.Pow(10, isOrdinary ? 1.7 * random.NextDouble() - 1 : 5 * random.NextDouble() - 3);
            double mean = (2 * random.NextDouble() - 1) * (isOrdinary ? 3 : 5 + 9 * deviation);
            var cavity = Cavity.Proper(mean, deviation * deviation);
            double[] expected = new double[8], actual = new double[trial % 2 == 0 ? 2 : 8];

            double? logZ = TrapezoidRule.TryTilt(factor, cavity, actual, []);

            Assert.True(logZ is not null || !isOrdinary, $"Declined {cavity}.");
            if (logZ is not null && logZ > -1e4)
            {
                Expect.Close(DensityQuadrature.Tilt(factor, cavity, expected), logZ, 1e-10);
                Assert.All(actual, (cumulant, i) => Expect.Close(
                    expected[i] / Math.Pow(expected[1], (i + 1) / 2.0), cumulant / Math.Pow(expected[1], (i + 1) / 2.0),
                    i < 2 ? 1e-9 : i < 6 ? 1e-8 : 1e-6));
            }
        }
    }

    [Theory]
    [InlineData("laplace", "", 1)]
    [InlineData("student-t", "y=0.123 scale=1e-5", 1)]
    [InlineData("logistic", "", 1e6)]
    public void A_kink_or_a_feature_that_is_too_narrow_is_declined(string name, string settings, double variance) =>
        Assert.Null(TrapezoidRule.TryTilt(
            (GeneratedFactor)Typical.Of(name, settings), Cavity.Proper(0, variance), new double[2], []));

    [Theory]
    [MemberData(nameof(Names))]
    public void Densities_at_many_points_are_those_at_each(string name)
    {
        Factor factor = Typical.Of(name);
        double[] points = [-1e5, -800, 750, 1e5, .. Enumerable.Range(-20, 39).Select(k => 0.7 * k)], logs = [.. points];

        // The log Γ in these two have terms as large as 18 log 18, each with its own rounding.
        double terms = name is "beta" or "beta-binomial" ? 52 : 1;

        Assert.Equal(factor.LogDensity(0) is not null, factor.LogDensities(logs, logs));
        Assert.All(points.Zip(logs), pair =>
        {
            double expected = factor.LogDensity(pair.First) ?? pair.First;
            Assert.Equal(expected, pair.Second, double.IsFinite(expected) ? 1e-14 * (terms + Math.Abs(expected)) : 0);
        });
    }
}
