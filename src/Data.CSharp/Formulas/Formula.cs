using Wick.Data.Formulas.Functions;
using Wick.Data.Formulas.Syntax;

namespace Wick.Data.Formulas;

/// <summary>A sum of terms, each of which is the product of some variables.</summary>
/// <param name="Terms">The terms, in R's order: by their number of variables, and then as they were written.</param>
/// <param name="HasIntercept">Whether the constant is one of them.</param>
internal sealed record TermSum(Variable[][] Terms, bool HasIntercept)
{
    public int Count => Terms.Length + (HasIntercept ? 1 : 0);

    public override string ToString() => string.Join(
        " + ",
        Terms.Select(term => string.Join(':', term.AsEnumerable()))
            .Prepend(!HasIntercept ? "0" : Terms.Length == 0 ? "1" : null).OfType<string>());
}

/// <summary>Random effects of some terms, for each combination of the levels of some variables.</summary>
/// <param name="Effects">The terms.</param>
/// <param name="Group">The variables.</param>
/// <param name="IsCorrelated">Whether it is written with | rather than ||.</param>
internal sealed record RandomTerm(TermSum Effects, Variable[] Group, bool IsCorrelated)
{
    public override string ToString() =>
        $"({Effects} {(IsCorrelated ? "|" : "||")} {string.Join(':', Group.AsEnumerable())})";
}

/// <summary>The left side of a formula.</summary>
/// <param name="Y">The variable that gives y, and if it is a survival time, further parameters.</param>
/// <param name="Trials">A binomial's trials or failures, if the response gives them.</param>
/// <param name="CountsFailures">Whether they are the failures.</param>
internal sealed record FormulaResponse(Variable Y, Variable? Trials = null, bool CountsFailures = false)
{
    public bool IsSurvival => Y.Expression is Call { Function: Survival.Name };

    /// <summary>The factor that such a response stands for, unless another is named.</summary>
    public string? DefaultFactor => Trials is not null ? "binomial" : IsSurvival ? Survival.DefaultFactor : null;

    public Column[] Reads => [.. Y.Reads.Union(Trials?.Reads ?? [])];

    public override string ToString() =>
        Trials is null ? $"{Y}" : $"cbind({Y}, {Trials}{(CountsFailures ? "" : $" - {Y}")})";
}

/// <summary>A model formula, with its names found in a table.</summary>
/// <param name="Response">The left side.</param>
/// <param name="Fixed">The terms that have coefficients.</param>
internal sealed record Formula(FormulaResponse Response, TermSum Fixed)
{
    public RandomTerm[] Random { get; init; } = [];

    /// <summary>The terms that have a name of their own, such as smooths.</summary>
    public TermCall[] Calls { get; init; } = [];

    /// <summary>What is added to the linear predictor as it is.</summary>
    public Variable[] Offsets { get; init; } = [];

    /// <summary>Whether it has a '.', for all the columns that have no other role.</summary>
    public bool HasDot { get; init; }

    /// <summary>The columns that it takes away by themselves, as in '. - id'.</summary>
    public Column[] Removed { get; init; } = [];

    /// <summary>The terms of a second predictor, whose variables count as this formula's too.</summary>
    public Formula? Second { get; init; }

    /// <summary>What R would accept, but is likely a slip.</summary>
    public string[] Warnings { get; init; } = [];

    /// <summary>The variables whose values go into the design.</summary>
    public Variable[] Variables =>
    [
        .. Random.Select(term => term.Effects).Prepend(Fixed).SelectMany(sum => sum.Terms).SelectMany(term => term)
            .Concat(Offsets).Concat(Calls.SelectMany(call => call.Variables))
            .Concat(Second?.Variables ?? []).Distinct(),
    ];

    /// <summary>The variables whose levels have effects, so that a new level is no error.</summary>
    public Variable[] Groups =>
        [.. Random.SelectMany(term => term.Group).Union(Calls.SelectMany(call => call.Group))
            .Union(Second?.Groups ?? [])];

    /// <summary>The formula with its terms multiplied out.</summary>
    public override string ToString() => $"{Response} ~ "
        + string.Join<object>(" + ", [Fixed, .. Offsets.Select(offset => $"offset({offset})"), .. Calls, .. Random]);
}
