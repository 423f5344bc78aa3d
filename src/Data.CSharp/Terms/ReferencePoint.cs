using Wick.Data.Cells;
using Wick.Data.Columns;
using Wick.Data.Formulas;
using Wick.Data.Rows;
using Wick.Data.Tables;
using Wick.Numeric;

namespace Wick.Data.Terms;

/// <summary>Where marginal means hold the numbers: log(x) is at the log of x's mean, as in emmeans.</summary>
internal static class ReferencePoint
{
    /// <summary>A number's two values in order; none if it has more or fewer.</summary>
    public static double[] TwoValues(double[] values) =>
        values.Where(double.IsFinite).Distinct().Take(3).Order().ToArray() is [_, _] both ? both : [];

    /// <summary>The middle of a number with two values, and the mean of any other.</summary>
    public static double Of(double[] values, double mean) => TwoValues(values) is [var a, var b] ? (a + b) / 2 : mean;

    /// <summary>Each computed number there, and null for other features; null if there are none.</summary>
    public static double?[]? OfComputed(ColumnRoles roles, TrainingData data)
    {
        RowSelection rows = data.Selection;
        Column Centre(ColumnRead read)
        {
            double[] values = rows.Take(roles.Table.Columns[read.Place].Numbers(_ => { }, Allow.Missing));
            int[] known = [.. Enumerable.Range(0, values.Length).Where(i => double.IsFinite(values[i]))];
            double mean = known.Sum(i => rows.WeightOf(i) * values[i]) / known.Sum(rows.WeightOf);
            return Column.FromNumbers(read.Name, [Of(values, mean)]);
        }

        Dictionary<ComputedVariable, Column[]> found = [];
        double? At(Column column, int place)
        {
            if (column.Source is not ComputedCells { Recipe: { } recipe }
                || data.Features[place].Code.Kind != ColumnKind.Numbers
                || recipe.Reads.Any(read => roles.Table.Columns[read.Place].Kind != ColumnKind.Numbers))
            {
                return null;
            }

            try
            {
                Column[] parts = found.GetValueOrDefault(recipe) ?? (found[recipe] = recipe.Apply(
                    [.. recipe.Reads.Select(Centre)], new Reading(roles.Table, null, _ => { })));
                return parts.FirstOrDefault(part => part.Heading == column.Heading) is { } own
                    && own.TryGetNumber(0, out double value) && double.IsFinite(value) ? value : null;
            }
            catch (WickException)
            {
                // A function with no value at the mean, as 1 / x may be, is held at its own mean.
                return null;
            }
        }

        double?[] centres = [.. roles.Features.Select(At)];
        return Array.Exists(centres, centre => centre is not null) ? centres : null;
    }
}
