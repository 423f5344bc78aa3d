using System.Globalization;
using System.Text.RegularExpressions;

namespace Wick.Data.Formulas.Syntax;

/// <summary>A piece of R's syntax. Its text is what R's deparse gives, which is how R names coefficients.</summary>
/// <param name="start">Its place in the formula, from 0; for an operator, that of the sign.</param>
internal abstract class Expression(int start)
{
    public int Start => start;

    /// <summary>The number of levels in its tree.</summary>
    public virtual int Depth => 1;

    public abstract override string ToString();
}

/// <summary>The name of a column, or of a constant such as TRUE.</summary>
internal sealed partial class Symbol(string name, int start) : Expression(start)
{
    public string Name => name;

    public override string ToString() => Plain().IsMatch(name) ? name : $"`{name}`";

    [GeneratedRegex(@"^(\p{L}|\.[\p{L}_.])[\w.]*\z")]
    private static partial Regex Plain();
}

/// <summary>The '.' that stands for the other columns.</summary>
internal sealed class Dot(int start) : Expression(start)
{
    public override string ToString() => ".";
}

/// <summary>Text in quotation marks.</summary>
internal sealed class Quoted(string text, int start) : Expression(start)
{
    public string Text => text;

    public override string ToString() =>
        $"\"{text.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\"";
}

/// <summary>A finite number that is not negative.</summary>
internal sealed class Numeral(double value, int start) : Expression(start)
{
    private const int MostDigits = 17;

    public double Value => value;

    /// <summary>The fewest digits that read back the same, with an exponent only if that is shorter.</summary>
    public override string ToString()
    {
        string Spelled(string format) => value.ToString(format, CultureInfo.InvariantCulture);
        int decimals = Enumerable.Range(0, MostDigits)
            .First(count => double.Parse(Spelled($"e{count}"), CultureInfo.InvariantCulture) == value);
        string[] parts = Spelled($"e{decimals}").Split('e');
        int exponent = int.Parse(parts[1], CultureInfo.InvariantCulture);
        string plain = Spelled($"F{Math.Max(0, decimals - exponent)}");
        string scientific = $"{parts[0]}e{parts[1][0]}{Math.Abs(exponent):00}";
        return plain.Length <= scientific.Length ? plain : scientific;
    }
}

/// <summary>An argument of a call, with its name if it was given one.</summary>
internal sealed record Argument(string? Name, Expression Value)
{
    public override string ToString() => Name is null ? $"{Value}" : $"{new Symbol(Name, 0)} = {Value}";
}

/// <summary>A function with its arguments. As in R, an operator is one too, and so is a pair of brackets.</summary>
internal sealed class Call(string function, Argument[] arguments, int start, bool isOperator = false)
    : Expression(start)
{
    public Call(string sign, int start, params Expression[] operands)
        : this(sign, Array.ConvertAll(operands, operand => new Argument(null, operand)), start, isOperator: true)
    {
    }

    /// <summary>The function's name or sign, without any package that it was said to come from.</summary>
    public string Function { get; } = function.Split("::")[^1];

    public IReadOnlyList<Argument> Arguments => arguments;

    public bool IsOperator => isOperator;

    public override int Depth { get; } = 1 + arguments.Select(argument => argument.Value.Depth).DefaultIfEmpty().Max();

    public Expression this[int place] => arguments[place].Value;

    /// <summary>Whether it is this operator, between two operands.</summary>
    public bool Joins(string sign) => isOperator && Function == sign && arguments.Length == 2;

    public Call With(IEnumerable<Argument> others) => new(function, [.. others], Start, isOperator);

    /// <summary>The same call, with each argument changed.</summary>
    public Call Map(Func<Expression, Expression> change) =>
        With(arguments.Select(argument => argument with { Value = change(argument.Value) }));

    public override string ToString() => (isOperator, function, arguments) switch
    {
        (false, _, _) => $"{function}({string.Join(", ", arguments.AsEnumerable())})",
        (_, "(", [var inner]) => $"({inner})",
        (_, _, [var operand]) => $"{function}{operand}",
        (_, "^" or ":" or "/" or "%%" or "%/%", _) => $"{this[0]}{function}{this[1]}",
        _ => $"{this[0]} {function} {this[1]}",
    };
}
