using System.Globalization;
using Wick.Data.Text;

namespace Wick.Data.Reports;

/// <summary>How a cell is stressed on a terminal that has colour. The values are ANSI codes.</summary>
internal enum Tone
{
    Plain = 0,
    Strong = 1,
    Faint = 2,
    Bad = 31,
    Good = 32,
    Doubtful = 33,
}

/// <summary>
/// An entry of a report: its text and, for a number, the unrounded value. Strings and numbers convert to it.
/// </summary>
internal sealed record Cell(string Text, double? Value = null, Tone Tone = Tone.Plain)
{
    private const double LargestLogOfDouble = 700;

    // Beyond this, the log's own rounding leaves the mantissa fewer than six digits.
    private const double LargestExponentWithDigits = 1e9;

    public static implicit operator Cell(string text) => new(text);

    public static implicit operator Cell(int value) => Number(value, "0");

    public static implicit operator Cell(double value) => Number(value);

    /// <summary>A number in a .NET format, or by default with about six digits. Null and NaN show as a dash.</summary>
    public static Cell Number(double? value, string? format = null) => value switch
    {
        null or double.NaN => new("–", double.NaN),
        double number when format is null || double.IsInfinity(number) => new(Prose.Number(number), value),
        double finite => new((finite + 0.0).ToString(format, CultureInfo.InvariantCulture), value),
    };

    /// <summary>exp(log) to six digits, however far it is beyond the range of a double.</summary>
    public static string Exp(double log)
    {
        if (!double.IsFinite(log) || Math.Abs(log) < LargestLogOfDouble)
        {
            return Prose.Number(Math.Exp(log));
        }

        double log10 = log / Math.Log(10);
        double exponent = Math.Floor(log10);
        double mantissa = Math.Round(Math.Pow(10, log10 - exponent), 5);
        return Math.Abs(exponent) > LargestExponentWithDigits ? $"10^{Number(log10)}"
            : mantissa < 10 ? $"{Number(mantissa)}e{Number(exponent, "+0;-0")}"
            : $"1e{Number(exponent + 1, "+0;-0")}";
    }

    public Cell In(Tone tone) => this with { Tone = tone };

    public override string ToString() => Text;
}
