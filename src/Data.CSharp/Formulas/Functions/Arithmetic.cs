using Wick.Data.Formulas.Values;
using Wick.Numeric.Special;

namespace Wick.Data.Formulas.Functions;

/// <summary>
/// Functions of one row's numbers, each with its slopes, which give a transformed response's Jacobian.
/// </summary>
internal static class Arithmetic
{
    public static IEnumerable<(string Name, FormulaFunction Function)> Operators =>
    [
        ("+", Binary((x, y) => x + y, (_, _) => 1, (_, _) => 1, alone: 0)),
        ("-", Binary((x, y) => x - y, (_, _) => 1, (_, _) => -1, alone: 0)),
        ("*", Binary((x, y) => x * y, (_, y) => y, (x, _) => x)),
        ("/", Binary((x, y) => x / y, (_, y) => 1 / y, (x, y) => -x / y / y)),
        ("^", Binary(Math.Pow, (x, y) => y * Math.Pow(x, y - 1), (x, y) => Math.Pow(x, y) * Math.Log(x))),
        ("%%", Binary(Remainder)),
        ("%/%", Binary((x, y) => Math.Round((x - Remainder(x, y)) / y))),
    ];

    public static IEnumerable<(string Name, FormulaFunction Function)> Functions =>
    [
        ("log", new(["x", "base"], call => call.Has("base")
            ? Apply(call, call.Numbers("x"), call.Numbers("base"), Math.Log, (x, b) => 1 / (x * Math.Log(b)), null)
            : Apply(call, Math.Log, x => 1 / x))),
        ("log1p", Unary(Elementary.Log1P, x => 1 / (1 + x))),
        ("log2", Unary(Math.Log2, x => 1 / (x * Math.Log(2)))),
        ("log10", Unary(Math.Log10, x => 1 / (x * Math.Log(10)))),
        ("exp", Unary(Math.Exp, Math.Exp)),
        ("sqrt", Unary(Math.Sqrt, x => 0.5 / Math.Sqrt(x))),
        ("abs", Unary(Math.Abs, x => Math.Sign(x))),
        ("sin", Unary(Math.Sin, Math.Cos)),
        ("cos", Unary(Math.Cos, x => -Math.Sin(x))),
        ("asin", Unary(Math.Asin, x => 1 / Math.Sqrt((1 - x) * (1 + x)))),
        ("qlogis", Unary(p => Math.Log(p / (1 - p)), p => 1 / (p * (1 - p)))),
        ("floor", Unary(Math.Floor)),
        ("ceiling", Unary(Math.Ceiling)),
        ("round", Unary(Math.Round)),
        ("pmin", Binary(Math.Min)),
        ("pmax", Binary(Math.Max)),
        ("as.numeric", Unary(x => x, _ => 1)),
    ];

    /// <summary>A function of the argument x. Without a slope, it is no change of variable.</summary>
    public static Value Apply(Invocation call, Func<double, double> function, Func<double, double>? slope) =>
        Apply(call, call.Numbers("x"), function, slope);

    public static Value Apply(Invocation call, Value x, Func<double, double> function, Func<double, double>? slope) =>
        Apply(call, x, Value.Constant(0), (a, _) => function(a), slope is null ? null : (a, _) => slope(a), null);

    private static FormulaFunction Unary(Func<double, double> function, Func<double, double>? slope = null) =>
        new(["x"], call => Apply(call, function, slope));

    /// <summary>A sign before one operand acts as if another stood to its left.</summary>
    private static FormulaFunction Binary(
        Func<double, double, double> function,
        Func<double, double, double>? inFirst = null,
        Func<double, double, double>? inSecond = null,
        double? alone = null) => new(["x", "y"], call => alone is { } left && !call.Has("y")
            ? Apply(call, x => function(left, x), x => inSecond!(left, x))
            : Apply(call, call.Numbers("x"), call.Numbers("y"), function, inFirst, inSecond));

    private static Value Apply(
        Invocation call,
        Value x,
        Value y,
        Func<double, double, double> function,
        Func<double, double, double>? inFirst,
        Func<double, double, double>? inSecond)
    {
        Value value = call.Each(ValueKind.Numbers, row => function(x[row], y[row]), x, y);
        double Chain(Value operand, Func<double, double, double>? slope, int row) =>
            operand.Slopes is null ? 0
            : slope is null || double.IsNaN(value[row]) ? double.NaN
            : operand.Slopes[row] * slope(x[row], y[row]);
        return x.Slopes is null && y.Slopes is null ? value : value with
        {
            Slopes = [.. value.Cells.Select((_, row) => Chain(x, inFirst, row) + Chain(y, inSecond, row))],
        };
    }

    /// <summary>As in R, it has the sign of the divisor.</summary>
    private static double Remainder(double x, double y) => x % y is var rest && rest * y < 0 ? rest + y : rest;
}
