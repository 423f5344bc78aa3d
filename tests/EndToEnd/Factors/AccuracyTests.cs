using System.Text.Json;
using MathNet.Numerics;
using Wick.Compilation;
using Wick.Numeric;

namespace Wick.EndToEnd.Tests.Factors;

/// <summary>Factors against values from mpmath, and against limits known in closed form.</summary>
public class AccuracyTests
{
    private static readonly string[] BuiltIn = ["spin", "probit", "interval", "uniform"];

    [Theory]
    [InlineData("cumulants.jsonl")]
    [InlineData("tilts.jsonl")]
    [InlineData("counts.jsonl")]
    [InlineData("families.jsonl")]
    public void The_reference_rows_match_at_every_order(string file) =>
        Assert.All(Repository.Cases(file), row => Compare(Compiled.Of(row.GetProperty("factor").GetString()!), row));

    [Fact]
    public void The_reference_rows_match_from_the_factor_files() => Assert.All(
        Repository.Cases("cumulants.jsonl").Where(row => !BuiltIn.Contains(row.GetProperty("factor").GetString())),
        row => Compare(
            FactorType.Compile(File.ReadAllText(Repository.PathOf($"examples/{row.GetProperty("factor")}.factor"))),
            row));

    [Theory]
    [InlineData("logistic")]
    [InlineData("factor F\nparam y\ndensity = exp(y*x) / (1 + exp(y*x))")]
    [InlineData("factor F\nparam y\ndensity = (1 + tanh(y*x/2)) / 2")]
    [InlineData("factor F\nparam y\ndensity = 1 - 1 / (1 + exp(y*x))")]
    public void A_logistic_is_an_exponential_tilt_far_in_its_tail(string factor)
    {
        double[] cumulants = new double[3];

        Assert.Equal(-800 + 2.0 / 2, Compiled.Of(factor).Create(("y", 1)).Tilt(-800, 2, cumulants), 1e-10);
        Assert.All(cumulants.Zip([-798.0, 2, 0]), pair => Assert.Equal(pair.Second, pair.First, 1e-10));
        Assert.Equal(0, Compiled.Of(factor).Create(("y", -1)).Tilt(-800, 2, cumulants), 1e-12);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(5000)]
    public void A_count_under_a_flat_cavity_has_the_log_of_a_gamma_variable_as_its_rate(int count)
    {
        double[] cumulants = new double[2];
        double logZ = Compiled.Of("poisson").Create(("y", count)).Tilt(0, 1e16, cumulants);

        Assert.Equal(-Math.Log(count) - Math.Log(Math.Tau * 1e16) / 2, logZ, 1e-10);
        Assert.Equal(SpecialFunctions.DiGamma(count), cumulants[0], 1e-10);
        Assert.Equal(Math.PI * Math.PI / 6 - Enumerable.Range(1, count - 1).Sum(k => 1.0 / k / k), cumulants[1], 1e-11);
    }

    [Fact]
    public void Heavy_tails_are_followed_to_their_end()
    {
        double[] cumulants = new double[4];

        Assert.Equal(0, Compiled.Of("student-t").Create(("y", 7), ("nu", 5)).TiltNatural(0, 0, cumulants), 1e-10);
        Assert.All(cumulants.Zip([7, 5.0 / 3, 0, 6 * 25.0 / 9]), pair => Assert.Equal(pair.Second, pair.First, 1e-7));
        Assert.Equal(
            double.PositiveInfinity, Compiled.Of("student-t").Create(("y", 7), ("nu", 1)).TiltNatural(0, 0, cumulants));
    }

    /// <summary>A narrow peak where u(x) = 0 adds the cavity's density there, over u′, to the floor of 0.01.</summary>
    [Theory]
    [InlineData("x^3 + x - 10", 2, 13)]
    [InlineData("tanh(x) - 0.6", 0.6931471805599453, 0.64)]
    public void A_narrow_peak_is_found_where_no_formula_gives_its_place(string u, double root, double slope)
    {
        Factor factor = Compiled.Of($"factor F\ndensity = 0.01 + phi(({u}) / 1e-6) / 1e-6").Create();

        Assert.Equal(
            Math.Log(0.01 + Math.Exp(-root * root / 2) / Math.Sqrt(Math.Tau) / slope), factor.Tilt(0, 1, []), 1e-9);
    }

    [Theory]
    [InlineData(0.5, 0.5)]
    [InlineData(0.05, 2)]
    [InlineData(3, 0.3)]
    public void Poles_at_the_limits_keep_their_mass(double a, double b)
    {
        FactorType beta =
            Compiled.Of("factor F\nparam a\nparam b\ndensity = x^(a - 1) * (1 - x)^(b - 1)\nsupport = 0 .. 1");
        double[] cumulants = new double[1];

        Assert.Equal(SpecialFunctions.BetaLn(a, b), beta.Create(("a", a), ("b", b)).TiltNatural(0, 0, cumulants), 1e-7);
        Assert.Equal(a / (a + b), cumulants[0], 1e-7);
    }

    [Theory]
    [InlineData("factor F\ndensity = x * exp(-x)", 1, "negative or undefined at x = -")]
    [InlineData("factor F\ndensity = exp(x^2)", 1, "grows too fast")]
    [InlineData("factor F\nnormalizer = Phi(m / sqrt(1 - v))", 2, "negative or undefined")]
    [InlineData("factor F\nnormalizer = Phi(m - 1) - Phi(m + 1)\ndensity = 1", 1, "negative or undefined")]
    [InlineData("factor F\nnormalizer = exp(-m^2)", 1, "negative variance")]
    [InlineData(
        "factor F\nnormalizer = (phi((m - 1) / sqrt(v)) + phi((m + 1) / sqrt(v))) / sqrt(v)", 1e-3,
        "cancels even in 512 bits")]
    public void A_factor_with_no_answer_says_so(string text, double variance, string message) =>
        Assert.Contains(message,
            Assert.ThrowsAny<WickException>(() => Compiled.Of(text).Create().Tilt(1, variance, new double[4])).Message);

    private static void Compare(FactorType type, JsonElement row) => Compare(
        type.Create(row.GetProperty("parameters").EnumerateObject().ToDictionary(p => p.Name, p => p.Value.Number())),
        row);

    internal static void Compare(Factor factor, JsonElement row)
    {
        double[] expected = row.Vector("cumulants");
        double deviation = Math.Sqrt(expected[1]), logZ = row.Number("logZ");

        // Only the built-in factors keep relative accuracy in a tiny log Z.
        bool isBuiltIn = BuiltIn.Contains(row.GetProperty("factor").GetString());
        double Tolerance(int l) => l switch
        {
            1 => 1e-9 * deviation + 1e-15 * Math.Abs(expected[0]),
            2 => (isBuiltIn ? 1e-10 : 1e-9) * expected[1],
            _ => (l <= 6 ? 1e-8 : 1e-6) * Math.Max(Math.Pow(deviation, l), Math.Abs(expected[l - 1])),
        };

        foreach (int order in new[] { 0, 1, 2, 4, 8 })
        {
            double[] cumulants = new double[order];
            Assert.Equal(logZ, factor.Tilt(row.Number("mean"), row.Number("variance"), cumulants),
                1e-10 * Math.Max(Math.Abs(logZ), isBuiltIn ? 0 : 1));
            Assert.All(cumulants, (cumulant, i) => Assert.Equal(expected[i], cumulant, Tolerance(i + 1)));
        }
    }
}
