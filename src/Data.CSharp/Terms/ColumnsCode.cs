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

    public override Term Create(TermSource source) => new ColumnsTerm(
        RowsOf(source.Rows, source).Numbers, [.. Columns.Select(column => column.Name)], source.Counts, source.Units,
        PriorSd);

    public override TermRows RowsOf(FeatureRows rows, TermSource source) => new(ColumnCode.Evaluate(Columns, rows));

    public override bool Suits(CodedFeature[] features) => ColumnCode.Suit(Columns, features);
}
