using Wick.Data.Formulas.Syntax;
using Wick.Data.Formulas.Values;
using Wick.Data.Text;

namespace Wick.Data.Formulas.Functions;

/// <summary>
/// Every function that a formula may call. A name is only ever looked up here, so no text runs as code.
/// </summary>
internal static class FunctionTable
{
    /// <summary>Lists give levels and knots, of which no model needs more.</summary>
    private const int LongestList = 10_000;

    private static readonly FormulaFunction Identity = new(["x"], call => call.Get("x"));

    private static readonly (string Name, FormulaFunction Function)[] Named =
    [
        ("I", Identity), .. Arithmetic.Functions, ("ifelse", Conditions.IfElse), .. Factors.Functions,
        .. Summaries.Functions, ("poly", Polynomials.Poly), ("ns", Splines.Natural), ("bs", Splines.Basic),
        ("c", new(null, Join)), (Survival.Name, Survival.Surv),
    ];

    private static readonly (string Name, FormulaFunction Function)[] Operators =
        [("(", Identity), (":", new(["from", "to"], Sequence)), .. Arithmetic.Operators, .. Conditions.Operators];

    /// <summary>The value of a name that R knows; null for any other.</summary>
    public static Value? Constant(string name) => name switch
    {
        "TRUE" or "T" => Value.Constant(1) with { Kind = ValueKind.Truths },
        "FALSE" or "F" => Value.Constant(0) with { Kind = ValueKind.Truths },
        "pi" => Value.Constant(Math.PI),
        _ => null,
    };

    /// <summary>
    /// The function of a call. The message on an unknown one lists some further names that are known.
    /// </summary>
    public static FormulaFunction Find(Call call, FormulaText text, params string[] further)
    {
        var all = call.IsOperator ? Operators : Named;
        if (Array.Find(all, entry => entry.Name == call.Function).Function is { } function)
        {
            return function;
        }

        string[] known = [.. all.Select(entry => entry.Name).Where(name => name != "(")];
        known = call.IsOperator ? known : [.. known, .. further];
        throw text.Error(
            call.Start,
            $"the {(call.IsOperator ? "operator" : "function")} {Prose.Quoted(call.Function)} is unknown."
            + $"{Spelling.Suggest(call.Function, known)} A formula knows {Prose.List(known, known.Length)}.");
    }

    private static Value Join(Invocation call)
    {
        List<Value> parts = [];
        int length = 0;
        foreach (Value part in call.Call.Arguments.Select(argument => call.Get(argument.Value)))
        {
            parts.Add(part.IsConstant && (length += part.Cells.Length) <= LongestList
                ? part
                : throw call.Error($"c joins up to {LongestList} constants, and no columns."));
        }

        return parts.Exists(part => part.Kind == ValueKind.Words)
            ? Value.Of(parts.SelectMany(part => part.Cells.Select((_, k) => part.Word(k))), isConstant: true)
            : Value.Constant([.. parts.SelectMany(part => part.Cells)]) with
            {
                Kind = parts.Count > 0 && parts.TrueForAll(part => part.Kind == ValueKind.Truths)
                    ? ValueKind.Truths
                    : ValueKind.Numbers,
            };
    }

    private static Value Sequence(Invocation call) =>
        call.Get("from") is { IsConstant: true, Kind: ValueKind.Numbers, Cells: [var from] }
        && call.Get("to") is { IsConstant: true, Kind: ValueKind.Numbers, Cells: [var to] }
        && Math.Abs(to - from) < LongestList
            ? Value.Constant([.. Enumerable.Range(0, (int)Math.Abs(to - from) + 1)
                .Select(k => from + k * Math.Sign(to - from))])
            : throw call.Error($"inside a function, ':' only lists up to {LongestList} numbers, as in 1:4.");
}
