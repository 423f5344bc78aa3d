using Wick.Data.Columns;
using Wick.Numeric;
using Wick.Numeric.Fitting;
using Wick.Numeric.Terms;

namespace Wick.Data.Terms;

/// <summary>Random effects of some columns for each level of a group, which are correlated within a level.</summary>
internal sealed record GroupCode : TermCode
{
    /// <summary>The group's name, such as g or b:a.</summary>
    public required string Name { get; init; }

    /// <summary>The features whose levels, taken together, are its levels.</summary>
    public required IReadOnlyList<int> Group { get; init; }

    /// <summary>What the effects are multiplied by.</summary>
    public required IReadOnlyList<ColumnCode> Columns { get; init; }

    /// <summary>The sd of each column's effects; null to learn it.</summary>
    public required IReadOnlyList<double?> Sds { get; init; }

    /// <summary>Each effect's name: the group's, after that of the column and '|' if it is a slope.</summary>
    internal string[] Names => [.. Columns.Select(column => column.Parts.Count == 0 ? Name : $"{column.Name}|{Name}")];

    public override Term Create(TermSource source)
    {
        GroupLevels levels = source.LevelsOf(Group);
        return levels.Names.Length == 1 && Names.Where((_, a) => Sds[a] is null).FirstOrDefault() is { } single
            ? throw new WickException($"{single} has only one level, so its sd cannot be learned. "
                + $"Leave it out, or give `GroupSd[{single}] = VALUE`.")
            : new GroupTerm(
                Names, new TermRows(ColumnCode.Evaluate(Columns, source.Rows), levels.OfTraining), levels.Names.Length,
                [.. Sds], source.Units);
    }

    public override TermRows RowsOf(FeatureRows rows, TermSource source)
    {
        int[] levels = source.LevelsOf(Group).Find(rows, Name);
        return new TermRows(ColumnCode.Evaluate(Columns, rows), levels);
    }

    public override bool Suits(CodedFeature[] features) =>
        GroupLevels.Suit(Group, features) && Columns.Count > 0 && ColumnCode.Suit(Columns, features)
        && Sds.Count == Columns.Count && Sds.All(sd => sd is null or (>= 0 and < double.PositiveInfinity));

    public override IEnumerable<GroupEffects> Report(
        TermSource source, Term term, double[] values, Coefficient.Maker make)
    {
        string[] levels = source.LevelsOf(Group).Names;
        double[] sds = ((GroupTerm)term).Sds(values);
        return Names.Select((name, a) => new GroupEffects(
            name, sds[a], Sds[a] is null, [.. levels.Select((level, k) => make(level, a * levels.Length + k))]));
    }
}
