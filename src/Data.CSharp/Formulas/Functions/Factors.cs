using Wick.Data.Formulas.Values;
using Wick.Data.Tables;
using Wick.Data.Text;

namespace Wick.Data.Formulas.Functions;

/// <summary>Functions that make levels, and put them in order.</summary>
internal static class Factors
{
    public static IEnumerable<(string Name, FormulaFunction Function)> Functions =>
    [
        ("factor", new(["x", "levels", "labels"], Factor)),
        ("as.factor", new(["x"], Factor)),
        ("relevel", new(["x", "ref"], Relevel)),
    ];

    public static Value Sorted(Value words) => words.WithLevels(Levels.Sorted(words.Levels));

    private static Value Factor(Invocation call)
    {
        Value words = call.Get("x").AsWords();
        Value? labels = call.Constant("labels");
        Value? given = call.Constant("levels") ?? (labels is null ? null : call.Keep("levels", Seen(call, words)));
        if (given is null)
        {
            return words;
        }

        string[] levels = [.. given.Cells.Select((_, k) => given.Word(k)!)];
        if (levels.Length == 0 || levels.Distinct().Count() < levels.Length || words.IsConstant)
        {
            throw call.Error("factor takes a column, and levels that each come once.");
        }

        Value placed = words.WithLevels(levels);
        double Refuse(int row) => call.Refuse(row, $"{Prose.Quoted(words.Word(row)!)} is none of the levels "
            + $"{Prose.List(levels.Select(Prose.Quoted))} of {Evaluation.Brief(call.Argument("x"))}.");

        // Levels with the same label become one.
        Value names = labels is null ? Value.Of(levels, isConstant: true)
            : labels.Cells.Length == levels.Length ? Value.Of(levels.Select((_, k) => labels.Word(k)), isConstant: true)
            : throw call.Error($"factor needs a label for each of its {levels.Length} levels.");
        return new Value(
            ValueKind.Words,
            [.. placed.Cells.Select((cell, row) => cell < 0 ? Refuse(row) : cell >= 0 ? names[(int)cell] : cell)])
        {
            Levels = names.Levels,
        };
    }

    /// <summary>As in R, a number names the reference by its place among the levels.</summary>
    private static Value Relevel(Invocation call)
    {
        Value words = call.Get("x").AsWords();
        Value given = call.Constant("ref") is { Cells.Length: 1 } one && !words.IsConstant
            ? one
            : throw call.Error("relevel takes a column and one level, as in relevel(arm, ref = \"placebo\").");
        string reference = given.Word(0)!;
        if (call.IsTraining)
        {
            IReadOnlyList<string> seen = Seen(call, words).Levels;
            string listed = Prose.List(seen.Select(Prose.Quoted), most: 12);
            reference = given.Kind != ValueKind.Numbers ? reference
                : double.IsInteger(given[0]) && given[0] >= 1 && given[0] <= seen.Count ? seen[(int)given[0] - 1]
                : throw call.Error($"a number as ref is a place among {listed}. A name goes in quotation marks.");
            call.Keep("ref", seen.Contains(reference) ? Value.Of([reference], isConstant: true) : throw call.Error(
                $"{Prose.Quoted(reference)} is none of the levels {listed}.{Spelling.Suggest(reference, seen)}"));
        }

        return words.WithLevels([.. words.Levels.Prepend(reference).Distinct()]);
    }

    private static Value Seen(Invocation call, Value words) => words.IsConstant
        ? throw call.Error($"{call.Call.Function} takes a column.")
        : Value.Of(call.Learn(words).Values.Select(place => words.Levels[(int)place]), isConstant: true);
}
