using Wick.Data.Formulas.Values;

namespace Wick.Data.Formulas.Functions;

/// <summary>
/// R's poly: the polynomials that are orthonormal over the training rows. They obey
/// b[k+1] p[k+1] = (x − a[k]) p[k] − b[k] p[k−1] from p[0] = 1 / b[0]. It keeps b[0], a[0], b[1], ….
/// </summary>
internal static class Polynomials
{
    /// <summary>Beyond this, rounding spoils the recurrence's orthogonality on ordinary data.</summary>
    private const int HighestDegree = 30;

    public static FormulaFunction Poly { get; } = new(["x", "degree", "raw", "recurrence"], call =>
    {
        Value x = call.Column("x");
        int degree = call.Whole("degree", 1, HighestDegree) ?? 1;
        if (call.Flag("raw"))
        {
            return Value.Matrix([.. Enumerable.Range(1, degree)
                .Select(power => call.Each(ValueKind.Numbers, row => Math.Pow(x[row], power), x).Cells)]);
        }

        double[] terms = call.Constants("recurrence") ?? call.Keep("recurrence", Learn(call, call.Learn(x), degree));
        if (terms.Length != 2 * degree + 1)
        {
            throw call.Error("the recurrence does not suit the degree.");
        }

        List<double[]> columns = [new double[x.Cells.Length], Array.ConvertAll(x.Cells, _ => 1 / terms[0])];
        for (int k = 0; k < degree; k++)
        {
            var (before, last, b, a, next) =
                (columns[^2], columns[^1], terms[2 * k], terms[2 * k + 1], terms[2 * k + 2]);
            columns.Add(
                call.Each(ValueKind.Numbers, row => ((x[row] - a) * last[row] - b * before[row]) / next, x).Cells);
        }

        return Value.Matrix([.. columns.Skip(2)]);
    });

    private static double[] Learn(Invocation call, Sample sample, int degree)
    {
        double[] x = degree < sample.Values.Length ? sample.Values : throw call.Error(
            $"a degree of {degree} needs {degree + 1} different values, but there are {sample.Values.Length}.");
        double Sum(Func<int, double> term) => Enumerable.Range(0, x.Length).Sum(i => sample.Counts[i] * term(i));
        List<double> terms = [Math.Sqrt(sample.Total)];
        double[] before = new double[x.Length], last = Array.ConvertAll(x, _ => 1 / terms[0]);
        for (int k = 0; k < degree; k++)
        {
            // Taken about the first value, so that a column far from zero loses no digits.
            double a = x[0] + Sum(i => (x[i] - x[0]) * last[i] * last[i]);
            double[] next = [.. x.Select((value, i) => (value - a) * last[i] - terms[^1] * before[i])];
            double b = Math.Sqrt(Sum(i => next[i] * next[i]));
            terms.AddRange(a, b);
            (before, last) = (last, Array.ConvertAll(next, value => value / b));
        }

        return [.. terms];
    }
}
