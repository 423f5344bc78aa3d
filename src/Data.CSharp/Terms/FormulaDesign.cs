using System.Reflection;
using Wick.Data.Cells;
using Wick.Data.Columns;
using Wick.Data.Formulas;
using Wick.Numeric;

namespace Wick.Data.Terms;

/// <summary>A kind of term that has a name in formulas.</summary>
/// <param name="Form">How it is written.</param>
/// <param name="Code">The terms that one call of it stands for.</param>
internal sealed partial record TermKind(TermForm Form, Func<TermCall, FormulaDesign, IEnumerable<TermCode>> Code)
{
    /// <summary>Every kind that a term's file declares as a static property of this record.</summary>
    public static IReadOnlyList<TermKind> All => field ??=
    [
        .. typeof(TermKind).GetProperties(BindingFlags.Static | BindingFlags.NonPublic)
            .Select(property => property.GetValue(null)).OfType<TermKind>()
            .OrderBy(kind => kind.Form.Name, StringComparer.Ordinal),
    ];
}

/// <summary>Turns a formula into terms of its coded features.</summary>
/// <param name="Frame">The formula and the places of its variables.</param>
/// <param name="Features">The features in the training rows.</param>
/// <param name="Description">What was asked for.</param>
internal sealed record FormulaDesign(ModelFrame Frame, CodedFeature[] Features, ModelDescription Description)
{
    /// <summary>The shared weights are a dense matrix, and the design has an entry for each in every row.</summary>
    private const int MostColumns = 5000;

    /// <summary>So many effects of a level already have 435 correlations.</summary>
    private const int MostCorrelated = 30;

    public DesignCode Code()
    {
        Formula formula = Frame.Formula;
        MapCode.CheckGraphs(formula, Description);
        var design = new DesignCode
        {
            Formula = $"{formula}",
            Terms =
            [
                new ColumnsCode { Columns = Columns(formula.Fixed), PriorSd = Description.PriorSd },
                .. formula.Calls.SelectMany(
                    call => TermKind.All.First(kind => kind.Form == call.Form).Code(call, this)),
                .. GroupsOf(formula),
            ],
            Offsets = [.. formula.Offsets.Select(offset => new OffsetCode(OffsetPlace(offset), IsLog: false))],
        };
        if (formula.Second is not { } second)
        {
            return design;
        }

        string name = SecondFormula.ParameterOf(Description)!;
        return design with
        {
            Second = new SecondCode(name, $"{name}{$"{second}"[$"{second.Response}".Length..]}", design.Terms.Count),
            Terms =
            [
                .. design.Terms,
                new ColumnsCode
                {
                    Columns = [.. Columns(second.Fixed).Select(own => own with { Name = $"{name}:{own.Name}" })],
                    PriorSd = Description.PriorSd,
                },
                .. GroupsOf(second).Select(group => group with { Name = $"{name}:{group.Name}" }),
            ],
        };
    }

    /// <summary>What some features are called together, such as b:a.</summary>
    public string NameOf(IEnumerable<int> places) =>
        string.Join(':', places.Select(place => Features[place].Code.Name));

    /// <summary>The feature of a call's variable, which must be one column of numbers, dates or times.</summary>
    public int NumbersOf(TermCall call, Variable variable) =>
        Frame.PlacesOf(variable) is [var place] && Features[place].Code.Kind != ColumnKind.Levels
            ? place
            : throw call.Error($"{call.Form.Name} needs one column of numbers or dates, which {variable} is not.");

    /// <summary>
    /// R's coding. A variable's first level is left out of a term if the rest of that term is in an earlier one, or is
    /// nothing. Without an intercept, the first variable with levels keeps them all.
    /// </summary>
    public List<ColumnCode> Columns(TermSum sum)
    {
        List<ColumnCode> all = sum.HasIntercept ? [new(DesignCode.Intercept, [])] : [];
        bool spansConstant = sum.HasIntercept;
        foreach (var (t, term) in sum.Terms.Index())
        {
            List<ColumnCode> columns = [new("", [])];
            foreach (Variable variable in term)
            {
                int[] places = Frame.PlacesOf(variable);
                FeatureCode code = Features[places[0]].Code;
                (string Name, ColumnPart Part)[] choices =
                    [.. places.Select(place => (Features[place].Code.Name, new ColumnPart(place)))];
                if (code.Kind == ColumnKind.Levels)
                {
                    bool isContrast = spansConstant && (term.Length == 1 || sum.Terms.Take(t)
                        .Any(earlier => term.All(other => other == variable || earlier.Contains(other))));
                    choices = [.. code.Levels.Select((level, k) => (code.Name + level, new ColumnPart(places[0], k)))
                        .Skip(isContrast ? 1 : 0)];
                    spansConstant = true;
                }

                if (all.Count + (long)columns.Count * choices.Length > MostColumns)
                {
                    throw new WickException($"With {code.Name}, the formula has more than {MostColumns} coefficients."
                        + (code.Kind != ColumnKind.Levels ? ""
                            : $" Many levels are better as a random effect, such as (1 | {code.Name})."));
                }

                // The earlier variable's columns run fastest.
                columns = [.. choices.SelectMany(_ => columns, (choice, column) => new ColumnCode(
                    column.Parts.Count == 0 ? choice.Name : $"{column.Name}:{choice.Name}",
                    [.. column.Parts, choice.Part]))];
            }

            all.AddRange(columns);
        }

        return all;
    }

    /// <summary>As with any term, writing one twice changes nothing.</summary>
    private IEnumerable<GroupCode> GroupsOf(Formula formula) => formula.Random.SelectMany(Effects).DistinctBy(effect =>
        (string.Join('+', effect.Columns.Select(column => column.Name)), string.Join(':', effect.Group.Order())));

    private IEnumerable<GroupCode> Effects(RandomTerm term)
    {
        int[] group = Frame.GroupOf(term.Group);
        List<ColumnCode> columns = Columns(term.Effects);
        if (term.IsCorrelated && columns.Count > MostCorrelated)
        {
            throw new WickException($"{term} has {columns.Count} correlated effects, and at most {MostCorrelated} can "
                + "be learned. Write || for independent ones, or nest the groups, as in (1 | g/level).");
        }

        return columns.Chunk(term.IsCorrelated ? MostCorrelated : 1).Select(
            block => new GroupCode
            {
                Name = NameOf(group),
                Group = group,
                Columns = block,
                Sds = new double?[block.Length],
            });
    }

    private int OffsetPlace(Variable offset) =>
        Frame.PlacesOf(offset)[0] is var place && Features[place].Code.Kind == ColumnKind.Numbers
            ? place
            : throw new WickException($"An offset needs numbers, which {Frame.Roles.Features[place]} does not hold.");
}
