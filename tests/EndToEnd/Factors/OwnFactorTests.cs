using System.Text.RegularExpressions;
using MathNet.Numerics.Distributions;
using Wick.Compilation;
using Wick.Numeric;

namespace Wick.EndToEnd.Tests.Factors;

/// <summary>What Wick derives for a user's own file.</summary>
public class OwnFactorTests
{
    [Theory]
    [InlineData("density = exp(-a * x^2)", 1, true)]
    [InlineData("density = exp(-a * x^2)", -0.1, false)]
    [InlineData("density = x^(a - 1) * exp(-x)\nsupport = 0 .. inf", 2, true)]
    [InlineData("density = x^(a - 1) * exp(-x)\nsupport = 0 .. inf", 0.5, false)]
    [InlineData("density = exp(-max(0, 1 - a * x))", 1, true)]
    [InlineData("density = exp(-min(0, 1 - a * x))", 1, false)]
    [InlineData("density = (x - a)^2", 1, false)]
    [InlineData("density = phi(x - a) + phi(x + a)", 0.5, false)]
    [InlineData("density = phi(x - a) + phi(x + a)\n  declare log-concave if abs(a) <= 1", 0.5, true)]
    [InlineData("density = phi(x - a) + phi(x + a)\n  declare log-concave if abs(a) <= 1", 2, false)]
    [InlineData("normalizer = (1 + erf((m - a) / sqrt(2 * v))) / 2", 1, true)]
    [InlineData("normalizer = exp(-(a - m)^2 / (2 * (v + 3))) / sqrt(2 * pi * (v + 3))", 1, true)]
    public void Log_concavity_is_proved_or_declared_for_the_values_at_hand(string body, double a, bool expected) =>
        Assert.Equal(expected, WithA(body).Create(("a", a)).IsLogConcave());

    [Theory]
    [InlineData("param a\ndensity = phi(x - a) + phi(x + a)\ndeclare log-concave", "log-concave")]
    [InlineData("param y >= 0 is count\ndensity = exp(y * x - exp(x))", "add up to 1")]
    [InlineData("density = phi(x)\ndeclare density <= 1/3", "below its bound")]
    public void A_false_declaration_fails_the_check(string body, string law) => Assert.Contains(
        law,
        Assert.Single(Compiled.Of($"factor F\n{body}").Check(cases: 15).Laws, l => l.Counterexample is not null).Law);

    [Fact]
    public void The_words_of_declarations_are_still_free_as_names()
    {
        FactorType type = Compiled.Of("""
            factor F
            param is
            param declare
            param count = 2 is data
            param lbeta = 1
            param constant1 = 1
            param gradient = 1
            let weights = gradient * constant1
            density = exp(-is * x^2) *
                declare * count * lbeta * weights
            """);

        Assert.Equal(Math.Log(6) - Math.Log(3) / 2, type.Create(("is", 1), ("declare", 3)).Tilt(0, 1, []), 1e-10);
    }

    /// <summary>Each log Z is known in closed form, for the cavity N(0.3, 1).</summary>
    [Theory]
    [InlineData("density = exp(a - x)\nsupport = a .. inf", "edge")]
    [InlineData("density = if x > a then exp(a - x) else 0", "edge")]
    [InlineData("density = if tanh(x) + x > tanh(a) + a then exp(a - x) else 0", "edge")]
    [InlineData("values = -a, 2 * a\ndensity = exp(a * x)", "values")]
    public void The_gradient_follows_limits_jumps_and_values_that_move(string body, string form)
    {
        double LogZ(double a) => form == "edge"
            ? a + 0.2 + Math.Log(Normal.CDF(0, 1, -0.7 - a))
            : Math.Log(Math.Exp(-a * a) * Normal.PDF(0.3, 1, -a) + Math.Exp(2 * a * a) * Normal.PDF(0.3, 1, 2 * a));
        double[] gradient = new double[1];

        WithA(body).Create(("a", 0.8)).ParameterGradient(0.3, 1, gradient);

        Assert.Equal((LogZ(0.80001) - LogZ(0.79999)) / 2e-5, gradient[0], 1e-7);
    }

    [Theory]
    [InlineData("param a > 0 = 0.7\ndensity = x^(a - 1) * exp(-x)\nsupport = 0 .. inf")]
    [InlineData("param a\ndensity = sqrt(x - a) * exp(a - x)\nsupport = a .. inf")]
    public void A_pole_or_a_zero_at_an_edge_has_its_gradient(string body) =>
        Assert.True(Compiled.Of($"factor F\n{body}").Check(cases: 5).Passed);

    /// <summary>Z = floor + weight × N(a; 0, 1 + width²), for a standard normal cavity.</summary>
    [Theory]
    [InlineData(1e-3, 0.1234, 1e-5)]
    [InlineData(1e-60, 22, 1)]
    [InlineData(1, 5.5, 0.02)]
    public void The_vector_rule_misses_no_second_peak(double floor, double place, double width)
    {
        Factor factor = WithA("param f > 0\nparam w > 0\ndensity = f + phi((x - a) / w) / w")
            .Create(("a", place), ("f", floor), ("w", width));

        Assert.Equal(Math.Log(floor + Normal.PDF(0, double.Hypot(1, width), place)), factor.Tilt(0, 1, []), 1e-10);
    }

    [Fact]
    public void A_distribution_of_y_that_declares_nothing_has_a_response()
    {
        FactorKind gumbel = Compiled.Of("factor F\nparam y\ndensity = exp(x - y - exp(x - y))").Kind;
        FactorKind waiting = Compiled.Of("factor F\nparam y > 0\ndensity = exp(-x - y * exp(-x))").Kind;
        FactorKind unnormalized = Compiled.Of("factor F\nparam y\ndensity = exp(-(y - x)^2)").Kind;

        Assert.Equal(2.5772156649, Observation.Of(gumbel, [0]).Predict(2, 3).Mean!.Value, 1e-5);
        Assert.Equal(Math.Exp(2.5), Observation.Of(waiting, [0]).Predict(2, 1).Mean!.Value, 1e-4);
        Assert.Equal(-Math.Log(0.025), Observation.Of(waiting, [0]).Predict(0, 0).Upper, 1e-4);
        Assert.False(Observation.Of(unnormalized, [0]).HasResponse);
    }

    [Fact]
    public void A_density_of_y_on_an_interval_has_a_response()
    {
        FactorKind share = Compiled.Of("""
            factor F
            param y > 0 < 1
            let p = 1 / (1 + exp(-x))
            density = y^(p - 1) * (1 - y)^(-p) / (exp(lgamma(p)) * exp(lgamma(1 - p)))
            """).Kind;

        Assert.Equal(0.5, Observation.Of(share, [0]).Predict(0, 4).Mean!.Value, 1e-4);
    }

    /// <summary>The value is from mpmath.</summary>
    [Fact]
    public void A_support_may_move_with_x_and_a_parameter()
    {
        FactorType extremes = Compiled.Of("""
            factor F
            param y
            param xi > -1/2 < 1/2 = 0.05
            let s = 1 + xi * (y - x)
            density = if s > 0 then s^(-1 / xi - 1) * exp(-s^(-1 / xi)) else 0
            """);
        CheckReport report = extremes.Check(cases: 20);

        Assert.Equal(-1.358608, extremes.Create(("y", 1)).Tilt(1, 1, []), 1e-6);
        Assert.True(report.Passed, report.ToString());
    }

    [Theory]
    [InlineData(
        "param a > 0 = 2\nparam b > 0 = 3\ndensity = gammainc(a, exp(x)) * betainc(a, b, Phi(x)) + gammaincc(b, a)")]
    [InlineData("param a > 0 = 2\ndensity = exp(a * cos(x) - log1p(a * x^2)) / besseli0(a) * expm1(a)")]
    [InlineData("param a > 0 = 2\nnormalizer = gammainc(a, 3) * besseli0(a) * expm1(a) * Phi(m / sqrt(v + log1p(a)))")]
    public void The_special_functions_have_their_derivatives(string body)
    {
        CheckReport report = Compiled.Of($"factor F\n{body}").Check(cases: 6);
        Assert.True(report.Passed, report.ToString());
    }

    [Fact]
    public void The_manual_shows_what_derive_prints()
    {
        string manual = File.ReadAllText(Repository.PathOf("docs/factors.md"));
        Match shown = Regex.Match(manual, @"\nwick (derive .*)\n```\s+```text\n([^`]*)```");

        Assert.Equal(shown.Groups[2].Value, Tool.Run(shown.Groups[1].Value.Split(' ')).Output.ReplaceLineEndings("\n"));
    }

    private static FactorType WithA(string body) => Compiled.Of($"factor F\nparam a\n{body}");
}
