using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Formulas.Syntax;

/// <summary>The text of a formula, which words errors with their place.</summary>
internal sealed record FormulaText(string Text)
{
    public WickException Error(int place, string problem) => new(
        $"`Formula`, at character {place + 1} "
        + $"({(place < Text.Length ? Prose.Quoted(Text[place..]) : "the end")}): {problem}");
}
