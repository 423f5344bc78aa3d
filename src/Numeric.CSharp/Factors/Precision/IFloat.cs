using Wick.Numeric.Special;

namespace Wick.Numeric.Factors.Precision;

/// <summary>A floating-point format: the midpoint of a <see cref="Ball{TFloat}"/>.</summary>
internal interface IFloat<T>
    where T : struct, IFloat<T>
{
    /// <summary>A bound on the relative error of one arithmetic operation.</summary>
    static abstract double Rounding { get; }

    static abstract T PI { get; }

    double ToDouble();

    static abstract T From(double value);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T Exp(T x);

    static abstract T Log(T x);

    static abstract T Sqrt(T x);

    static abstract T MillsRatio(T x);
}

/// <summary>The processor's doubles.</summary>
internal readonly struct Machine(double value) : IFloat<Machine>
{
    private readonly double value = value;

    public static double Rounding => 1.2e-16;

    public static Machine PI => new(Math.PI);

    public double ToDouble() => value;

    public static Machine From(double value) => new(value);

    public static Machine operator +(Machine a, Machine b) => new(a.value + b.value);

    public static Machine operator -(Machine a) => new(-a.value);

    public static Machine operator *(Machine a, Machine b) => new(a.value * b.value);

    public static Machine operator /(Machine a, Machine b) => new(a.value / b.value);

    public static Machine Exp(Machine x) => new(Math.Exp(x.value));

    public static Machine Log(Machine x) => new(Math.Log(x.value));

    public static Machine Sqrt(Machine x) => new(Math.Sqrt(x.value));

    public static Machine MillsRatio(Machine x) => new(Normal.MillsRatio(x.value));
}
