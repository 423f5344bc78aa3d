using System.Text.Json;

namespace Wick.EndToEnd.Tests.Regression;

public sealed class ModelFormulaTests : IDisposable
{
    private readonly Scratch scratch = new();

    private string Data => scratch.Write("small.csv", Small.Table);

    // The names are those of R's model.matrix.
    [Theory]
    [InlineData("y ~ x * f", "(Intercept) x fb fc x:fb x:fc")]
    [InlineData("y ~ f * g - 1", "fa fb fc gv fb:gv fc:gv")]
    [InlineData("y ~ 0 + x + f", "x fa fb fc")]
    [InlineData("y ~ x:f", "(Intercept) x:fa x:fb x:fc")]
    [InlineData("y ~ g + f:g", "(Intercept) gv gu:fb gv:fb gu:fc gv:fc")]
    [InlineData("y ~ f:g", "(Intercept) fa:gu fb:gu fc:gu fa:gv fb:gv fc:gv")]
    [InlineData("y ~ z:x + x*z*g - z:g", "(Intercept) x z gv z:x x:gv z:x:gv")]
    [InlineData("y ~ (x + z) * g", "(Intercept) x z gv x:gv z:gv")]
    [InlineData("y ~ . - t", "(Intercept) x z fb fc gv")]
    [InlineData("y ~ 1", "(Intercept)")]
    [InlineData("y ~ -1 + x:f + g", "gu gv x:fa x:fb x:fc")]
    public void The_columns_are_those_of_R(string formula, string names) =>
        Assert.Equal(names.Split(' '), Fit(formula).Names("coefficients"));

    [Theory]
    [InlineData("y ~ (1 | f) + (1 | g)", "f g", "3 2")]
    [InlineData("y ~ (1 | f/g)", "f g:f", "3 6")]
    [InlineData("y ~ (x || f)", "f x|f", "3 3")]
    [InlineData("y ~ z + (0 + x | f) + (1 | z)", "x|f z", "3 8")]
    [InlineData("y ~ (0 + log(z) | factor(t)) + (1 | I(x > 0):g)", "log(z)|factor(t) I(x>0):g", "5 4")]
    public void Random_effects_have_a_level_for_each_combination(string formula, string names, string levels)
    {
        JsonElement result = Fit(formula);

        Assert.Equal(names.Split(' '), result.Names("groups").Select(name => name.Replace(" ", "")));
        Assert.Equal(levels.Split(' '), result.GetProperty("groups").EnumerateArray()
            .Select(group => $"{group.GetProperty("effects").GetProperty("level").GetArrayLength()}"));
    }

    [Fact]
    public void A_dot_leaves_out_the_groups_and_the_offsets() =>
        Assert.Equal(["(Intercept)", "x", "z", "gv"], Fit("y ~ . + offset(t) + (1 | f)").Names("coefficients"));

    [Theory]
    [InlineData("y ~ x + system('ls')", 9, "function 'system' is unknown. A formula knows I, log, log1p,")]
    [InlineData("y ~ polly(x, 2)", 5, "Did you mean 'poly'?")]
    [InlineData("y ~ I(x %o% z)", 9, "operator '%o%' is unknown")]
    [InlineData("y ~ (x + z)^0.5", 12, "a whole number")]
    [InlineData("y ~ 2 * x", 5, "Arithmetic goes in I()")]
    [InlineData("y ~ x - offset(t)", 7, "cannot be taken away")]
    [InlineData("y ~ x | f", 7, "brackets of its own")]
    [InlineData("y ~ (1 | f + g)", 12, "crossed groups")]
    [InlineData("y ~ (1 + offset(t) || f)", 10, "stands alone")]
    [InlineData("y ~ (1 | poly(x, 2))", 10, "several columns")]
    [InlineData("y ~ log(poly(x, 2))", 9, "several columns")]
    [InlineData("y ~ log(f)", 9, "needs numbers, but f is words")]
    [InlineData("y ~ I(f < 'b')", 9, "no order")]
    [InlineData("y ~ I(0 < x < 1)", 13, "joined by &")]
    [InlineData("y ~ I(x * c(1, 2))", 9, "cannot take a list")]
    [InlineData("y ~ I(pi)", 5, "uses no column")]
    [InlineData("y ~ I(mean(x))", 5, "same in every row")]
    [InlineData("y ~ poly(t, 5)", 5, "needs 6 different values, but there are 5")]
    [InlineData("y ~ poly(x, z)", 13, "cannot be a column")]
    [InlineData("y ~ ns(x, df = 1e9)", 16, "whole number from 1 to 200")]
    [InlineData("y ~ ns(x, k = 7)", 5, "knots between -1.5 and 1.9")]
    [InlineData("y ~ bs(x, order = 2)", 19, "no argument 'order'")]
    [InlineData("y ~ relevel(f, ref = 'd')", 5, "none of the levels 'a', 'b' and 'c'")]
    [InlineData("y ~ scale(0 * x)", 5, "no spread")]
    [InlineData("y ~ Surv(t, x)", 5, "the response")]
    [InlineData("y ~ x + zz", 9, "no column 'zz'")]
    [InlineData("y ~ x +", 8, "expected a column")]
    [InlineData("y ~ (1 | f", 11, "not closed")]
    [InlineData("y x", 3, "'~'")]
    [InlineData("y ~ x:(1 | f)", 6, "joins columns")]
    [InlineData("y ~ x + y", 9, "is the response")]
    [InlineData("y ~ offset(t, z)", 5, "offset(log(time))")]
    [InlineData("cbind(y, z, t) ~ x", 1, "cbind(y, n - y)")]
    public void Anything_else_is_refused_at_its_place(string formula, int place, string reason) =>
        Tool.Run("glm", Data, "--formula", formula).Refused($"--formula, at character {place} ", reason);

    [Theory]
    [InlineData("y ~ log(x)", "line 3, column 2 (x): log(x) has no finite value, since x is -1.2.")]
    [InlineData("log(y) ~ x", "line 3, column 1 (y): log(y) has no finite value, since y is 0.")]
    [InlineData("y ~ I(z / (t - 3))", "line 7: z/(t - 3) has no finite value, since z is 9 and (t - 3) is 0.")]
    [InlineData("y ~ offset(sqrt(2 - t))", "line 7, column 6 (t): sqrt(2 - t) has no finite value")]
    [InlineData("y ~ exp(100 * z)", "line 7, column 3 (z): exp(100 * z) has no finite value")]
    [InlineData("y ~ factor(f, levels = c('a', 'b'))", "line 4, column 4 (f): 'c' is none of the levels")]
    public void A_value_outside_a_domain_is_refused_with_its_row(string formula, string message) =>
        Tool.Run("glm", Data, "--formula", formula).Refused(message);

    [Theory]
    [InlineData("y ~ log(z)", "z\n2\n0", "line 3, column 1 (z): log(z) has no finite value")]
    [InlineData("y ~ factor(t)", "t\n1\n7", "the level '7' is new")]
    [InlineData("y ~ I(x * z)", "x\n1\n7", "no column 'z'")]
    public void A_table_to_predict_is_held_to_the_same(string formula, string rows, string message) =>
        Tool.Run("glm", Data, "--formula", formula, "--predict", scratch.Write("new.csv", rows)).Refused(message);

    [Theory]
    [InlineData("(", ")", 10_000, "too deep")]
    [InlineData("log(", ")", 10_000, "too deep")]
    [InlineData("-", "", 10_000, "too deep")]
    [InlineData("x^", "", 10_000, "too deep")]
    [InlineData("x | ", "", 10_000, "brackets of its own")]
    public void Deep_nesting_is_refused(string before, string after, int times, string reason) => Tool
        .Run("glm", Data, "--formula", $"y ~ {Repeated(before, times)}x{Repeated(after, times)}").Refused(reason);

    [Fact]
    public void Huge_expansions_are_refused()
    {
        string[] many = [.. Enumerable.Range(1, 60).Select(k => $"I(x + {k})")];

        Tool.Run("glm", Data, "--formula", $"y ~ {string.Join(" * ", many)}").Refused("more than 5000 terms");
        Tool.Run("glm", Data, "--formula", $"y ~ ({string.Join(" + ", many)})^60").Refused("more than 5000 terms");
        Tool.Run("glm", Data, "--formula", $"y ~ I(x{Repeated(" + x", 10_000)})").Refused("operations in a row");
        Tool.Run("glm", Data, "--formula", "y ~ bs(x, 99):bs(-x, 99)").Refused("more than 5000 coefficients");
        Assert.Equal(["(Intercept)", "x"], Fit($"y ~ x{Repeated(" + x", 10_000)}").Names("coefficients"));
    }

    [Fact]
    public void A_row_that_is_left_out_need_not_be_in_a_domain()
    {
        string gaps = scratch.Write("gaps.csv", "y,x,n\n1,1,1\n,0,1\n3,2,2\n9,-1,0\n4,5,1\n2,3,1\n");
        string clean = scratch.Write("clean.csv", "y,x,n\n1,1,1\n3,2,2\n4,5,1\n2,3,1\n");
        string[] flags = ["--formula", "y ~ scale(log(x))", "--weights", "n", "--missing", "drop", "--set", "scale=1"];

        Assert.Equal(
            Tool.Json(["glm", clean, .. flags]).Figures("coefficients", "mean"),
            Tool.Json(["glm", gaps, .. flags]).Figures("coefficients", "mean"));
    }

    [Fact]
    public void A_branch_that_is_not_taken_may_be_missing()
    {
        string gaps = scratch.Write("gaps.csv", "y,smokes,packs,dose\n1,0,,0\n4,1,2,2\n2,0,,0\n7,1,5,5\n3,1,1,1\n");
        double[] Means(string formula) => Tool.Json("glm", gaps, "--formula", formula).Figures("coefficients", "mean");

        Assert.Equal(Means("y ~ scale(dose)"), Means("y ~ scale(ifelse(smokes, packs, 0))"));
    }

    [Theory]
    [InlineData("cbind(y, z + y) ~ x", "cbind(y, (z + 2 * y) - y) ~ x")]
    [InlineData("I(g == 'u') ~ x", "relevel(g, ref = 'v') ~ x")]
    [InlineData("I(g == 'u') ~ x", "factor(g, levels = c('v', 'u')) ~ x")]
    public void Two_ways_to_write_a_response_give_one_fit(string first, string second) => Assert.Equal(
        Tool.Json("glm", Data, "--formula", first).Figures("coefficients", "mean"),
        Tool.Json("glm", Data, "--formula", second).Figures("coefficients", "mean"),
        (a, b) => Math.Abs(a - b) < 1e-9);

    // The columns y, event and upper say by hand what the others say in R's ways.
    [Theory]
    [InlineData("Surv(y, event)", "y,event\n2,1\n5,0\n3,1\n9,1\n4,0\n7,1")]
    [InlineData("Surv(y, status)", "y,event,status\n2,1,2\n5,0,1\n3,1,2\n9,1,2\n4,0,1\n7,1,2")]
    [InlineData("Surv(days / 7, end == 'dead')",
        "y,event,days,end\n2,1,14,dead\n5,0,35,left\n3,1,21,dead\n9,1,63,dead")]
    [InlineData(
        "Surv(t, event, type = 'left')", "y,event,upper,t\n2,1,inf,2\n0,0,5,5\n3,1,inf,3\n9,1,inf,9\n0,0,4,4")]
    [InlineData(
        "Surv(low, high, type = 'interval2')",
        "y,event,upper,low,high\n2,1,inf,2,2\n5,0,inf,5,\n0,0,3,,3\n4,0,9,4,9\n6,0,inf,6,Inf\n7,1,inf,7,7")]
    public void A_survival_time_fills_the_factor(string response, string rows)
    {
        string data = scratch.Write("times.csv", rows);
        string[] flags = ["--set", "shape=2", "--prior-sd", "3", "--predict", data];
        JsonElement expected = Tool.Json(["glm", data, "--formula", "y ~ 1", "--factor", "weibull", .. flags]);
        JsonElement actual = Tool.Json(["glm", data, "--formula", $"{response} ~ 1", .. flags]);

        Assert.Equal(expected.GetProperty("logZ").GetDouble(), actual.GetProperty("logZ").GetDouble(), 1e-9);
        Assert.Equal(expected.GetProperty("logLoss").GetDouble(), actual.GetProperty("logLoss").GetDouble(), 1e-9);
    }

    [Theory]
    [InlineData("Surv(t, z) ~ x", "weibull", "line 2: the event is 3")]
    [InlineData("Surv(z, t, type = 'interval2') ~ x", "weibull", "line 2: the interval from 3 to 1 is empty")]
    [InlineData("Surv(t, z, y) ~ x", "weibull", "entry times are not supported")]
    [InlineData("Surv(t, y > 2) ~ x", "poisson", "poisson has none left to give")]
    public void A_survival_time_that_cannot_be_is_refused(string formula, string factor, string reason) =>
        Tool.Run("glm", Data, "--formula", formula, "--factor", factor).Refused(reason);

    [Fact]
    public void A_saved_model_predicts_new_rows_as_the_fit_does()
    {
        const string Formula = "scale(y) ~ ns(x, 2) + relevel(g, 'v') + offset(t / 9) + (0 + scale(z) | factor(f))";
        string saved = scratch.PathOf("model.json");
        string further = scratch.Write("new.csv", "g,f,t,z,x,y\nu,a,1,2,3.5,4\nu,new,7,0,-0.4,1\n");
        JsonElement live = Tool.Json("glm", Data, "--formula", Formula, "--predict", further, "--save", saved);
        JsonElement loaded = Tool.Json("predict", saved, further);

        Assert.Equal(
            live.Figures("predictions", "mean"), loaded.Figures("predictions", "mean"),
                (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Equal(live.GetProperty("logLoss").GetDouble(), loaded.GetProperty("logLoss").GetDouble(), 1e-6);
    }

    [Theory]
    [InlineData("y ~ x^2", "write I(x^2)")]
    [InlineData("y ~ I(g == 'w')", "no row has the level 'w'")]
    public void A_likely_slip_is_pointed_out(string formula, string warning) =>
        Assert.Contains(warning, Tool.Run("glm", Data, "--formula", formula).Succeeded().Error);

    public void Dispose() => scratch.Dispose();

    private static string Repeated(string text, int times) => string.Concat(Enumerable.Repeat(text, times));

    private JsonElement Fit(string formula) => Tool.Json("glm", Data, "--formula", formula, "--set", "scale=1");
}
