using System.Text.Json.Serialization;
using Wick.Data.Formulas;
using Wick.Data.Tables;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Columns;

/// <summary>The roles of the training data's columns, as data that finds them again in another table.</summary>
/// <param name="Source">The training table's name, for messages.</param>
/// <param name="Headings">
/// Every column's heading, which is null without a header. The rest are places in this list, which the columns of
/// <see cref="Computed"/> continue.
/// </param>
/// <param name="Target">The column of y.</param>
/// <param name="Weights">The column of frequencies.</param>
/// <param name="Parameters">The columns of the factor's other parameters.</param>
/// <param name="Features">The features, in order.</param>
internal sealed record TableSchema(
    string Source,
    IReadOnlyList<string?> Headings,
    int? Target,
    int? Weights,
    IReadOnlyDictionary<string, int> Parameters,
    IReadOnlyList<int> Features)
{
    /// <summary>The label of every row in a group's column that a table to predict lacks.</summary>
    public const string AbsentLevel = "(any new level)";

    /// <inheritdoc cref="ColumnRoles.CountsFailures"/>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool CountsFailures { get; init; }

    /// <summary>The variables that a formula works out from the table's columns; null if there are none.</summary>
    public IReadOnlyList<ComputedVariable>? Computed { get; init; }

    /// <summary>The number of places, the computed ones included.</summary>
    internal int Width => Headings.Count + (Computed ?? []).Sum(variable => variable.Headings.Count);

    private bool HasHeader => Headings[0] is not null;

    /// <inheritdoc cref="ColumnRoles.Gives"/>
    public bool Gives(string parameter) => parameter == "y" || Parameters.ContainsKey(parameter);

    public static TableSchema Of(ColumnRoles roles)
    {
        var places = roles.Table.Columns.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        List<ComputedVariable> computed = [];
        int next = places.Count;
        foreach (var parts in roles.Features.Concat(roles.Outcomes).Where(column => column.Source is ComputedCells)
            .Distinct().GroupBy(column => ((ComputedCells)column.Source).Recipe!))
        {
            // A variable's columns are all used, and in order.
            computed.Add(parts.Key);
            parts.ToList().ForEach(column => places[column] = next++);
        }

        return new TableSchema(
            roles.Table.Name,
            [.. roles.Table.Columns.Select(column => column.Heading)],
            roles.Target is null ? null : places[roles.Target],
            roles.Weights is null ? null : places[roles.Weights],
            roles.Parameters.ToDictionary(entry => entry.Key, entry => places[entry.Value]),
            Array.ConvertAll(roles.Features, column => places[column]))
        {
            CountsFailures = roles.CountsFailures,
            Computed = computed.Count > 0 ? computed : null,
        };
    }

    /// <summary>Finds the columns in a table to predict: by name, or by place if either table has no header.</summary>
    public ColumnRoles Match(Reading reading, IReadOnlyList<FeatureCode> codes, bool ignoresGroups = false)
    {
        var (other, _, warn) = reading;
        Func<int, Column?> own =
            HasHeader && other.HasHeader ? place => other.Find(Headings[place]!) : ByPlace(other, warn);
        Dictionary<ComputedVariable, Column[]> computed = [];
        Column? Find(int place, Func<int, Column?> source)
        {
            if (PartAt(place) is not var (variable, part))
            {
                return source(place);
            }

            Column?[] sources = [.. variable.Reads.Select(read => source(read.Place))];
            return sources.Contains(null) ? null
                : (computed.GetValueOrDefault(variable)
                    ?? (computed[variable] = variable.Apply(sources!, reading)))[part];
        }

        Column? Zeros(int place) =>
            other.IsSparse ? Column.FromNumbers(NameAt(place), new double[other.RowCount]) : null;
        Column Feature(int place, int k)
        {
            if (Find(place, own) is { } found)
            {
                return found;
            }

            string lack = $"{other.Name} has no column '{NameAt(SourcesOf(place).First(read => own(read) is null))}'";
            if (codes[k].IsGroup)
            {
                if (!ignoresGroups)
                {
                    warn($"{lack}, so the predictions are for the population: each row is of a new level.");
                }

                return Column.FromWords(NameAt(place), Enumerable.Repeat(AbsentLevel, other.RowCount));
            }

            return Find(place, read => own(read) ?? Zeros(read)) ?? throw new WickException(
                $"{lack}, which is a feature in {(Source == other.Name ? "the training data" : Source)}.");
        }

        Column? target = Target is null ? null : Find(Target.Value, own);
        target = target is null || Enumerable.Range(0, target.Count).All(target.IsMissing) ? null : target;

        // Failures alone do not tell the trials.
        var parameters = Parameters.Where(entry => Find(entry.Value, own) is not null
                && !(target is null
                    && (IsOfResponse(entry.Key) || (CountsFailures && entry.Key == ColumnRoles.Trials))))
            .ToDictionary(entry => entry.Key, entry => Find(entry.Value, own)!);
        Column? weights = Weights is null ? null : own(Weights.Value);
        return new ColumnRoles(other, target, weights, parameters, [.. Features.Select(Feature)])
        {
            CountsFailures = CountsFailures,
        };
    }

    /// <summary>What messages call the column at a place.</summary>
    public string NameAt(int place) =>
        Column.NameOf(PartAt(place) is var (variable, part) ? variable.Headings[part] : Headings[place], place + 1);

    /// <summary>The table's own columns that give the one at a place.</summary>
    public IEnumerable<int> SourcesOf(int place) => PartAt(place)?.Variable.Reads.Select(read => read.Place) ?? [place];

    /// <summary>Whether a parameter is part of what was observed, as a survival time's event is.</summary>
    public bool IsOfResponse(string parameter) =>
        PartAt(Parameters[parameter]) is var (variable, _) && variable == PartAt(Target ?? 0)?.Variable;

    private (ComputedVariable Variable, int Part)? PartAt(int place)
    {
        int part = place - Headings.Count;
        foreach (ComputedVariable variable in part < 0 ? [] : Computed!)
        {
            if (part < variable.Headings.Count)
            {
                return (variable, part);
            }

            part -= variable.Headings.Count;
        }

        return null;
    }

    private Func<int, Column?> ByPlace(Table other, Action<string> warn)
    {
        int[] all = [.. Enumerable.Range(0, Headings.Count)];
        int[] inputs = [.. Features
            .Concat(Parameters.Where(entry => !IsOfResponse(entry.Key)).Select(entry => entry.Value))
            .SelectMany(SourcesOf)];
        int[] labels = [.. new[] { Target, Weights }.OfType<int>().SelectMany(SourcesOf).Except(inputs)];
        int[] used = [.. all.Intersect([.. labels, .. inputs])];
        int[] Unlabelled(int[] layout) => [.. layout.Except(labels)];
        Column[] theirs = [.. other.Columns.Where(column => !column.IsHeadedAsIndex())];
        int[][] layouts = [used, Unlabelled(used), all, Unlabelled(all)];
        int[][] fitting = [.. layouts.Where(layout => layout.Length == theirs.Length)];

        // An index and no target is as wide as a target and no index, so the first column must decide.
        bool StartsAlike(int[] layout) => used.Contains(layout[0]) != theirs[0].CountsRows();
        int[] match = fitting.FirstOrDefault(StartsAlike) ?? fitting.FirstOrDefault()
            ?? throw new WickException($"{other.Name} has {Prose.Count(theirs.Length, "column")}, but {Source} has "
                + $"{Prose.Count(Features.Count, "feature")}. "
                + "Give both files a header, so that columns are matched by name.");
        if (HasHeader || other.HasHeader || used.Length < all.Length)
        {
            warn($"{other.Name}: without a header in both files, columns are matched by their places.");
        }

        return place => theirs.ElementAtOrDefault(Array.IndexOf(match, place));
    }
}
