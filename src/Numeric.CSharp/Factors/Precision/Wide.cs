using System.Numerics;

namespace Wick.Numeric.Factors.Precision;

/// <summary>
/// A binary floating-point number good to 512 bits, for normalizers whose derivatives cancel in doubles. The base
/// library has no such type, and MathNet has none either. Infinities and NaN behave as they do in doubles.
/// </summary>
internal readonly struct Wide : IFloat<Wide>
{
    /// <summary>The bits beyond 512 absorb the rounding, and the cancellation, inside the functions.</summary>
    private const int Bits = 768;

    private static readonly Wide One = From(1);
    private static readonly Wide Pi = From(16) * ArcCotangent(5) + -(From(4) * ArcCotangent(239));

    // The number is mantissa × 2^exponent, unless special is infinite or NaN.
    private readonly BigInteger mantissa;
    private readonly int exponent;
    private readonly double special;

    private Wide(BigInteger mantissa, int exponent)
    {
        int excess = mantissa.IsZero ? 0 : (int)mantissa.GetBitLength() - Bits;
        this.mantissa = mantissa >> excess;
        this.exponent = exponent + excess;
    }

    private Wide(double special) => this.special = special;

    public static double Rounding => Math.ScaleB(1, -512);

    public static Wide PI => Pi;

    private bool IsZero => mantissa.IsZero && special == 0;

    /// <summary>Whether the number is neither zero, infinite nor NaN.</summary>
    private bool IsOrdinary => !mantissa.IsZero;

    /// <summary>A double that acts like this number in any operation with a zero, an infinity or NaN.</summary>
    private double Kind => IsOrdinary ? mantissa.Sign : special;

    public static Wide From(double value)
    {
        if (value == 0 || !double.IsFinite(value))
        {
            return new(value);
        }

        int exponent = Math.ILogB(value) - 52;
        return new((long)Math.ScaleB(value, -exponent), exponent);
    }

    public double ToDouble() =>
        IsOrdinary ? Math.ScaleB((long)(mantissa >> (Bits - 62)), exponent + Bits - 62) : special;

    public static Wide operator -(Wide a) => a.IsOrdinary ? new(-a.mantissa, a.exponent) : new(-a.special);

    public static Wide operator +(Wide a, Wide b)
    {
        if (!a.IsOrdinary || !b.IsOrdinary)
        {
            return a.IsZero ? b : b.IsZero ? a : new(a.Kind + b.Kind);
        }

        (a, b) = a.exponent < b.exponent ? (b, a) : (a, b);
        int gap = a.exponent - b.exponent;
        return gap > Bits ? a : new((a.mantissa << gap) + b.mantissa, b.exponent);
    }

    public static Wide operator *(Wide a, Wide b) =>
        a.IsOrdinary && b.IsOrdinary ? new(a.mantissa * b.mantissa, a.exponent + b.exponent) : new(a.Kind * b.Kind);

    public static Wide operator /(Wide a, Wide b) => a.IsOrdinary && b.IsOrdinary
        ? new((a.mantissa << Bits) / b.mantissa, a.exponent - b.exponent - Bits)
        : new(a.Kind / b.Kind);

    /// <summary>The Taylor series at x / 2ᵏ, squared k times.</summary>
    public static Wide Exp(Wide x)
    {
        double rough = x.ToDouble();
        if (!(Math.Abs(rough) < 1e4) || x.IsZero)
        {
            return From(Math.Exp(rough));
        }

        int halvings = Math.Max(0, x.exponent + Bits + 24);
        Wide small = new(x.mantissa, x.exponent - halvings), term = small, sum = One + small;
        for (int n = 2; !term.IsNegligibleBeside(sum); n++)
        {
            term = (term * small).Over(n);
            sum += term;
        }

        for (int i = 0; i < halvings; i++)
        {
            sum *= sum;
        }

        return sum;
    }

    /// <summary>A double's guess y, plus log(x / exp y) = 2 artanh((x − exp y) / (x + exp y)).</summary>
    public static Wide Log(Wide x)
    {
        double rough = x.mantissa.Sign > 0 ? x.RoughLog() : Math.Log(x.Kind);
        if (!(Math.Abs(rough) < 1e4))
        {
            return From(rough * double.PositiveInfinity);
        }

        Wide guess = From(rough), power = Exp(guess);
        return guess + From(2) * OddSeries((x + -power) / (x + power), 1);
    }

    public static Wide Sqrt(Wide x)
    {
        if (x.mantissa.Sign <= 0)
        {
            return From(Math.Sqrt(x.Kind));
        }

        // Each of Newton's steps doubles the 50 correct bits of the start.
        int half = (x.exponent + Bits) / 2;
        Wide start = From(Math.Sqrt(new Wide(x.mantissa, x.exponent - 2 * half).ToDouble()));
        Wide root = new(start.mantissa, start.exponent + half);
        for (int i = 0; i < 4; i++)
        {
            root = (root + x / root).Over(2);
        }

        return root;
    }

    public static Wide MillsRatio(Wide x)
    {
        double rough = x.ToDouble();
        if (!double.IsFinite(rough))
        {
            return From(1 / rough);
        }

        if (rough > 15)
        {
            // Laplace's continued fraction, whose error at depth n is about exp(−2 x √n).
            Wide tail = x;
            for (int k = 70 + (int)(40_000 / (rough * rough)); k > 0; k--)
            {
                tail = x + From(k) / tail;
            }

            return One / tail;
        }

        // R(x) = √(π/2) exp(x²/2) − Σ x²ⁿ⁺¹ / (2n + 1)!!, which cancels by at most 170 bits here.
        Wide square = x * x, term = x, sum = x;
        for (int n = 3; !term.IsNegligibleBeside(sum); n += 2)
        {
            term = (term * square).Over(n);
            sum += term;
        }

        return Sqrt(Pi.Over(2)) * Exp(square.Over(2)) + -sum;
    }

    private static Wide ArcCotangent(int n) => OddSeries(One.Over(n), -1);

    /// <summary>Σ signⁿ x²ⁿ⁺¹ / (2n + 1): artanh x, or with sign −1, arctan x.</summary>
    private static Wide OddSeries(Wide x, int sign)
    {
        Wide ratio = From(sign) * x * x, power = x, sum = x;
        for (int n = 3; !power.IsNegligibleBeside(sum); n += 2)
        {
            power *= ratio;
            sum += power.Over(n);
        }

        return sum;
    }

    private double RoughLog() =>
        double.IsNormal(ToDouble()) ? Math.Log(ToDouble()) : BigInteger.Log(mantissa) + exponent * Math.Log(2);

    private Wide Over(int divisor) => IsOrdinary ? new((mantissa << 32) / divisor, exponent - 32) : this;

    private bool IsNegligibleBeside(Wide other) => !IsOrdinary || exponent < other.exponent - Bits;
}
