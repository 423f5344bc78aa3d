using System.Text.RegularExpressions;
using Wick.Data.Columns;
using Wick.Data.Tables;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Targets;

/// <summary>Makes the factors of a table's rows, from y, the shared values and the columns of parameters.</summary>
/// <param name="Model">The model of the target.</param>
/// <param name="Columns">The parameters that differ by row, with a value for every row of the table.</param>
/// <param name="Place">Names a row in a message.</param>
internal sealed partial record RowFactors(
    TargetModel Model, IReadOnlyDictionary<string, double[]> Columns, Func<int, string> Place)
{
    // Rows with the same label or small count share one factor, which matters in a long table.
    private const int MostShared = 1024;

    public static RowFactors Of(TargetModel model, ColumnRoles roles, Action<string> warn)
    {
        var columns = roles.Parameters.ToDictionary(
            entry => entry.Key, entry => entry.Value.Numbers(warn, Allow.Infinite | Allow.Missing));
        if (roles.CountsFailures && columns.TryGetValue(ColumnRoles.Trials, out double[]? failures))
        {
            double[] successes = roles.Target!.Numbers(warn, Allow.Missing);
            columns[ColumnRoles.Trials] = [.. failures.Zip(successes, (first, second) => first + second)];
        }

        if (columns.TryGetValue(ColumnRoles.Precision, out double[]? precise)
            && Array.FindIndex(precise, weight => weight is <= 0 or double.PositiveInfinity) is >= 0 and var bad)
        {
            throw roles.Parameters[ColumnRoles.Precision].Error(bad, "a precision weight must be finite and above 0.");
        }

        return new(model, columns, row => $"{roles.Table.Name}, {roles.Table.Place(row)}");
    }

    /// <summary>What y is, with the other parameters of this row; null if the model has no factor.</summary>
    public Observation? Observe(int row) =>
        Model.Factor is { } factor ? Observation.Of(factor.Kind, Values(row)) : null;

    /// <summary>The value of each of the factor's parameters in a row, with 1 for y.</summary>
    public double[] Values(int row) => Values(row, y: 1);

    /// <summary>What precision weights multiply the noise's scale by in a row.</summary>
    public double NoiseScale(int row) => 1 / Math.Sqrt(Columns.GetValueOrDefault(ColumnRoles.Precision)?[row] ?? 1);

    /// <summary>Whether a row has a value in each column of parameters that a prediction needs.</summary>
    public bool IsComplete(int row) =>
        Columns.All(column => !double.IsNaN(column.Value[row]) || Model.Factor!.IsCensoring(column.Key));

    /// <summary>Whether a row's y is only a limit on what happened.</summary>
    public bool IsCensored(int row) => Model.Factor?.Kind.Parameters.Zip(Values(row))
        .Any(pair => pair.First.Role == ParameterRole.Censoring && pair.Second != pair.First.Default) == true;

    /// <summary>The factor of each of these rows, given the y of the i-th. Empty while the model has none.</summary>
    public Factor[] Factors(int[] rows, Func<int, double> y)
    {
        if (Model.Factor is not { } choice)
        {
            Factor[] levels = Model.LevelFactors();
            return levels.Length == 0 ? [] : [.. rows.Select((_, i) => levels[(int)y(i)])];
        }

        var shared = new Dictionary<double, Factor>();
        var factors = new Factor[rows.Length];
        for (int i = 0; i < factors.Length; i++)
        {
            try
            {
                factors[i] = shared.GetValueOrDefault(y(i)) ?? choice.Kind.Create(Values(rows[i], y(i)));
            }
            catch (WickException failure)
            {
                throw new WickException($"{Culprit(failure, rows[i])}: {failure.Message}", failure);
            }

            if (Columns.Count == 0 && shared.Count < MostShared)
            {
                shared[y(i)] = factors[i];
            }
        }

        return factors;
    }

    [GeneratedRegex(@"\w+")]
    private static partial Regex Word();

    /// <summary>A condition that names nothing from the table is broken by the values that were set.</summary>
    private string Culprit(WickException failure, int row)
    {
        string[] named = failure.Message.Split(") needs ") is [_, var condition]
            ? [.. Word().Matches(condition).Select(match => match.Value)]
            : [];
        string[] set = [.. named.Intersect(Model.Factor!.Settings.Keys)];
        return set.Length == 0 || named.Any(name => name == "y" || Columns.ContainsKey(name))
            ? Place(row)
            : Prose.List(set.Select(name => $"`Parameters[{name}] = {Prose.Number(Model.Factor.Settings[name])}`"));
    }

    private double[] Values(int row, double y)
    {
        double[] values = Model.Factor!.Values(Given(row, y));
        if (Columns.ContainsKey(ColumnRoles.Precision)
            && Model.Factor.Kind.IndexOf(ParameterRole.Scale) is >= 0 and int scale)
        {
            values[scale] *= NoiseScale(row);
        }

        return values;
    }

    private Func<string, double?> Given(int row, double y) =>
        name => name == "y" ? y : Columns.GetValueOrDefault(name)?[row];
}
