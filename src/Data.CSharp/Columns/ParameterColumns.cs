using Wick.Data.Cells;
using Wick.Data.Tables;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Columns;

/// <summary>Finds the columns that give a factor's parameters, because they are bound or by their names.</summary>
internal static class ParameterColumns
{
    /// <summary>The columns that the description binds, given the factor's parameters that have no value.</summary>
    public static Dictionary<string, Column> Bound(Table table, string[] open, ModelDescription description)
    {
        string[] names = [.. open.Except(["y", .. description.Parameters.Keys])];
        return (description.Bind ?? new Dictionary<string, string>()).ToDictionary(
            entry => names.Contains(entry.Key) ? entry.Key : throw new WickException(
                $"`Bind` names {Prose.Quoted(entry.Key)}, but "
                + (description.Parameters.ContainsKey(entry.Key) ? "`Parameters` gives it a value."
                    : description.Factor is null ? "no `Factor` is named that has such a parameter."
                    : $"the factor leaves {(names is [] ? "no parameter" : Prose.List(names, most: 12))} for a column "
                        + $"to give.{Spelling.Suggest(entry.Key, names)}")),
            entry => table.Get(entry.Value));
    }

    /// <summary>The free columns of numbers that are headed as parameters which the model has yet to get.</summary>
    /// <param name="table">The table.</param>
    /// <param name="open">The parameters that have no value. Until the target has chosen a factor, probit's.</param>
    /// <param name="free">The columns that have no other role.</param>
    /// <param name="target">The column of y; null if it is the last that is left.</param>
    /// <param name="description">The model.</param>
    /// <param name="warn">Is told of a heading that is nearly such a name.</param>
    public static Dictionary<string, Column> Named(
        Table table, string[] open, Column[] free, Column? target, ModelDescription description, Action<string> warn)
    {
        string[] names = [.. open.Except(
            ["y", .. description.Parameters.Keys, .. description.Learn, .. description.Bind?.Keys ?? []])];
        target ??= free.LastOrDefault(column => !names.Contains(column.Heading));
        var found = new Dictionary<string, Column>();
        foreach (string name in names)
        {
            if (table.Find(name) is not { } column || !free.Contains(column)
                || (column.Kind != ColumnKind.Numbers && column.TruthValues() is null)
                || (target is not null && !IsOfModel(name, table, target, description)))
            {
                continue;
            }

            if (column.Heading == name)
            {
                found[name] = column;
            }
            else
            {
                warn($"{table.Name}: {column} does not give the parameter {name}, whose letter case differs. "
                    + $"If it should, give `Bind[{name}] = {column.Name}`.");
            }
        }

        return found;
    }

    // Classes and levels with learned cut points have no parameter for a column to give.
    private static bool IsOfModel(string parameter, Table table, Column target, ModelDescription description)
    {
        int[] rows = [.. Enumerable.Range(0, target.Count).Where(row => !target.IsMissing(row))];
        return DefaultFactor.For(description, table, target, rows) switch
        {
            null => true,
            DefaultFactor.Ordinal or DefaultFactor.Multinomial => false,
            var name => FactorKinds.Find(name)!.Parameters.Any(entry => entry.Name == parameter),
        };
    }
}
