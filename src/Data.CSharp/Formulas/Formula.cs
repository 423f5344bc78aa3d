namespace Wick.Data.Formulas;

/// <summary>A sum of terms, each of which is the product of some columns.</summary>
/// <param name="Terms">The terms, in R's order: by their number of columns, and then as they were written.</param>
/// <param name="HasIntercept">Whether the constant is one of them.</param>
internal sealed record TermSum(Column[][] Terms, bool HasIntercept);

/// <summary>Independent random effects of some terms, for each combination of the levels of some columns.</summary>
internal sealed record RandomTerm(TermSum Effects, Column[] Group);

/// <summary>A column, or its log, that is added to the linear predictor as it is.</summary>
internal sealed record OffsetTerm(Column Column, bool IsLog);

/// <summary>A model formula, with its names found in a table.</summary>
/// <param name="Response">The column of y.</param>
/// <param name="Trials">The column of a binomial's trials or failures, if the response names one.</param>
/// <param name="Fixed">The terms that have coefficients.</param>
/// <param name="Random">The terms that have random effects.</param>
/// <param name="Offsets">The offsets.</param>
internal sealed record Formula(
    Column Response, Column? Trials, TermSum Fixed, RandomTerm[] Random, OffsetTerm[] Offsets)
{
    /// <summary>Whether <see cref="Trials"/> holds the failures.</summary>
    public bool CountsFailures { get; init; }

    /// <summary>Whether it has a '.', for all the columns that have no other role.</summary>
    public bool HasDot { get; init; }

    /// <summary>The columns that it takes away by themselves, as in '. - id'.</summary>
    public Column[] Removed { get; init; } = [];

    /// <summary>The columns whose values go into the design.</summary>
    public Column[] Variables =>
    [
        .. Random.Select(term => term.Effects).Prepend(Fixed).SelectMany(sum => sum.Terms).SelectMany(term => term)
            .Concat(Offsets.Select(offset => offset.Column)).Distinct(),
    ];

    /// <summary>The columns whose levels have random effects.</summary>
    public Column[] Groups => [.. Random.SelectMany(term => term.Group).Distinct()];
}
