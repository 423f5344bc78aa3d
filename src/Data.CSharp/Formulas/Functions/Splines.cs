using Wick.Data.Formulas.Values;
using Wick.Data.Text;
using Wick.Numeric.Special;

namespace Wick.Data.Formulas.Functions;

/// <summary>R's regression splines, bs and ns, with its knots and its columns.</summary>
internal static class Splines
{
    private const string Boundary = "Boundary.knots";

    /// <summary>Without a penalty, more knots or a higher degree than these only follow the noise.</summary>
    private const int MostKnots = 200;
    private const int HighestDegree = 10;

    public static FormulaFunction Basic { get; } = new(["x", "df", "knots", "degree", "intercept", Boundary], call =>
    {
        Value x = call.Column("x");
        int degree = call.Whole("degree", 1, HighestDegree) ?? 3, skipped = call.Flag("intercept") ? 0 : 1;
        var spline = new BSpline(Knots(call, x, degree + 1 - skipped), degree);
        int beyond = Enumerable.Range(0, x.Cells.Length)
            .FirstOrDefault(row => (x[row] < spline.Lower || x[row] > spline.Upper) && call.Matters(row), -1);
        if (beyond >= 0)
        {
            call.Warn(beyond, $"{Prose.Number(x[beyond])} is beyond the knots of bs, whose last piece is carried on.");
        }

        return Columns(call, x, spline.Count - skipped, at => spline.At(at)[skipped..]);
    });

    public static FormulaFunction Natural { get; } = new(["x", "df", "knots", "intercept", Boundary], call =>
    {
        Value x = call.Column("x");
        int skipped = call.Flag("intercept") ? 0 : 1;
        var spline = new NaturalSpline(Knots(call, x, 2 - skipped), hasConstant: skipped == 0);
        return Columns(call, x, spline.Count, spline.At);
    });

    /// <summary>All the knots, the two ends included. By default the inner ones are at even quantiles.</summary>
    private static double[] Knots(Invocation call, Value x, int widthWithoutKnots)
    {
        double[] ends = call.Constants(Boundary)
            ?? (call.Learn(x).Values is var seen ? call.Keep(Boundary, seen[0], seen[^1]) : []);
        var (lower, upper) = ends is [var first, var second] && first != second
            ? (Math.Min(first, second), Math.Max(first, second))
            : throw call.Error($"{call.Call.Function} needs two different values for its ends.");
        double[]? inner = call.Constants("knots");
        if (inner is null)
        {
            int count = (call.Whole("df", widthWithoutKnots, MostKnots) ?? widthWithoutKnots) - widthWithoutKnots;
            Sample within = call.Learn(
                x with { Cells = [.. x.Cells.Select(cell => cell >= lower && cell <= upper ? cell : double.NaN)] });
            inner = call.Keep("knots", [.. Enumerable.Range(1, count).Select(k => within.Quantile(k / (count + 1.0)))]);
        }

        return inner.Length <= MostKnots && Array.TrueForAll(inner, knot => knot > lower && knot < upper)
            ? [lower, .. inner.Order(), upper]
            : throw call.Error($"{call.Call.Function} takes up to {MostKnots} knots between {Prose.Number(lower)} and "
                + $"{Prose.Number(upper)}, but has {Prose.List(inner.Select(Prose.Number))}. Change df or knots.");
    }

    private static Value Columns(Invocation call, Value x, int count, Func<double, double[]> at)
    {
        InputLimits.CheckCells((double)count * x.Cells.Length, $"With {Evaluation.Brief(call.Call)}, the table");
        double[][] rows = Array.ConvertAll(x.Cells, cell => double.IsNaN(cell) ? [] : at(cell));
        return Value.Matrix(
            [.. Enumerable.Range(0, count).Select(j => call.Each(ValueKind.Numbers, row => rows[row][j], x).Cells)]);
    }
}
