using Wick.Data.Tables;
using Wick.Numeric;

namespace Wick.Data.Assembly;

/// <summary>
/// Makes the factors of a table's rows, from y, the values that were set and the columns of parameters.
/// </summary>
internal sealed class Likelihood(FactorChoice choice, ColumnRoles roles, Action<string> warn)
{
    // Rows with the same label or small count share one factor, which matters in a long table.
    private const int MostShared = 1024;

    private readonly Dictionary<string, double[]> columns = roles.Parameters.ToDictionary(
        entry => entry.Key, entry => entry.Value.Numbers(warn, Allow.Infinite | Allow.Missing));

    /// <summary>The factor's name, and where its parameters come from.</summary>
    public string Summary => choice.Describe(IsInTable)
        + string.Concat(roles.Parameters.Select(entry => $", {entry.Key} from column {entry.Value.Number}"));

    /// <summary>Finds out what the factor makes of the target, in these rows of training data.</summary>
    public (TargetCode Code, Observation? Observation) Learn(int[] rows, string? positive)
    {
        choice.Require(IsInTable, "or with a column of that name");
        if (roles.Target is not { } target)
        {
            return (new TargetCode(), null);
        }

        Observation observation = choice.Observe(Given(rows[0], y: 1));
        if (observation.Type == ObservationType.Label || positive is not null || ClassLabels.AreWords(target, rows))
        {
            return (new TargetCode(ClassLabels.Of(target, rows, positive), observation.NegativeLabel), observation);
        }

        if (observation is { IsNoise: true, Scale: { } scale } && choice.OpenParameters.Contains(scale)
            && !IsInTable(scale))
        {
            warn($"The noise's scale is not learned, and has its default. Give it with `Parameters[{scale}] = VALUE`.");
        }

        return (new TargetCode(IsNoise: observation.IsNoise), observation);
    }

    /// <summary>The factor of each of these rows, given the y of the i-th.</summary>
    public Factor[] Factors(int[] rows, Func<int, double> y)
    {
        var shared = new Dictionary<double, Factor>();
        var factors = new Factor[rows.Length];
        for (int i = 0; i < factors.Length; i++)
        {
            try
            {
                factors[i] = shared.GetValueOrDefault(y(i)) ?? choice.Create(Given(rows[i], y(i)));
            }
            catch (WickException failure)
            {
                throw new WickException(
                    $"{roles.Table.Name}, {roles.Table.Place(rows[i])}: {failure.Message}", failure);
            }

            if (columns.Count == 0 && shared.Count < MostShared)
            {
                shared[y(i)] = factors[i];
            }
        }

        return factors;
    }

    private bool IsInTable(string name) => name == "y" || roles.Parameters.ContainsKey(name);

    private Func<string, double?> Given(int row, double y) =>
        name => name == "y" ? y : columns.GetValueOrDefault(name)?[row];
}
