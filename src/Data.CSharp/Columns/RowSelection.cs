using Wick.Data.Cells;
using Wick.Data.Tables;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Columns;

/// <summary>The rows of a table that a model uses, once those with missing cells or no weight are dealt with.</summary>
/// <param name="Rows">Their places in the table, from 0.</param>
/// <param name="Weights">How many times each of them counts; null if each counts once.</param>
/// <param name="DroppedRows">The number of rows left out for a missing cell.</param>
/// <param name="ImputedCells">The number of missing features in the rows that stay.</param>
internal sealed record RowSelection(int[] Rows, double[]? Weights, int DroppedRows, int ImputedCells)
{
    public static RowSelection ForTraining(ColumnRoles roles, MissingCells missing, Action<string> warn)
    {
        RowSelection complete = Of(roles, roles.Outcomes, missing, warn);
        if (roles.Weights is null)
        {
            return complete;
        }

        double[] weights = ReadWeights(roles.Weights, warn);
        int[] rows = Array.FindAll(complete.Rows, row => weights[row] > 0);
        if (rows.Length == 0)
        {
            throw new WickException($"{roles.Table.Name}: every weight in {roles.Weights} is 0.");
        }

        if (rows.Length < complete.Rows.Length)
        {
            warn($"{roles.Table.Name}: left out {Prose.Count(complete.Rows.Length - rows.Length, "row")} of weight 0.");
        }

        return complete with { Rows = rows, Weights = Array.ConvertAll(rows, row => weights[row]) };
    }

    /// <summary>Applies the policy to the features, and to the needed columns, whose cells cannot be imputed.</summary>
    public static RowSelection Of(ColumnRoles roles, Column[] needed, MissingCells missing, Action<string> warn)
    {
        Table table = roles.Table;
        Column[] used = [.. roles.Features, .. needed];
        int[][] gaps =
            Array.ConvertAll(used, column => Enumerable.Range(0, column.Count).Where(column.IsMissing).ToArray());
        int imputable = missing == MissingCells.Impute ? roles.Features.Length : 0;
        HashSet<int> dropped = [.. gaps.Skip(imputable).SelectMany(rows => rows)];
        if (dropped.Count > 0 && missing == MissingCells.Refuse)
        {
            int row = dropped.Min();
            Column column = used.Where(column => column.IsMissing(row)).MinBy(column => column.Number)!;
            string noun = column == roles.Target && column.Kind == ColumnKind.Levels ? "label" : "value";
            throw column.Error(row, $"{column.MissingText(row, noun)} In all there are gaps in "
                + $"{Prose.Count(gaps.Sum(rows => rows.Length), "cell")} of {Prose.Count(dropped.Count, "row")}. "
                + "Give `Missing = drop` to leave such rows out, or `Missing = impute` to fill in the features.");
        }

        if (dropped.Count == table.RowCount)
        {
            int worst = Enumerable.Range(imputable, used.Length - imputable).MaxBy(j => gaps[j].Length);
            throw new WickException(
                $"{table.Name}: every row has a missing cell, and {used[worst]} has {gaps[worst].Length} of them.");
        }

        int imputed = gaps.Take(imputable).Sum(rows => rows.Count(row => !dropped.Contains(row)));
        if (dropped.Count > 0)
        {
            warn($"{table.Name}: dropped {Prose.Count(dropped.Count, "row")} of {table.RowCount} with missing cells "
                + $"({Prose.List(dropped.Order().Select(used[0].Place))}).");
        }

        if (imputed > 0)
        {
            IEnumerable<string> names =
                roles.Features.Where((_, j) => gaps[j].Length > 0).Select(column => column.Name);
            warn($"{table.Name}: imputed {Prose.Count(imputed, "missing cell")}, in {Prose.List(names)}.");
        }

        int[] kept = [.. Enumerable.Range(0, table.RowCount).Where(row => !dropped.Contains(row))];
        return new RowSelection(kept, null, dropped.Count, imputed);
    }

    /// <summary>The weights of all rows, with NaN for a missing one.</summary>
    public static double[] ReadWeights(Column column, Action<string> warn)
    {
        double[] weights = column.Numbers(warn, Allow.Missing);
        return Array.FindIndex(weights, weight => weight < 0) is >= 0 and var row
            ? throw column.Error(row, $"a weight cannot be negative, but is {Prose.Quoted(column[row])}.")
            : weights;
    }

    /// <summary>The entries of the rows in use, from those of all rows.</summary>
    public T[] Take<T>(T[] all) => all.Length == Rows.Length ? all : Array.ConvertAll(Rows, row => all[row]);

    /// <summary>How many times the i-th row in use counts.</summary>
    public double WeightOf(int i) => Weights?[i] ?? 1;
}
