using System.Text.Json.Serialization;
using Wick.Data.Tables;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Columns;

/// <summary>The roles of the training data's columns, as data that finds them again in another table.</summary>
/// <param name="Source">The training table's name, for messages.</param>
/// <param name="Headings">
/// Every column's heading, which is null without a header. The rest are places in this list.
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
    private const string AbsentLevel = "(any new level)";

    /// <inheritdoc cref="ColumnRoles.CountsFailures"/>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool CountsFailures { get; init; }

    private bool HasHeader => Headings[0] is not null;

    /// <inheritdoc cref="ColumnRoles.Gives"/>
    public bool Gives(string parameter) => parameter == "y" || Parameters.ContainsKey(parameter);

    public static TableSchema Of(ColumnRoles roles)
    {
        var places = roles.Table.Columns.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        return new TableSchema(
            roles.Table.Name,
            [.. roles.Table.Columns.Select(column => column.Heading)],
            roles.Target is null ? null : places[roles.Target],
            roles.Weights is null ? null : places[roles.Weights],
            roles.Parameters.ToDictionary(entry => entry.Key, entry => places[entry.Value]),
            Array.ConvertAll(roles.Features, column => places[column]))
        {
            CountsFailures = roles.CountsFailures,
        };
    }

    /// <summary>Finds the columns in a table to predict: by name, or by place if either table has no header.</summary>
    public ColumnRoles Match(Table other, IReadOnlyList<FeatureCode> codes, Action<string> warn)
    {
        Func<int, Column?> find =
            HasHeader && other.HasHeader ? place => other.Find(Headings[place]!) : ByPlace(other, warn);
        Column Feature(int place, int k)
        {
            if (find(place) is { } found)
            {
                return found;
            }

            string lack = $"{other.Name} has no column '{NameAt(place)}'";
            if (codes[k].IsGroup)
            {
                warn($"{lack}, so the predictions are for the population: each row is of a new level.");
                return Column.FromWords(NameAt(place), Enumerable.Repeat(AbsentLevel, other.RowCount));
            }

            return other.IsSparse
                ? Column.FromNumbers(Headings[place]!, new double[other.RowCount])
                : throw new WickException(
                    $"{lack}, which is a feature in {(Source == other.Name ? "the training data" : Source)}.");
        }

        Column? target = Target is null ? null : find(Target.Value);
        target = target is null || Enumerable.Range(0, target.Count).All(target.IsMissing) ? null : target;

        // Failures alone do not tell the trials.
        var parameters = Parameters.Where(entry => find(entry.Value) is not null
                && !(CountsFailures && target is null && entry.Key == ColumnRoles.Trials))
            .ToDictionary(entry => entry.Key, entry => find(entry.Value)!);
        Column? weights = Weights is null ? null : find(Weights.Value);
        return new ColumnRoles(other, target, weights, parameters, [.. Features.Select(Feature)])
        {
            CountsFailures = CountsFailures,
        };
    }

    /// <summary>What messages call the column at a place.</summary>
    public string NameAt(int place) => Column.NameOf(Headings[place], place + 1);

    private Func<int, Column?> ByPlace(Table other, Action<string> warn)
    {
        int[] all = [.. Enumerable.Range(0, Headings.Count)];
        int[] used = [.. all.Intersect([Target ?? -1, Weights ?? -1, .. Features, .. Parameters.Values])];
        int[] Unlabelled(int[] layout) => [.. layout.Where(place => place != Target && place != Weights)];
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
