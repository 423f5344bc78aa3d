using Wick.Numeric.Dense;

namespace Wick.Numeric.Tests.Kernels;

public class ExpressionTests
{
    private static readonly string[] Names = ["time", "it's odd, (very)", "group", "group"];
    private static readonly string[] Kinds =
        ["se", "exponential", "matern32", "matern52", "rq", "periodic", "linear", "constant"];

    [Theory]
    [InlineData("se+periodic( period = 1 )*SE()", "se + periodic(period=1) * se")]
    [InlineData("((se + linear)) * rq(alpha=2e0, ard)", "(se + linear) * rq(ard=true, alpha=2)")]
    [InlineData(
        "se(columns=[group, \"time\"], lengthscale=[1,2,3])", "se(lengthscale=[1, 2, 3], columns=[group, time])")]
    public void An_expression_prints_in_one_spelling(string typed, string printed) =>
        Assert.Equal(printed, Kernel.Parse(typed, Names).ToString(Names));

    [Theory]
    [InlineData("se + perodic", "character 6 ('perodic'): expected one of constant, exponential, linear")]
    [InlineData("se +", "at its end")]
    [InlineData("se linear", "character 4 ('linear'): expected + or *")]
    [InlineData("(se + rq", "at its end: expected +, * or )")]
    [InlineData("se(period=1)", "character 4 ('period=1)'): se takes")]
    [InlineData("periodic(period=-1)", "character 17 ('-1)'): the period must be a number above zero")]
    [InlineData("se(amplitude=1, amplitude=2)", "amplitude is given twice")]
    [InlineData("se(columns=tim)", "features time, it's odd, (very), group")]
    [InlineData("se(columns='time)", "never closed")]
    public void A_mistake_is_named_with_its_place(string typed, string message) =>
        Expect.Refusal(message, () => Kernel.Parse(typed, Names));

    [Fact]
    public void Endless_brackets_and_missing_columns_are_refused()
    {
        Expect.Refusal("more than 200", () => Kernel.Parse(new string('(', 100_000)));
        Expect.Refusal("reads column 2", () => Kernel.Parse("se(columns=x2)").ForInputs(Block<double>.Create(1, 2)));
    }

    [Fact]
    public void A_sum_tells_its_terms() => Assert.Equal(
        ["matern32", "product", "constant"],
        Kernel.Parse("matern32 + (se * (rq + se) + constant)").Terms.Select(term => term.Kind));

    // The formulas of Rasmussen and Williams (2006), equations 4.19 and 4.31, at a distance of 0.7.
    [Theory]
    [InlineData("rq(lengthscale=0.7, alpha=0.5, amplitude=2)", 2.8284271247461903)]
    [InlineData("rq(lengthscale=0.7, alpha=1e14, amplitude=1)", 0.6065306597126334)]
    [InlineData("periodic(lengthscale=2, period=2.8, amplitude=1)", 0.7788007830714049)]
    [InlineData("periodic(lengthscale=2, period=0.35, amplitude=3)", 9)]
    public void New_kernels_have_their_textbook_values(string expression, double value)
    {
        Block<double> points = new([0.3, 1], 0, 2, 1, 1, 2);
        Assert.Equal(value, Kernel.Parse(expression).Evaluate(points, points)[0, 1], 1e-12);
    }

    [Fact]
    public void Random_expressions_round_trip_and_have_the_right_diagonal_and_gradient()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 200; trial++)
        {
            Block<double> first = Draw(random, 11, 4), second = Draw(random, 5, 4), weights = Draw(random, 11, 5);
            Kernel free = RandomKernel(random, 3).ForInputs(first);
            double[] values = [.. free.Hyperparameters.Select(_ => 0.5 + 2 * random.NextDouble())];
            Kernel kernel = free.WithValues(values), read = Kernel.Parse(kernel.ToString(Names), Names);
            Assert.Equal(kernel.Hyperparameters, read.Hyperparameters);
            Assert.Equal(kernel.Evaluate(first, second).Data, read.Evaluate(first, second).Data);

            Block<double> square = kernel.Evaluate(first, first);
            Expect.Close([.. Enumerable.Range(0, 11).Select(i => square[i, i])], kernel.Diagonal(first), 1e-10);

            double Sum(int moved, double step) => Vectors.Dot(
                weights.Data,
                free.With([.. values.Select((h, k) => k == moved ? h * Math.Exp(step) : h)]).Evaluate(first, second)
                    .Data);
            var gradient = new double[values.Length];
            kernel.AddGradient(first, second, weights, gradient);
            Expect.Close([.. values.Select((_, k) => (Sum(k, 1e-5) - Sum(k, -1e-5)) / 2e-5)], gradient, 1e-5);
        }
    }

    private static Kernel RandomKernel(Random random, int depth)
    {
        if (depth > 0 && random.Next(3) > 0)
        {
            Kernel left = RandomKernel(random, depth - 1), right = RandomKernel(random, depth - 1);
            return random.Next(3) == 0 ? left * right : left + right;
        }

        string kind = Kinds[random.Next(Kinds.Length)];
        Kernel leaf = Kernel.Parse(kind != "constant" && random.Next(2) == 0 ? $"{kind}(ard)" : kind);
        return random.Next(3) switch { 0 => leaf.On(1), 1 => leaf.On(2, 3, 0), _ => leaf };
    }

    private static Block<double> Draw(Random random, int rows, int columns) =>
        new([.. Enumerable.Range(0, rows * columns).Select(_ =>
            2 * random.NextDouble() - 1)], 0, rows, columns, 1, rows);
}
