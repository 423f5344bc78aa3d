namespace Wick.Numeric.Factors.Precision;

/// <summary>
/// A computed number with a bound on its distance from the exact one. The bound is infinite, or NaN, when nothing
/// is known. Comparisons look at the computed number alone.
/// </summary>
internal readonly struct Ball<TFloat> : IReal<Ball<TFloat>>, IEquatable<Ball<TFloat>>
    where TFloat : struct, IFloat<TFloat>
{
    /// <summary>Covers an exponential that underflows.</summary>
    private const double Underflow = 1e-305;

    /// <summary>The error of a special function, relative to 1 + its value.</summary>
    private const double SpecialRounding = 4e-15;

    private readonly TFloat middle;

    /// <summary>A result, the error that its operands pass on, and how many roundings made it.</summary>
    private Ball(TFloat middle, double inherited, double roundings)
    {
        this.middle = middle;
        Value = middle.ToDouble();
        Error = double.IsInfinity(Value) ? inherited : inherited + roundings * TFloat.Rounding * Math.Abs(Value);
    }

    public static Ball<TFloat> PI => new(TFloat.PI, 0, 1);

    /// <summary>The nearest double.</summary>
    public double Value { get; }

    public double Error { get; }

    private double Size => Math.Abs(Value);

    /// <summary>The least size that the exact number can have.</summary>
    private double Least => Math.Max(Size - Error, 0);

    private bool IsExactInfinity => double.IsInfinity(Value) && double.IsFinite(Error);

    public static implicit operator Ball<TFloat>(double value) => new(TFloat.From(value), 0, 0);

    public static Ball<TFloat> operator -(Ball<TFloat> a) => new(-a.middle, a.Error, 0);

    public static Ball<TFloat> operator +(Ball<TFloat> a, Ball<TFloat> b) =>
        new(a.middle + b.middle, a.Error + b.Error, 1);

    public static Ball<TFloat> operator -(Ball<TFloat> a, Ball<TFloat> b) => a + -b;

    public static Ball<TFloat> operator *(Ball<TFloat> a, Ball<TFloat> b)
    {
        if (a.IsExactInfinity || b.IsExactInfinity)
        {
            // Infinities come from open-ended limits, where z φ(z) and its like tend to 0.
            return a.Value == 0 || b.Value == 0 ? 0 : a.Value * b.Value;
        }

        return new(a.middle * b.middle, a.Size * b.Error + b.Size * a.Error + a.Error * b.Error, 1);
    }

    public static Ball<TFloat> operator /(Ball<TFloat> a, Ball<TFloat> b)
    {
        if (b.Least > 0 && (a.IsExactInfinity || b.IsExactInfinity))
        {
            return a.Value / b.Value;
        }

        double inherited = a.Error + b.Error == 0 ? 0 : (a.Error + a.Size / b.Size * b.Error) / b.Least;
        return new(a.middle / b.middle, inherited, 1);
    }

    public static bool operator <(Ball<TFloat> a, Ball<TFloat> b) => Difference(a, b) < 0;

    public static bool operator >(Ball<TFloat> a, Ball<TFloat> b) => Difference(a, b) > 0;

    public static bool operator <=(Ball<TFloat> a, Ball<TFloat> b) => Difference(a, b) <= 0;

    public static bool operator >=(Ball<TFloat> a, Ball<TFloat> b) => Difference(a, b) >= 0;

    public static bool operator ==(Ball<TFloat> a, Ball<TFloat> b) => Difference(a, b) == 0;

    public static bool operator !=(Ball<TFloat> a, Ball<TFloat> b) => !(a == b);

    public static Ball<TFloat> Exp(Ball<TFloat> x)
    {
        double growth = x.Error < 1 ? x.Error * (1 + x.Error) : 1;
        double inherited = x.Error == 0 ? 0 : growth * Math.Exp(x.Value + x.Error);
        return new(TFloat.Exp(x.middle), double.IsInfinity(x.Value) ? inherited : inherited + Underflow, 2);
    }

    public static Ball<TFloat> Log(Ball<TFloat> x) =>
        new(TFloat.Log(x.middle), x.Error == 0 ? 0 : x.Error / x.Least, 2);

    public static Ball<TFloat> Sqrt(Ball<TFloat> x) =>
        new(TFloat.Sqrt(x.middle), x.Error == 0 ? 0 : x.Error / Math.Sqrt(Math.Max(x.Size, x.Error)), 1);

    public static Ball<TFloat> Pow(Ball<TFloat> x, Ball<TFloat> y) =>
        y == 0 ? 1 : x < 0 ? Math.Pow(-1, y.Value) * Pow(-x, y) : Exp(y * Log(x));

    // |R′(x)| is below 1, and below 1 / x².
    public static Ball<TFloat> MillsRatio(Ball<TFloat> x) =>
        new(TFloat.MillsRatio(x.middle), x.Error / Math.Max(1, x.Least * x.Least), 6);

    public static Ball<TFloat> LogGamma(Ball<TFloat> x) =>
        InDoubles(FactorMath.LogGamma(x.Value), FactorMath.Polygamma(0, x.Value), x);

    public static Ball<TFloat> Polygamma(int n, Ball<TFloat> x) =>
        InDoubles(FactorMath.Polygamma(n, x.Value), FactorMath.Polygamma(n + 1, x.Value), x);

    /// <summary>The error that an argument passes on is found by moving it that far each way.</summary>
    public static Ball<TFloat> InDoubles(Func<double[], double> formula, params Ball<TFloat>[] arguments)
    {
        double[] at = Array.ConvertAll(arguments, argument => argument.Value);
        double value = formula(at), error = double.IsInfinity(value) ? 0 : SpecialRounding * (1 + Math.Abs(value));
        for (int i = 0; i < at.Length; i++)
        {
            double Change(double by)
            {
                double[] moved = [.. at];
                moved[i] += by;
                return formula(moved) is var other && other == value ? 0 : Math.Abs(other - value);
            }

            double reach =
                arguments[i].IsExactInfinity ? 0 : arguments[i].Error + 2 * Machine.Rounding * arguments[i].Size;
            error += Math.Max(Change(reach), Change(-reach));
        }

        return new(TFloat.From(value), error, 0);
    }

    public static Ball<TFloat> Sign(Ball<TFloat> x) => FactorMath.Sign(x.Value);

    public bool Equals(Ball<TFloat> other) => this == other;

    public override bool Equals(object? obj) => obj is Ball<TFloat> other && Equals(other);

    public override int GetHashCode() => Value.GetHashCode();

    private static double Difference(Ball<TFloat> a, Ball<TFloat> b) =>
        a.Value == b.Value && double.IsInfinity(a.Value) ? 0 : (a.middle + -b.middle).ToDouble();

    /// <summary>A function that is only ever computed in doubles, and has their error at any precision.</summary>
    private static Ball<TFloat> InDoubles(double value, double slope, Ball<TFloat> x) =>
        new(
            TFloat.From(value),
            SpecialRounding * (1 + Math.Abs(value)) + Math.Abs(slope) * (x.Error + Machine.Rounding * x.Size),
            0);
}
