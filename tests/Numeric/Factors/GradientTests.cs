using MathNet.Numerics.Distributions;
using Wick.Numeric.Gallery;

namespace Wick.Numeric.Tests.Factors;

public class GradientTests
{
    private static readonly Dictionary<string, string[]> Settings = new()
    {
        ["probit"] = ["y=-1 threshold=0.3 scale=0.6"],
        ["interval"] = ["lower=-0.5 upper=2", "lower=1"],
        ["uniform"] = ["y=0.4 a=0.7"],
        ["censored"] = ["y=0 lower=0", "y=1 upper=1 scale=0.3", "y=0.5 lower=0 scale=2"],
        ["ordinal"] = ["y=1 lowest=1 offset=0.2", "y=3 highest=3 spacing=0.4", "y=2 scale=0.3"],
        ["noisy-interval"] = ["lower=-0.5 upper=2", "upper=0.3 scale=0.2", "lower=1 upper=1.001"],
        ["spike-and-slab"] = ["p=0.2 slab=3 spike=0.1"],
        ["student-t"] = ["y=4 nu=1.5 scale=0.01", "nu=80 scale=2"],
        ["weibull"] = ["shape=0.3", "y=2 shape=0.6 event=0", "y=0 upper=2 shape=0.5", "upper=3 shape=0.4"],
        ["lognormal"] = ["scale=0.3", "y=2 event=0", "upper=3 scale=2"],
        ["logistic-interval"] = ["lower=-0.5 upper=2", "upper=0.3 scale=0.2", "lower=1"],
        ["zero-inflated-poisson"] = ["y=0", "y=4 zero=0.7"],
        ["poisson"] = ["y=0", "y=40 exposure=3", "y=5000"],
        ["negative-binomial"] = ["y=0", "y=40 dispersion=0.05 exposure=3"],
    };

    public static TheoryData<string> Names => [.. FactorKinds.Names];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_derived_gradient_matches_finite_differences(string name)
    {
        IEnumerable<Factor> factors = Settings.GetValueOrDefault(name, [""]).Select(given => Typical.Of(name, given));
        foreach (Factor factor in factors)
        {
            foreach ((double mean, double variance) in new[] { (0.3, 1.0), (-2, 0.05), (4, 30), (-25, 2) })
            {
                IReadOnlyList<KindParameter> parameters = factor.GetKind()!.Parameters;
                double[] values = factor.ParameterValues(), gradient = new double[values.Length];
                bool isDerived = ((GeneratedFactor)factor).TryDifferentiate(mean, variance, gradient);
                factor.ParameterGradient(mean, variance, gradient);

                Assert.Equal(parameters.Any(parameter => parameter.HasGradient), isDerived);
                Assert.All(parameters, (parameter, i) =>
                {
                    double h = 1e-5 * (values[i] == 0 ? 1 : Math.Abs(values[i]));
                    double LogZ(int k) => factor.With(parameter.Name, values[i] + k * h).Tilt(mean, variance, []);
                    double expected = parameter.HasGradient && double.IsFinite(h)
                        ? (LogZ(-2) - 8 * LogZ(-1) + 8 * LogZ(1) - LogZ(2)) / (12 * h)
                        : 0;
                    Expect.Close(expected, gradient[i], 1e-5);
                });
            }
        }
    }

    [Fact]
    public void A_term_of_weight_zero_still_has_its_derivative()
    {
        double[] gradient = new double[2];
        double cdf = Normal.CDF(0, 1, -2 / Math.Sqrt(2));

        new NoisyLabelFactor(1, e: 0).ParameterGradient(-2, 1, gradient);

        Expect.Close((1 - 2 * cdf) / cdf, gradient[1], 1e-6);
    }

    [Fact]
    public void Infinite_limits_and_impossible_factors_have_no_gradient()
    {
        double[] open = [1, 1, 1], empty = [1, 1];

        new NoisyIntervalFactor().ParameterGradient(0.3, 1, open);
        new IntervalFactor(1, 1).ParameterGradient(0.3, 1, empty);

        Assert.Equal([0, 0, 0, 0, 0], [.. open, .. empty]);
    }
}
