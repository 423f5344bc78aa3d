using System.Text.RegularExpressions;
using Wick.Data.Cells;
using Wick.Data.Tables;
using Wick.Numeric;

namespace Wick.Data.Columns;

/// <summary>Which columns of a table are the target, the weights, the factor's parameters and the features.</summary>
/// <param name="Table">The table.</param>
/// <param name="Target">The column of y; null if the factor has no y, or if a table to predict lacks it.</param>
/// <param name="Weights">The column of frequencies, if there is one.</param>
/// <param name="Parameters">The columns of other parameters, by name.</param>
/// <param name="Features">The features, in order.</param>
internal sealed partial record ColumnRoles(
    Table Table, Column? Target, Column? Weights, Dictionary<string, Column> Parameters, Column[] Features)
{
    public const string Trials = "trials";

    /// <summary>The name under which precision weights travel with the parameters. No factor can have it.</summary>
    public const string Precision = "precision weights";

    /// <summary>Whether the column that gives the trials holds only the failures, to which y is added.</summary>
    public bool CountsFailures { get; init; }

    /// <summary>The columns besides the features. Nothing can stand in for one of their cells.</summary>
    public Column[] Outcomes => [.. new[] { Target, Weights }.OfType<Column>(), .. Parameters.Values];

    /// <summary>Whether a parameter of the factor comes from the table.</summary>
    public bool Gives(string parameter) => parameter == "y" || Parameters.ContainsKey(parameter);

    /// <summary>Assigns the columns of training data, given the factor's parameters that are not set.</summary>
    public static ColumnRoles ForTraining(
        Table table, string[] openParameters, ModelDescription description, Action<string> warn)
    {
        Column? target = description.Target is null ? null : table.Get(description.Target);
        Column? weights = description.Weights is null ? null : table.Get(description.Weights);
        Column[]? chosen = description.Features?.Select(table.Get).ToArray();
        Column[] categorical = [.. description.Categorical.Select(table.Get)];
        Dictionary<string, Column> parameters = ParameterColumns.Bound(table, openParameters, description);
        if (description.PrecisionWeights is { } precise)
        {
            parameters[Precision] = table.Get(precise);
        }

        Column[] kept = description.FeaturesMayGiveParameters ? [] : chosen ?? [];
        List<Column> free = [.. table.Columns
            .Except([.. description.Ignore.Select(table.Get), .. kept, .. parameters.Values])
            .Where(column => column != target && column != weights)];
        parameters = parameters.Concat(ParameterColumns.Named(
            table, openParameters, [.. free.Except(categorical)], target, description, warn)).ToDictionary();
        free.RemoveAll(parameters.ContainsValue);
        if (target is null && openParameters.Contains("y"))
        {
            target =
                free.LastOrDefault() ?? throw new WickException($"{table.Name} has no column left for the target.");
            free.Remove(target);
        }
        else if (target is not null && !openParameters.Contains("y"))
        {
            throw new WickException(
                "`Target` gives the factor's parameter y, but this factor has no y that is left to give.");
        }

        chosen = chosen?.Where(column => kept.Contains(column) || !parameters.ContainsValue(column)).ToArray()
            ?? WithoutIndices(free, [.. categorical, .. Counted(free, weights)], warn);
        var roles = new ColumnRoles(table, target, weights, parameters, chosen);
        roles.Check(categorical, needsFeature: description.Formula is null);
        roles.HintAtWeights(description, warn);
        return roles;
    }

    // In a table of frequencies a level may well come once. Only the first column is then taken for names.
    private static IEnumerable<Column> Counted(List<Column> columns, Column? weights) => columns.Skip(1)
        .Where(column => weights is not null && column.HoldsNames() && !column.IsHeadedAsIndex());

    private static Column[] WithoutIndices(List<Column> columns, Column[] categorical, Action<string> warn)
    {
        var features = new List<Column>();
        foreach (Column column in columns)
        {
            bool leads = features.Count == 0 && column != columns[^1];
            string subject = $"{column.Origin.Name}: {column}";
            if (categorical.Contains(column))
            {
                features.Add(column);
            }
            else if (NamesRows(column, leads, isFirst: column == columns[0], isOnly: columns is [_]))
            {
                warn($"{subject} names the rows, and is not used as a feature. `Features` overrides this.");
            }
            else
            {
                features.Add(column);
                string? sign = column.Count > 2 && (column.CountsRows() || (leads && column.HoldsSerialNumbers()))
                    ? "whole number"
                    : leads && column.Kind == ColumnKind.Dates && column.HoldsDistinctText() ? "date" : null;
                if (sign is not null)
                {
                    warn($"{subject} has a different {sign} in each row, and is used as a feature. "
                        + (columns is [_] ? "It is the only one, as a time would be."
                            : $"If it is an index, add `Ignore = {column.Number}`."));
                }
            }
        }

        return [.. features];
    }

    private static bool NamesRows(Column column, bool leads, bool isFirst, bool isOnly)
    {
        // R calls a column without a heading X, and writes it again behind new row names.
        bool isUnnamed = leads && column.Heading is null or "X"
            && (column.CountsRows() || (!isFirst && column.HoldsSerialNumbers()));

        // The index of a time series is its feature if it has no other.
        bool isTime = isOnly && column.Kind is ColumnKind.Dates or ColumnKind.Times;

        // Further right, cells that start with a digit are more likely numbers in an unknown spelling than names.
        return isUnnamed || (column.IsHeadedAsIndex() && !isTime) || (column.HoldsNames()
            && (isFirst || (column.Count > 2 && !column.Cells.Any(cell => char.IsAsciiDigit(cell[0])))));
    }

    private void Check(Column[] categorical, bool needsFeature)
    {
        string? problem = needsFeature && Features.Length == 0 ? $"{Table.Name} has no column left for the features."
            : Features.Contains(Target) ? $"The target, {Target}, cannot also be a feature."
            : Target is not null && Parameters.ContainsValue(Target)
                ? $"The target, {Target}, cannot also give a parameter."
            : Weights is not null && (Weights == Target || Features.Contains(Weights))
                ? $"The weights, {Weights}, cannot also be the target or a feature."
            : categorical.Except(Features).FirstOrDefault(column => column != Target) is { } unused
                ? $"`Categorical` names {unused}, which is not a feature."
            : null;
        if (problem is not null)
        {
            throw new WickException(problem);
        }
    }

    private void HintAtWeights(ModelDescription description, Action<string> warn)
    {
        // A count may well be the target, once the user has chosen a factor.
        Column? target = description is { Target: null, Factor: null } ? Target : null;
        Column?[] unchosen = [target, .. description.Features is null ? Features : []];
        foreach (Column column in Weights is null ? unchosen.OfType<Column>() : [])
        {
            if (FrequencyHeading().IsMatch(column.Heading ?? "") && Enumerable.Range(0, column.Count)
                .All(row => column.IsMissing(row) || (column.TryGetNumber(row, out double value) && value >= 0)))
            {
                warn($"{Table.Name}: {column} is used as {(column == Target ? "the target" : "a feature")}. "
                    + $"If it says how many times each row counts, give `Weights = {column.Name}`.");
            }
        }
    }

    [GeneratedRegex(
        "^(freq(uency|uencies)?|counts?|n|(case|sample|freq|f|p)?[ _.]?weights?|wgt)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex FrequencyHeading();
}
