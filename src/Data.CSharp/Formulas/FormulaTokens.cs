using System.Text.RegularExpressions;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Formulas;

/// <summary>A name, a number or a sign in a formula.</summary>
/// <param name="Text">Its text, without any backticks; empty at the end.</param>
/// <param name="IsName">Whether it can name a column.</param>
/// <param name="Start">Its place in the formula, from 0.</param>
internal sealed record Token(string Text, bool IsName, int Start)
{
    public bool Is(string sign) => !IsName && Text == sign;
}

/// <summary>Reads a formula token by token, and words errors with their place.</summary>
internal sealed partial class FormulaTokens(string text)
{
    private readonly Token[] tokens =
    [
        .. Pattern().Matches(text).Select(match => match.Groups["name"] is { Success: true } name
            ? new Token(name.Value, IsName: true, match.Index)
            : new Token(match.Value, IsName: false, match.Index)),
        new Token("", IsName: false, text.Length),
    ];

    private int next;

    public Token Next => tokens[next];

    public Token Take() => tokens[next < tokens.Length - 1 ? next++ : next];

    public bool TryTake(string sign) => Next.Is(sign) && Take() is not null;

    /// <summary>Takes a sign, or fails with some advice.</summary>
    public void Expect(string sign, string advice = "")
    {
        if (!TryTake(sign))
        {
            throw Unexpected(sign == "" ? "'+' or the end" : $"'{sign}'", advice);
        }
    }

    public WickException Unexpected(string wanted, string advice = "") => Error(Next, Next switch
    {
        { Text: "`", IsName: false } => "this backtick is never closed.",
        { Text: "^", IsName: false } => "'^' is not supported. Write out the interactions, or put a power in a column.",
        { Text: "/", IsName: false } => "'/' nests only groups, as in (1 | a/b). Elsewhere write a + a:b.",
        { Text: "|" or "||", IsName: false } => "a random effect needs brackets of its own, as in (1 | g).",
        { IsName: true } when advice == "" =>
            $"expected {wanted}, but found {Prose.Quoted(Next.Text)}. A name with spaces goes between backticks.",
        _ => $"expected {wanted}{(Next.Is("") ? "" : $", but found {Prose.Quoted(Next.Text)}")}. {advice}".TrimEnd(),
    });

    public WickException Error(Token token, string problem) => new(
        $"`Formula`, at character {token.Start + 1} "
        + $"({(token.Start < text.Length ? Prose.Quoted(text[token.Start..]) : "the end")}): {problem}");

    // As in R, a name may hold dots, and may start with one unless a digit follows.
    [GeneratedRegex(@"`(?<name>[^`]+)`|(?<name>([\p{L}_]|\.(?=[\p{L}_.]))[\w.]*)|\.?\d[\w.]*|\|\||%\w+%|\S")]
    private static partial Regex Pattern();
}
