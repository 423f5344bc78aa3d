using System.Text.Json;
using Wick.Compilation;
using Wick.Numeric;
using Wick.Symbolic;

namespace Wick.EndToEnd.Tests.Commands;

/// <summary>The commands cumulants, derive and pairings.</summary>
public class FormulaTests
{
    public static TheoryData<string> Subjects => [.. FactorType.Names, "two-spin", "moments"];

    [Fact]
    public void Cumulants_of_a_half_normal()
    {
        string[] command =
            ["cumulants", "interval", "--set", "lower=0", "--mean", "0", "--variance", "4", "--order", "2"];
        JsonElement result = Tool.Json(command);

        Assert.Equal(Math.Log(0.5), result.Number("logZ"), 1e-15);
        Assert.Equal(
            [Math.Sqrt(8 / Math.PI), 4 - 8 / Math.PI], result.Vector("cumulants"), (a, b) => Math.Abs(a - b) < 1e-14);
        Assert.Contains("1.5957691216", Tool.Run(command).Output);
    }

    [Fact]
    public void A_factor_without_mass_has_no_cumulants() => Assert.Equal(
        """{"logZ":"-inf","cumulants":null}""",
            Tool.Json("cumulants", "interval", "--set", "lower=1", "--set", "upper=1").GetRawText());

    [Theory]
    [InlineData("cumulants probit", "parameter y")]
    [InlineData("cumulants probitt", "no factor named 'probitt'")]
    [InlineData("cumulants interval --set lower=2 --set upper=1", "lower <= upper")]
    [InlineData("cumulants spin --variance 0", "--variance")]
    [InlineData("cumulants spin --order 9", "1 to 8")]
    [InlineData("derive spin --order 1000", "1 to 16")]
    [InlineData("derive spin --order 9 --format csharp", "up to order 8")]
    [InlineData("derive spin --format csharp --namespace A;B", "--namespace")]
    [InlineData("pairings 1000", "1 to 40")]
    public void Bad_input_is_named(string command, string message) => Tool.Run(command.Split(' ')).Refused(message);

    [Theory]
    [InlineData("probit", "text", "c3 = alpha^3*beta*(2*beta^2 + 3*beta*z + z^2 - 1)\n")]
    [InlineData("probit", "latex", @"\beta &= \frac{\phi\left(z\right)}{\Phi\left(z\right)} \\")]
    [InlineData("spin", "text", "c2 = 1 - M^2\n")]
    [InlineData("two-spin", "text", "c2_1 = -2*C*M1\n")]
    [InlineData("two-spin", "latex", @"c_{2,1} &= -2 \, C \, M_{1}")]
    [InlineData("moments", "text", "c3 = 2*M1^3 - 3*M1*M2 + M3\n")]
    [InlineData("poisson", "text", "slope = y - rate\n")]
    [InlineData("noisy-label", "text", "# eParam is the parameter e.\n")]
    public void The_formula_is_printed(string subject, string format, string line) =>
        Assert.Contains(line, Tool.Run("derive", subject, "--format", format).Succeeded().Output);

    [Theory]
    [MemberData(nameof(Subjects))]
    public void Every_subject_has_every_format(string subject)
    {
        string latex =
            Tool.Json("derive", subject, "--format", "latex", "--order", "8").GetProperty("source").GetString()!;

        Assert.Equal(latex.Count(c => c == '{'), latex.Count(c => c == '}'));
        Assert.Matches(@"(?m)^c8(_0)? = ", Tool.Run("derive", subject, "--order", "8").Output);
        Assert.Contains(
            "namespace My.Models;",
            Tool.Run("derive", subject, "--format", "csharp", "--namespace", "My.Models").Output);
    }

    [Theory]
    [InlineData("spin")]
    [InlineData("pam4")]
    [InlineData("probit", "y", "threshold", "scale")]
    [InlineData("interval", "lower", "upper")]
    [InlineData("uniform", "y", "a")]
    [InlineData("spike-and-slab", "p", "slab", "spike")]
    public void The_printed_formulas_give_the_compiled_values(string name, params string[] parameters)
    {
        Dictionary<string, double> values =
            parameters.Index().ToDictionary(entry => entry.Item, entry => 0.4 + 1.3 * entry.Index);
        Factor factor = FactorType.Load(name).Create(values);
        double[] cumulants = new double[5];
        double logZ = factor.Tilt(0.7, 1.5, cumulants);

        // The sheet is read back as the shorthands of a factor file, with the cavity as two more parameters.
        string lets = string.Concat(Tool.Json("derive", name, "--order", "5").GetProperty("formulas").EnumerateArray()
            .Select(formula => $"let {formula.GetProperty("name")} = {formula.GetProperty("text")}\n"));
        string Suffix(string parameter) => lets.Contains($"{parameter}Param", StringComparison.Ordinal) ? "Param" : "";
        values = values.ToDictionary(entry => entry.Key + Suffix(entry.Key), entry => entry.Value);
        string head =
            "factor Sheet\nlet mean = 0.7\nlet variance = 1.5\n" + string.Concat(
                values.Keys.Select(p => $"param {p}\n"))
            + System.Text.RegularExpressions.Regex.Replace(
                lets, @"\b[mv]\b", match => match.Value == "m" ? "mean" : "variance");
        double Printed(string formula) => FactorFile.Parse($"{head}density = {formula}").DensityAt(values, 0);

        Assert.Equal(logZ, Printed("logZ"), 1e-12);
        Assert.All(cumulants, (cumulant, i) => Assert.Equal(cumulant, Printed($"c{i + 1}"), 1e-9));
    }

    [Fact]
    public void Pairings_are_listed_with_exact_counts()
    {
        JsonElement[] third = [.. Tool.Json("pairings", "3").GetProperty("pairings").EnumerateArray()];

        Assert.Equal(20, third.Length);
        Assert.Contains(
            """{"alpha":[2,1],"alphaPrime":[2,1],"beta":[1,1,1,0],"count":4}""",
            third.Select(entry => entry.GetRawText()));
        Assert.Equal("15511210043330985984000000",
            Tool.Json("pairings", "25").GetProperty("pairings")[0].GetProperty("count").GetRawText());
        Assert.Matches(@"\(2, 1\) +\(2, 1\) +\(1, 1, 1, 0\) +4\n", Tool.Run("pairings", "3").Output);
    }
}
