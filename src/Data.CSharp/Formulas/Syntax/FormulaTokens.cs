using System.Text.RegularExpressions;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Formulas.Syntax;

internal enum TokenKind
{
    Sign,
    Name,
    Number,
    Quoted,
}

/// <summary>A piece of a formula.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="Text">Its text, without backticks or quotation marks; an empty sign at the end.</param>
/// <param name="Start">Its place in the formula, from 0.</param>
internal sealed record Token(TokenKind Kind, string Text, int Start)
{
    public bool Is(string sign) => Kind == TokenKind.Sign && Text == sign;
}

/// <summary>Reads a formula token by token.</summary>
internal sealed partial class FormulaTokens(FormulaText text)
{
    private readonly Token[] tokens =
        [.. Pattern().Matches(text.Text).Select(TokenOf), new Token(TokenKind.Sign, "", text.Text.Length)];

    private int next;

    public Token Next => tokens[next];

    public Token Second => tokens[Math.Min(next + 1, tokens.Length - 1)];

    public Token Take() => tokens[next < tokens.Length - 1 ? next++ : next];

    public bool TryTake(string sign) => Next.Is(sign) && Take() is not null;

    public WickException Unexpected(string wanted, string advice = "") => text.Error(Next.Start, Next switch
    {
        { Text: "`", Kind: TokenKind.Sign } => "this backtick is never closed.",
        { Text: "\"" or "'", Kind: TokenKind.Sign } => "this quotation mark is never closed.",
        { Text: "$" or "[", Kind: TokenKind.Sign } => "a formula names columns by their headings alone.",
        { Text: "=", Kind: TokenKind.Sign } when advice == "" => $"expected {wanted}. A comparison is written ==.",
        { Kind: TokenKind.Name } when advice == "" =>
            $"expected {wanted}, but found {Prose.Quoted(Next.Text)}. A name with spaces goes between backticks.",
        _ => $"expected {wanted}{(Next.Is("") ? "" : $", but found {Prose.Quoted(Next.Text)}")}. {advice}".TrimEnd(),
    });

    private static Token TokenOf(Match match) =>
        match.Groups["name"] is { Success: true } name ? new(TokenKind.Name, name.Value, match.Index)
        : match.Groups["quoted"] is { Success: true } quoted
            ? new(TokenKind.Quoted, Escape().Replace(quoted.Value, "$1"), match.Index)
        : match.Groups["number"].Success ? new(TokenKind.Number, match.Value, match.Index)
        : new(TokenKind.Sign, match.Value == "**" ? "^" : match.Value, match.Index);

    // As in R, a name may hold dots, and may start with one unless a digit follows.
    [GeneratedRegex(
        """
        `(?<name>[^`]+)` | (?<name>(\p{L}+::)?([\p{L}_]|\.(?=[\p{L}_.]))[\w.]*) | (?<number>\.?\d([eE][-+]\d|[\w.])*)
        | "(?<quoted>(?>(\\.|[^"\\])*))" | '(?<quoted>(?>(\\.|[^'\\])*))' | \|\| | && | \*\* | [<>=!]= | %[\w/*]*% | \S
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Pattern();

    [GeneratedRegex("""\\([\\"'])""")]
    private static partial Regex Escape();
}
