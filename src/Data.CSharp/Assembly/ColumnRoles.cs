using Wick.Data.Tables;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Assembly;

/// <summary>Which columns of a table are the target, the factor's parameters and the features.</summary>
/// <param name="Table">The table.</param>
/// <param name="Target">The column of y; null if the factor has no y, or if a table to predict lacks it.</param>
/// <param name="Parameters">The columns of other parameters, by name.</param>
/// <param name="Features">The inputs of the kernel, in order.</param>
internal sealed record ColumnRoles(DataTable Table, Column? Target, Dictionary<string, Column> Parameters, Column[] Features)
{
    /// <summary>Assigns the columns of training data, given the factor's parameters that <c>--set</c> leaves open.</summary>
    public static ColumnRoles ForTraining(DataTable table, string[] openParameters, GpRequest request)
    {
        Column? target = request.Target is null ? null : table.Get(request.Target);
        Column[]? chosen = request.Features?.Select(table.Get).ToArray();
        List<Column> free =
            [.. table.Columns.Except(request.Ignored.Select(table.Get)).Except(chosen ?? []).Where(column => column != target)];
        var parameters = new Dictionary<string, Column>();
        foreach (string name in openParameters.Where(name => name != "y"))
        {
            if (table.Find(name) is { } column && column.Heading == name && free.Contains(column))
            {
                parameters[name] = column;
                free.Remove(column);
            }
            else if (table.Find(name) is { } similar && free.Contains(similar))
            {
                table.File.Warn($"{table.File.Name}: {similar} does not give the parameter {name}, whose letter case differs.");
            }
        }

        if (target is null && openParameters.Contains("y"))
        {
            target = free.LastOrDefault() ?? throw new WickException($"{table.File.Name} has no column left for the target.");
            free.Remove(target);
        }
        else if (target is not null && !openParameters.Contains("y"))
        {
            throw new WickException("--target gives the factor's parameter y, but this factor has no y that is left to give.");
        }

        Column[] features = chosen ?? WithoutIndices(free, table);
        return features.Length == 0 ? throw new WickException($"{table.File.Name} has no column left for the features.")
            : features.Contains(target) ? throw new WickException($"The target, {target}, cannot also be a feature.")
            : new ColumnRoles(table, target, parameters, features);
    }

    /// <summary>Finds the same columns in a table to predict: by name, or by place if either table has no header.</summary>
    public ColumnRoles MatchIn(DataTable other)
    {
        Func<Column, Column?> find = Table.HasHeader && other.HasHeader ? column => other.Find(column.Heading!) : ByPlace(other);
        Column? target = Target is null ? null : find(Target);
        return new ColumnRoles(
            other,
            target is null || target.Cells.All(CellGrid.IsMissing) ? null : target,
            Parameters.Where(entry => find(entry.Value) is not null)
                .ToDictionary(entry => entry.Key, entry => find(entry.Value)!),
            Array.ConvertAll(Features, feature => find(feature) ?? throw new WickException(
                $"{other.File.Name} has no column '{feature.Name}', which is a feature in {Table.File.Name}.")));
    }

    private static Column[] WithoutIndices(List<Column> columns, DataTable table)
    {
        var features = new List<Column>();
        foreach (Column column in columns)
        {
            bool leads = features.Count == 0 && column != columns[^1];

            // R calls a column without a heading X, and writes it again behind new row names.
            bool isUnnamed = leads && column.Heading is null or "X"
                && (column.CountsRows || (column != columns[0] && column.HoldsSerialNumbers));
            if (column.IsHeadedAsIndex || isUnnamed || (column == table.Columns[0] && column.HoldsNames))
            {
                table.File.Warn(
                    $"{table.File.Name}: {column} names the rows, and is not used as a feature. --features overrides this.");
                continue;
            }

            if (table.RowCount > 2 && (column.CountsRows || (leads && column.HoldsSerialNumbers)))
            {
                table.File.Warn($"{table.File.Name}: {column} has a different whole number in each row, "
                    + $"and is used as a feature. If it is an index, add --ignore {column.Number}.");
            }

            features.Add(column);
        }

        return [.. features];
    }

    private Func<Column, Column?> ByPlace(DataTable other)
    {
        Column[] all = [.. Table.Columns];
        Column[] used =
            [.. all.Where(column => column == Target || Features.Contains(column) || Parameters.ContainsValue(column))];
        Column[] theirs = [.. other.Columns.Where(column => !column.IsHeadedAsIndex)];
        Column[][] layouts = [used, [.. used.Where(column => column != Target)], all, [.. all.Where(column => column != Target)]];
        Column[][] fitting = [.. layouts.Where(layout => layout.Length == theirs.Length)];

        // An index and no target is as wide as a target and no index, so the first column must decide.
        bool StartsAlike(Column[] layout) => used.Contains(layout[0]) != theirs[0].CountsRows;
        Column[] match = fitting.FirstOrDefault(StartsAlike) ?? fitting.FirstOrDefault()
            ?? throw new WickException($"{other.File.Name} has {Prose.Count(theirs.Length, "column")}, but {Table.File.Name} has "
                + $"{Prose.Count(Features.Length, "feature")}. Give both files a header, so that columns are matched by name.");
        if (Table.HasHeader || other.HasHeader || used.Length < all.Length)
        {
            other.File.Warn($"{other.File.Name}: without a header in both files, columns are matched by their places.");
        }

        return column => theirs.ElementAtOrDefault(Array.IndexOf(match, column));
    }
}
