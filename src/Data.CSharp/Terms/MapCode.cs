using Wick.Data.Columns;
using Wick.Data.Formulas;
using Wick.Data.Tables;
using Wick.Data.Text;
using Wick.Numeric;
using Wick.Numeric.Dense;
using Wick.Numeric.Fitting;
using Wick.Numeric.Terms;

namespace Wick.Data.Terms;

/// <summary>bym2(area): effects of the areas of a map, which are partly shared between neighbours.</summary>
internal sealed record MapCode : TermCode
{
    public static TermKind Kind { get; } = new(new TermForm("bym2", "bym2(area)") { InputIsGroup = true }, Of);

    /// <summary>Such as bym2(area).</summary>
    public required string Name { get; init; }

    /// <summary>The feature whose levels are areas.</summary>
    public required int Feature { get; init; }

    /// <summary>Every area of the graph, in order, whether or not it has rows.</summary>
    public required IReadOnlyList<string> Areas { get; init; }

    /// <summary>
    /// Each pair of neighbours, once, as places among the areas: the earlier here and the later in To.
    /// </summary>
    public required IReadOnlyList<int> From { get; init; }

    public required IReadOnlyList<int> To { get; init; }

    /// <summary>Refuses a graph that no term of a formula uses.</summary>
    public static void CheckGraphs(Formula formula, ModelDescription description)
    {
        TermCall[] maps = Array.FindAll(formula.Calls, call => call.Form == Kind.Form);
        if (description.Graph?.Keys.FirstOrDefault(key => !maps.Any(call => Names(key, call))) is { } unused)
        {
            throw new WickException($"`Graph` names {Prose.Quoted(unused)}, but the formula has no bym2({unused}).");
        }
    }

    public override Term Create(TermSource source) =>
        new MapTerm(Name, RowsOf(source.Rows, source), Areas.Count, [.. From.Zip(To)], source.Units);

    public override TermRows RowsOf(FeatureRows rows, TermSource source)
    {
        var places = Areas.Index().ToDictionary(area => area.Item, area => area.Index);
        var (code, values) = rows.Features[Feature];
        int PlaceOf(double level, int i)
        {
            string? area = double.IsNaN(level) ? null : level >= 0 ? code.Levels[(int)level] : rows.Label(Feature, i);
            string Lack() => area is null
                ? "an area is missing, and cannot be imputed. Give `Missing = drop`."
                : $"the graph of {Name} lacks the area {Prose.Quoted(area)}.{Spelling.Suggest(area, Areas)} "
                    + "If it is an island, give it a row there with an empty 'to'.";
            return area is not null && places.TryGetValue(area, out int place) ? place
                : area == TableSchema.AbsentLevel && level < 0 ? -1
                : throw new WickException($"{rows.Place(Feature, i)}: {Lack()}");
        }

        return new TermRows(Block<double>.Create(rows.Count, 0), [.. values.Select(PlaceOf)]);
    }

    public override bool Suits(CodedFeature[] features) => this is { Name: not null, Areas: { }, From: { }, To: { } }
        && GroupLevels.Suit([Feature], features) && Areas.OfType<string>().Distinct().Count() == Areas.Count
        && From.Count == To.Count && From.Zip(To).All(pair => 0 <= pair.First && pair.First < pair.Second)
        && To.All(area => area < Areas.Count);

    public override IEnumerable<GroupEffects> Report(
        TermSource source, Term term, double[] values, Coefficient.Maker make) =>
    [
        new GroupEffects(Name, values[0], isLearned: true, [.. Areas.Select(make.Invoke)])
        {
            Parameters = new Dictionary<string, double> { ["mixing"] = values[1] }.AsReadOnly(),
        },
    ];

    private static bool Names(string key, TermCall call) => call.Group is [var area]
        && (key == $"{area}" || area.Reads.Any(column => column.Name == key || key == $"{column.Number}"));

    private static IEnumerable<TermCode> Of(TermCall call, FormulaDesign design)
    {
        int feature = design.Frame.GroupOf(call.Group) is [var only]
            ? only
            : throw call.Error("a map's areas are one column.");
        string column = design.NameOf([feature]);
        var (key, path) = design.Description.Graph?.FirstOrDefault(graph => Names(graph.Key, call)) ?? default;
        Table graph = key is null
            ? throw call.Error($"bym2 needs each area's neighbours. Give `Graph[{column}] = FILE`.")
            : design.Description.GraphTables?.GetValueOrDefault(key) ?? Table.Read(path);
        Levels Side(string heading) =>
            Levels.Of(graph.Get(heading), mayBeCodes: true, known: design.Features[feature].Code.Levels);
        var (from, to) = (Side("from"), Side("to"));
        string[] areas = Levels.Sorted(from.Names.Union(to.Names));
        var places = areas.Index().ToDictionary(area => area.Item, area => area.Index);

        // A border may be listed from either side or both. An area beside nothing, or beside itself, is only declared.
        (int First, int Second)[] borders = [.. from.Codes.Zip(to.Codes)
            .Where(row => row is { First: >= 0, Second: >= 0 })
            .Select(row => (A: places[from.Names[row.First]], B: places[to.Names[row.Second]]))
            .Where(row => row.A != row.B).Select(row => (Math.Min(row.A, row.B), Math.Max(row.A, row.B)))
            .Distinct().Order()];
        return borders.Length == 0
            ? throw new WickException($"{graph.Name} has no pair of neighbours. Without any, write (1 | {column}).")
            :
            [
                new MapCode
                {
                    Name = $"bym2({column})",
                    Feature = feature,
                    Areas = areas,
                    From = Array.ConvertAll(borders, border => border.First),
                    To = Array.ConvertAll(borders, border => border.Second),
                },
            ];
    }
}

internal sealed partial record TermKind
{
    internal static TermKind Map => MapCode.Kind;
}
