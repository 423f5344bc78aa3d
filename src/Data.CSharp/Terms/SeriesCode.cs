using Wick.Data.Cells;
using Wick.Data.Columns;
using Wick.Data.Formulas;
using Wick.Data.Text;
using Wick.Numeric;
using Wick.Numeric.Dense;
using Wick.Numeric.Fitting;
using Wick.Numeric.Terms;

namespace Wick.Data.Terms;

/// <summary>ar1(t | g): an autoregression in time for each level of a group, or one for all the rows.</summary>
internal sealed record SeriesCode : TermCode
{
    public static TermKind Kind { get; } = new(new TermForm("ar1", "ar1(time | subject)") { TakesGroup = true }, Of);

    /// <summary>Such as ar1(t|g).</summary>
    public required string Name { get; init; }

    /// <summary>The feature that gives the time.</summary>
    public required int Time { get; init; }

    /// <summary>The features whose levels, taken together, each have a series; none for a single series.</summary>
    public required IReadOnlyList<int> Group { get; init; }

    public override Term Create(TermSource source)
    {
        GroupLevels? levels = Group.Count > 0 ? source.LevelsOf(Group) : null;
        return new SeriesTerm(Name, Read(source.Rows, levels?.OfTraining), levels?.Names.Length ?? 1, source.Units);
    }

    public override TermRows RowsOf(FeatureRows rows, TermSource source)
    {
        TermRows own = Read(rows, Group.Count > 0 ? source.LevelsOf(Group).Find(rows, Name) : null);
        var fitted = (SeriesTerm)Create(source);
        for (int i = 0; i < own.Count; i++)
        {
            if (!fitted.Admits(own.Levels![i], own.Numbers[i, 0]))
            {
                throw new WickException($"{rows.Place(Time, i)}: {Name} was fitted on whole steps of time, "
                    + "and this time lies between two of them.");
            }
        }

        return own;
    }

    public override bool Suits(CodedFeature[] features) => Name is not null
        && features.ElementAtOrDefault(Time)?.Code is { Kind: not ColumnKind.Levels }
        && Group is not null && (Group.Count == 0 || GroupLevels.Suit(Group, features));

    public override IEnumerable<GroupEffects> Report(
        TermSource source, Term term, double[] values, Coefficient.Maker make)
    {
        CodedFeature time = source.Rows.Features[Time];
        string Label((int Level, double Time) weight) =>
            (Group.Count > 0 ? $"{source.LevelsOf(Group).Names[weight.Level]}:" : "")
            + (time.IsMoment ? time.Code.ShowMoment(weight.Time) : NumberText.Exact(weight.Time));
        Coefficient[] effects = [.. ((SeriesTerm)term).Weights.Select((weight, j) => make(Label(weight), j))];
        var parameters = new Dictionary<string, double> { ["rho"] = values[1] }.AsReadOnly();
        return [new GroupEffects(Name, values[0], isLearned: true, effects) { Parameters = parameters }];
    }

    private static IEnumerable<TermCode> Of(TermCall call, FormulaDesign design)
    {
        var (time, group) = (design.NumbersOf(call, call.Inputs[0]), design.Frame.GroupOf(call.Group));
        string name = $"ar1({design.NameOf([time])}{(group.Length > 0 ? "|" : "")}{design.NameOf(group)})";
        return [new SeriesCode { Name = name, Time = time, Group = group }];
    }

    private TermRows Read(FeatureRows rows, int[]? levels)
    {
        double[] times = rows.Features[Time].Values;
        return Array.FindIndex(times, time => !double.IsFinite(time)) is >= 0 and int missing
            ? throw new WickException(
                $"{rows.Place(Time, missing)}: a time is missing, and cannot be imputed. Give `Missing = drop`.")
            : new TermRows(
                new Block<double>(times, 0, times.Length, 1, 1, times.Length), levels ?? new int[times.Length]);
    }
}

internal sealed partial record TermKind
{
    internal static TermKind Series => SeriesCode.Kind;
}
