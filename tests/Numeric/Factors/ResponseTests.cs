using MathNet.Numerics.Distributions;
using Wick.Numeric.Gallery;

namespace Wick.Numeric.Tests.Factors;

/// <summary>Expected values are SciPy's distribution functions, averaged over a fine grid in x.</summary>
public class ResponseTests
{
    [Theory]
    [InlineData("poisson", "", 0.5, 0.3, 1.915540829013894, 0, 6)]
    [InlineData("poisson", "", 3.5, 0.01, 33.28144385240374, 21, 47)]
    [InlineData("poisson", "", 2, 4, 54.598150033, 0, 373)]
    [InlineData("poisson", "", -6, 1, 0.004086771438464063, 0, 0)]
    [InlineData("poisson", "", 23, 1e-10, 9744803446.736137, 9744531579, 9745075318)]
    [InlineData("binomial", "trials=14", -1, 0.5, 4.037975650174107, 0, 10)]
    [InlineData("binomial", "trials=500", 4, 1, 485.94800784907557, 441, 500)]
    [InlineData("binomial", "trials=1e6", 0, 0.1, 500_000, 349_825, 650_175)]
    [InlineData("negative-binomial", "dispersion=0.5", 3, 0.2, 22.197951281441625, 1, 77)]
    [InlineData("negative-binomial", "dispersion=0.5", 23, 0.1, 10244430202.906939, 1081773045, 31969281634)]
    [InlineData("gaussian", "scale=2", 1, 5, 1, -4.879891953620162, 6.879891953620162)]
    [InlineData("student-t", "", 1, 0.5, 1, -2.0730826986508166, 4.073082698650836)]
    [InlineData("laplace", "", 1, 0.01, 1, -2.0007322735539903, 4.000732273554025)]
    [InlineData("uniform", "a=2", 1, 1e-4, 1, -0.9, 2.9)]
    [InlineData("censored", "lower=0", 0.5, 1, 0.8490886622301165, 0, 3.271807648699356)]
    [InlineData("censored", "lower=0 upper=2", -50, 1, 0, 0, 0)]
    [InlineData("censored", "upper=2", 1e6, 1, 2, 2, 2)]
    public void The_mean_and_the_interval_are_right(
        string name, string settings, double mean, double variance, double expected, double lower, double upper)
    {
        Response response = Typical.Observed(Typical.Of(name, settings)).Predict(mean, variance);

        Assert.Equal(expected, response.Mean!.Value, 1e-5 * Math.Min(expected, upper - lower + 1) + 1e-200);
        Assert.Equal(lower, response.Lower, 2e-5 * (upper - lower));
        Assert.Equal(upper, response.Upper, 2e-5 * (upper - lower));
    }

    [Fact]
    public void Huge_counts_follow_their_rate_and_its_exposure()
    {
        Response response = Typical.Observed(new PoissonFactor(0)).Predict(20, 0.25, [0, Math.Exp(3)]);

        Expect.Close(Math.Exp(23.125), response.Mean, 1e-6);
        Expect.Close(LogNormal.InvCDF(23, 0.5, 0.025), response.Lower, 1e-6);
        Expect.Close(LogNormal.InvCDF(23, 0.5, 0.975), response.Upper, 1e-6);
    }

    [Fact]
    public void A_mean_that_rests_on_counts_beyond_reach_is_not_given()
    {
        Response response = Typical.Observed(new PoissonFactor(0)).Predict(12, 49);

        Assert.Null(response.Mean);
        Expect.Close(LogNormal.InvCDF(12, 7, 0.975), response.Upper, 1e-5);
    }

    [Fact]
    public void Cauchy_noise_has_an_interval_and_no_mean()
    {
        Response response = Typical.Observed(new StudentTFactor(0, nu: 1)).Predict(5, 0);

        Assert.Null(response.Mean);
        Expect.Close(5 + Math.Tan(0.475 * Math.PI), response.Upper, 1e-4);
    }

    [Fact]
    public void A_mixture_has_the_quantiles_of_the_whole()
    {
        Response real = Typical.Observed(new GaussianFactor(0)).Predict([new(0, -3, 1), new(Math.Log(3), 4, 0.5)]);
        Response count = Typical.Observed(new PoissonFactor(0)).Predict([new(0, 1, 0.1), new(Math.Log(3), 5, 0.2)]);

        Expect.Close([2.25, -4.81238760488118, 6.246077544956997], [real.Mean!.Value, real.Lower, real.Upper], 1e-6);
        Expect.Close((Math.Exp(1.05) + 3 * Math.Exp(5.1)) / 4, count.Mean, 1e-5);
        Assert.Equal((1, 339), (count.Lower, count.Upper));
    }

    [Fact]
    public void Levels_and_labels_get_their_probabilities()
    {
        Observation ordinal = Typical.Observed(new OrdinalFactor(1, lowest: 1, highest: 3));
        double first = Normal.CDF(1, 2, 1.5), second = Normal.CDF(1, 2, 2.5), positive = Normal.CDF(0, 2, 1);

        Assert.Equal([1, 2, 3], ordinal.Levels!);
        Expect.Close([first, second - first, 1 - second], ordinal.Predict(1, 3).Probabilities, 1e-12);
        Expect.Close(
            [1 - positive, positive], Typical.Observed(new ProbitFactor(1)).Predict(1, 3).Probabilities, 1e-12);
        Expect.Refusal("finite means", () => ordinal.Predict(double.NaN, 1));
        Assert.Throws<AccuracyException>(() => Response.OfLevels([1], [new NoisyIntervalFactor(0)], [new(0, 0, 1)]));
    }

    /// <summary>The counts are large, since an interval of small ones must hold well over 95%.</summary>
    [Theory]
    [InlineData("gaussian", "")]
    [InlineData("laplace", "")]
    [InlineData("student-t", "")]
    [InlineData("censored", "lower=0")]
    [InlineData("ordinal", "spacing=0.1")]
    [InlineData("poisson", "")]
    [InlineData("binomial", "trials=20000")]
    [InlineData("negative-binomial", "dispersion=0.25")]
    public void Intervals_cover_simulated_data(string name, string settings)
    {
        const int Draws = 2000;
        Observation observed = Typical.Observed(Typical.Of(name, settings));
        var random = new Random(11);
        int covered = 0;
        for (int group = 0; group < Draws / 10; group++)
        {
            double mean = 3 + 2 * random.NextDouble(), deviation = 0.2 + random.NextDouble();
            Response response = observed.Predict(mean, deviation * deviation);
            covered += Enumerable.Range(0, 10).Select(_ => Draw(name, Normal.Sample(random, mean, deviation), random))
                .Count(y => y >= response.Lower && y <= response.Upper);
        }

        Assert.InRange((double)covered / Draws, 0.93, 0.97);
    }

    private static double Draw(string name, double x, Random random) => name switch
    {
        "gaussian" => Normal.Sample(random, x, 1),
        "laplace" => Laplace.Sample(random, x, 1),
        "student-t" => StudentT.Sample(random, x, 1, 4),
        "censored" => Math.Max(0, Normal.Sample(random, x, 1)),
        "ordinal" => Math.Round(Normal.Sample(random, x, 1) / 0.1),
        "poisson" => Poisson.Sample(random, Math.Exp(x)),
        "binomial" => Binomial.Sample(random, 1 / (1 + Math.Exp(-x)), 20_000),
        _ => Poisson.Sample(random, Gamma.Sample(random, 4, 4 / Math.Exp(x))),
    };
}
