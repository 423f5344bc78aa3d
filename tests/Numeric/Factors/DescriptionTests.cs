using MathNet.Numerics.Distributions;
using Wick.Numeric.Gallery;

namespace Wick.Numeric.Tests.Factors;

public class DescriptionTests
{
    private const double Infinity = double.PositiveInfinity;

    [Fact]
    public void A_factor_gives_its_kind_its_values_and_a_copy()
    {
        var factor = new StudentTFactor(2, nu: 7, scale: 0.5);
        FactorKind kind = factor.GetKind()!;
        KindParameter nu = kind.Parameters[kind.IndexOf("nu")];

        Assert.Same(FactorKinds.Find("student-t"), kind);
        Assert.Equal([2, 7, 0.5], factor.ParameterValues());
        Assert.Equal(
            (4, 0, true, 1e6, false), (nu.Default!.Value, nu.Lower, nu.ExcludesLower, nu.Upper, nu.ExcludesUpper));
        Assert.Equal("student-t(y = 2, nu = 7, scale = 3)", factor.With("scale", 3).ToString());
        Expect.Refusal("needs scale > 0", () => factor.With("scale", 0));
        Expect.Refusal("no parameter 'b'", () => factor.With("b", 1));
        Expect.Refusal("has 3 parameters, not 1", () => kind.Create([1.0]));
    }

    [Theory]
    [InlineData("student-t", "nu scale")]
    [InlineData("poisson", "")]
    [InlineData("binomial", "")]
    [InlineData("negative-binomial", "dispersion")]
    [InlineData("censored", "scale")]
    [InlineData("ordinal", "offset spacing scale")]
    [InlineData("noisy-label", "e")]
    [InlineData("interval", "")]
    public void Neither_y_nor_data_can_be_learned(string name, string learned) => Assert.Equal(
        learned, string.Join(' ', FactorKinds.Find(name)!.Parameters.Where(p => p.CanBeLearned).Select(p => p.Name)));

    [Theory]
    [InlineData("weibull", "shape")]
    [InlineData("lognormal", "scale")]
    [InlineData("beta-binomial", "precision")]
    [InlineData("zero-inflated-negative-binomial", "zero dispersion")]
    [InlineData("student-t", "")]
    public void The_file_says_what_is_learned_by_default(string name, string learned) => Assert.Equal(
        learned.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        FactorKinds.Find(name)!.Parameters.Where(p => p.IsLearnedByDefault).Select(p => p.Name));

    [Fact]
    public void Only_the_log_concave_factors_say_that_they_are()
    {
        string[] others = ["spin", "pam4", "student-t", "noisy-label", "spike-and-slab", "beta", "beta-binomial"];

        Assert.All(FactorKinds.Names, name => Assert.Equal(!others.Contains(name), Typical.Of(name).IsLogConcave()));
        Assert.True(new SpikeAndSlabFactor(p: 1).IsLogConcave());
    }

    [Fact]
    public void Limits_with_noise_are_recovered_from_the_normalizer()
    {
        Assert.Equal(new(0, 3, Infinity, 0.25), new ProbitFactor(4, threshold: 3, scale: 2).AsLimits());
        Assert.Equal(new(0, -Infinity, 3, 0), new ProbitFactor(-1, threshold: 3, scale: 0).AsLimits());
        Assert.Equal(new(0, -1, Infinity, 0), new IntervalFactor(-1).AsLimits());
        Assert.Equal(new(-Math.Log(4), 3, 7, 0), new UniformFactor(5, 2).AsLimits());
        Assert.Equal(new(0, 5, Infinity, 9), new OrdinalFactor(3, highest: 3, spacing: 2, scale: 3).AsLimits());
        Assert.Equal(new(0, -Infinity, 1, 4), new CensoredFactor(1, lower: 1, scale: 2).AsLimits());
        Assert.Null(new CensoredFactor(2, lower: 1).AsLimits());
        Assert.Null(new NoisyLabelFactor(1).AsLimits());
    }

    [Fact]
    public void Mixtures_are_recovered_from_the_normalizer()
    {
        static IEnumerable<double> Terms(Factor factor) =>
            factor.AsMixture()!.Components.SelectMany(c => new[] { Math.Exp(c.LogWeight), c.Mean, c.Variance });

        Expect.Close([1, 3, 4], Terms(new GaussianFactor(3, 2)), 1e-15);
        Expect.Close([1, 3, 4], Terms(new CensoredFactor(3, lower: 1, scale: 2)), 1e-15);
        Expect.Close([0.2, 0, 9, 0.8, 0, 0], Terms(new SpikeAndSlabFactor(0.2, slab: 3)), 1e-15);
        Assert.Equal(1e-7 * 1e-7, new GaussianFactor(3, 1e-7).AsMixture()!.Single!.Value.Variance);
        Assert.Null(new CensoredFactor(1, lower: 1).AsMixture());
        Assert.Null(new ProbitFactor(1).AsMixture());
    }

    [Theory]
    [InlineData("probit", ObservationType.Label, false, "scale")]
    [InlineData("logistic", ObservationType.Label, false, null)]
    [InlineData("binomial", ObservationType.Count, false, null)]
    [InlineData("ordinal", ObservationType.Level, true, "scale")]
    [InlineData("laplace", ObservationType.Real, true, "b")]
    [InlineData("uniform", ObservationType.Real, true, "a")]
    [InlineData("spin", ObservationType.None, false, null)]
    public void A_factor_says_what_y_is(string name, ObservationType type, bool isNoise, string? scale)
    {
        Observation observed = Typical.Observed(Typical.Of(name));

        Assert.Equal((type, isNoise, scale), (observed.Type, observed.IsNoise, observed.Scale));
        Assert.Equal(type != ObservationType.None, observed.HasResponse);
    }

    [Fact]
    public void A_count_that_is_not_whole_gets_a_warning()
    {
        Observation counts = Typical.Observed(new PoissonFactor(0));

        Assert.Equal("5.5 is not a whole number, but the factor poisson is for counts.", counts.WarningFor(5.5));
        Assert.Null(counts.WarningFor(1e10));
        Assert.Null(Typical.Observed(new GaussianFactor(0)).WarningFor(5.5));
    }

    [Fact]
    public void A_subclass_that_says_nothing_is_taken_to_be_nothing_special()
    {
        var factor = new OwnFactor();
        double[] logs = new double[9];

        Assert.Null(factor.GetKind());
        Assert.False(factor.IsLogConcave());
        Assert.False(factor.LogDensities(new double[9], logs));
        Assert.True(factor.AsLimits() is null && factor.AsMixture() is null && factor.Root(2) is null);
        Expect.Refusal("does not describe", () => factor.With("y", 1));
    }

    /// <summary>Its members have the names that a base class would be likeliest to take.</summary>
    private sealed class OwnFactor : Factor
    {
        public static string Kind => "own";

        public static double[] Parameters => [0];

        public override double Tilt(double mean, double variance, Span<double> cumulants) =>
            Normal.PDFLn(Parameters[0], Math.Sqrt(variance), mean);

        public override string ToString() => Kind;
    }
}
