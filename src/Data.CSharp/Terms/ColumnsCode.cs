using Wick.Data.Columns;
using Wick.Numeric.Fitting;
using Wick.Numeric.Terms;

namespace Wick.Data.Terms;

/// <summary>The columns that have coefficients.</summary>
internal sealed record ColumnsCode : TermCode
{
    public required IReadOnlyList<ColumnCode> Columns { get; init; }

    /// <summary>The prior sd of every raw coefficient; null for the default priors.</summary>
    public double? PriorSd { get; init; }

    /// <summary>The factor by which each default prior was widened; null if none was.</summary>
    public IReadOnlyList<double>? Widenings { get; init; }

    public override Term Create(TermSource source)
    {
        var term = new ColumnsTerm(
            RowsOf(source.Rows, source).Numbers, [.. Columns.Select(column => column.Name)], source.Counts,
            source.Units,
            PriorSd);
        return Widenings is null ? term : term.Widened(Widenings);
    }

    public override TermCode AsFitted(Term term) => this with { Widenings = ((ColumnsTerm)term).Widenings };

    public override TermRows RowsOf(FeatureRows rows, TermSource source) => new(ColumnCode.Evaluate(Columns, rows));

    public override bool Suits(CodedFeature[] features) => ColumnCode.Suit(Columns, features)
        && (Widenings is null
            || (Widenings.Count == Columns.Count && Widenings.All(factor => factor is >= 1 and < 1e30)));
}
