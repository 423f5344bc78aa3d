using Wick.Numeric;

namespace Wick.Data.Spins;

/// <summary>A factor of a UAI or libDAI file: a table whose first variable changes fastest.</summary>
internal sealed class TableFactor
{
    private readonly string source;

    /// <summary>Refuses a factor that an Ising model cannot hold, before its table is read.</summary>
    /// <param name="source">The factor's place and name, for messages.</param>
    /// <param name="variables">Each variable's label and number of states.</param>
    public TableFactor(string source, (int Label, int States)[] variables)
    {
        this.source = source;
        Variables = variables;
        if (Array.Find(variables, variable => variable.States > 2) is (var label, > 2 and var states))
        {
            throw new WickException($"{source} has variable {label}, with {states} states. Spins have two.");
        }

        if (variables.Count(variable => variable.States == 2) > 2)
        {
            throw new WickException(
                $"{source} joins {variables.Length} variables. An Ising model has factors of one or two.");
        }

        if (variables.DistinctBy(variable => variable.Label).Count() < variables.Length)
        {
            throw new WickException($"{source} names a variable twice.");
        }

        Logs = new double[variables.Aggregate(1, (size, variable) => size * variable.States)];
        Array.Fill(Logs, double.NegativeInfinity);
    }

    public (int Label, int States)[] Variables { get; }

    /// <summary>The logs of the entries, which are all zero at first.</summary>
    public double[] Logs { get; }

    /// <summary>
    /// The model of these factors, over variables that are given in order with their numbers of states.
    /// </summary>
    public static SpinModel Combine(
        IReadOnlyList<(int Label, int States)> variables, IEnumerable<TableFactor> factors, string fileName)
    {
        var model = SpinModel.Empty(SpinModel.LabelsOf(variables.Select(variable => variable.Label)), fileName);
        var indices = variables.Index().ToDictionary(entry => entry.Item.Label, entry => entry.Index);
        foreach ((int index, (int label, int states)) in variables.Index().Where(entry => entry.Item.States != 2))
        {
            if (states > 2)
            {
                throw new WickException($"{fileName}: variable {label} has {states} states. Spins have two.");
            }

            model.Constants.Add(index);
            model.AddTable([index], [0, double.NegativeInfinity], fileName);
        }

        foreach (TableFactor factor in factors)
        {
            int[] scope = [.. factor.Variables
                .Where(variable => variable.States == 2)
                .Select(variable => indices[variable.Label])];
            model.AddTable(scope, factor.Logs, factor.source);
        }

        return model;
    }
}
