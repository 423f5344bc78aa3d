using System.Globalization;

namespace Wick.Data.Formulas.Syntax;

/// <summary>Parses text into a tree, with R's precedence. It gives no meaning to any name.</summary>
internal sealed class ExpressionParser
{
    /// <summary>Writing in what was learned nests at most this much deeper than the formula did.</summary>
    public const int WrittenIn = 10;

    /// <summary>Far more than anyone writes, and far less than a thread's stack holds.</summary>
    private const int DeepestNesting = 100;

    private readonly FormulaText text;
    private readonly FormulaTokens tokens;
    private int room;

    private ExpressionParser(FormulaText text, int deepest) =>
        (this.text, tokens, room) = (text, new FormulaTokens(text), deepest);

    /// <summary>How tightly operators bind, from the loosest.</summary>
    private enum Binding
    {
        None,
        Or,
        And,
        Not,
        Comparison,
        Sum,
        Product,
        Percent,
        Colon,
        Sign,
        Power,
    }

    /// <summary>The two sides of a formula's '~'.</summary>
    public static (Expression Left, Expression Right) Sides(FormulaText text)
    {
        var parser = new ExpressionParser(text, DeepestNesting);
        Expression left = parser.tokens.Next.Is("~")
            ? throw text.Error(parser.tokens.Next.Start, "the response is missing before '~', as in y ~ x.")
            : parser.Tighter(Binding.None);
        return parser.tokens.TryTake("~")
            ? (left, parser.Rest())
            : throw parser.tokens.Unexpected("'~'", "A formula has one response and then '~', as in y ~ a + b.");
    }

    /// <summary>An expression that a saved model holds.</summary>
    public static Expression Saved(FormulaText text) => new ExpressionParser(text, DeepestNesting + WrittenIn).Rest();

    private static Binding BindingOf(Token token) => token.Kind != TokenKind.Sign ? Binding.None : token.Text switch
    {
        "|" or "||" => Binding.Or,
        "&" or "&&" => Binding.And,
        "<" or ">" or "<=" or ">=" or "==" or "!=" => Binding.Comparison,
        "+" or "-" => Binding.Sum,
        "*" or "/" => Binding.Product,
        ['%', .., '%'] => Binding.Percent,
        ":" => Binding.Colon,
        "^" => Binding.Power,
        _ => Binding.None,
    };

    private Expression Rest() => Tighter(Binding.None) is var whole && tokens.Next.Is("")
        ? whole
        : throw tokens.Unexpected("'+' or the end");

    /// <summary>The longest expression whose operators all bind more tightly than this.</summary>
    private Expression Tighter(Binding than)
    {
        Expression left = room-- > 0 ? Operand() : throw text.Error(tokens.Next.Start, "the brackets are too deep.");
        while (BindingOf(tokens.Next) is var binding && binding > than)
        {
            // Only powers group from the right.
            Token sign = tokens.Take();
            left = new Call(sign.Text, sign.Start, left, Tighter(binding == Binding.Power ? Binding.Sign : binding));
            if (binding == Binding.Comparison && BindingOf(tokens.Next) == binding)
            {
                throw text.Error(tokens.Next.Start, "comparisons are joined by &, as in a < x & x < b.");
            }
        }

        room++;
        return left;
    }

    private Expression Operand()
    {
        Token first = tokens.Next is { Kind: TokenKind.Sign, Text: not ("(" or "." or "+" or "-" or "!") }
            ? throw tokens.Unexpected("a column")
            : tokens.Take();
        return first switch
        {
            { Kind: TokenKind.Number } => NumeralOf(first),
            { Kind: TokenKind.Quoted } => new Quoted(first.Text, first.Start),
            { Kind: TokenKind.Name } => tokens.Next.Is("(") ? CallOf(first) : new Symbol(first.Text, first.Start),
            { Text: "." } => new Dot(first.Start),
            { Text: "(" } => Closed(new Call("(", first.Start, Tighter(Binding.None)), first),
            _ => new Call(first.Text, first.Start, Tighter(first.Is("!") ? Binding.Not : Binding.Sign)),
        };
    }

    /// <summary>R marks an integer with L, which its names leave out.</summary>
    private Numeral NumeralOf(Token token) =>
        double.TryParse(token.Text.TrimEnd('L'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? new Numeral(value, token.Start)
            : throw text.Error(
                token.Start, "this is no number. A name that starts with a digit goes between backticks.");

    private Call CallOf(Token function)
    {
        Token opening = tokens.Take();
        List<Argument> arguments = [];
        for (bool more = !tokens.Next.Is(")"); more; more = tokens.TryTake(","))
        {
            string? name = null;
            if (tokens.Next.Kind == TokenKind.Name && tokens.Second.Is("="))
            {
                name = tokens.Take().Text;
                tokens.Take();
            }

            arguments.Add(new Argument(name, Tighter(Binding.None)));
        }

        return Closed(new Call(function.Text, [.. arguments], function.Start), opening);
    }

    private Call Closed(Call call, Token opening) => tokens.TryTake(")") ? call : throw tokens.Unexpected(
        "')'", tokens.Next.Is("") ? $"The bracket at character {opening.Start + 1} is not closed." : "");
}
