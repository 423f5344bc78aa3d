using Wick.Data.Columns;
using Wick.Data.Formulas;
using Wick.Data.Formulas.Functions;
using Wick.Data.Text;

namespace Wick.Data.Terms;

/// <summary>What y is, where that is not simply a column. Models of one column are compared on its own scale.</summary>
/// <param name="Column">The place of the table's column that y is a function of.</param>
/// <param name="LogJacobian">
/// log |dy / d column| in each training row; null if y is no smooth change of variable, as with a threshold.
/// </param>
internal sealed record ResponseCode(int Column, IReadOnlyList<double>? LogJacobian = null);

/// <summary>A formula's variables as columns, each of which is the table's own or was worked out from those.</summary>
internal sealed class ModelFrame
{
    private readonly Dictionary<Variable, Column[]> computed = [];
    private readonly Dictionary<Variable, int[]> places = [];
    private readonly Dictionary<Variable, int> groups = [];
    private readonly Reading reading;
    private readonly Lazy<double[]> counts;

    /// <summary>The column that a computed y stands for, and y's slope in it in every row of the table.</summary>
    private readonly (Column Column, double[]? Slopes)? transform;

    /// <param name="formula">The formula.</param>
    /// <param name="plain">The roles of the table's own columns, of which the target is one that y reads.</param>
    /// <param name="description">How to read the table.</param>
    /// <param name="warn">Takes warnings.</param>
    public ModelFrame(Formula formula, ColumnRoles plain, ModelDescription description, Action<string> warn)
    {
        HashSet<string> said = [];
        Formula = formula;
        reading = new Reading(plain.Table, description.DateOrder, text => (said.Add(text) ? warn : null)?.Invoke(text));
        counts = new(() => CountsOf(plain, description.Missing));
        List<Column> features = [];

        // Two formulas share the features of what both name.
        Dictionary<string, Variable> first = [], firstGroup = [];
        foreach (Variable variable in formula.Variables)
        {
            if (!first.TryAdd($"{variable}", variable))
            {
                places[variable] = places[first[$"{variable}"]];
                continue;
            }

            Column[] columns = formula.Offsets.Contains(variable) ? [Single(variable)] : ColumnsOf(variable);
            places[variable] = [.. Enumerable.Range(features.Count, columns.Length)];
            features.AddRange(columns);
            InputLimits.CheckCells(
                (double)features.Count * plain.Table.RowCount, "With the formula's columns, the table");
        }

        FirstGroup = features.Count;
        foreach (Variable variable in formula.Groups)
        {
            if (!firstGroup.TryAdd($"{variable}", variable))
            {
                groups[variable] = groups[firstGroup[$"{variable}"]];
                continue;
            }

            groups[variable] = features.Count;
            features.Add(Single(variable));
        }

        var (y, trials, countsFailures) = formula.Response;
        if (y.Bare is null)
        {
            // Of several columns, as in I(after - before), y stands for the first that no predictor reads.
            Column followed = y.Reads.Except(formula.Variables.SelectMany(variable => variable.Reads))
                .FirstOrDefault(y.Reads[0]);
            (computed[y], double[]? slopes) = ComputedVariable.Learn(y, counts.Value, reading, followed);
            transform = (followed, slopes);
        }

        Column[] outcomes = formula.Response.IsSurvival ? ColumnsOf(y) : [Single(y)];
        var parameters = plain.Parameters.Concat(Survival.Parameters.Zip(outcomes.Skip(1), KeyValuePair.Create))
            .Concat(trials is null ? [] : [KeyValuePair.Create(ColumnRoles.Trials, Single(trials))]).ToDictionary();
        Roles = plain with
        {
            Target = outcomes[0],
            Features = [.. features],
            Parameters = parameters,
            CountsFailures = countsFailures,
        };
    }

    public Formula Formula { get; }

    /// <summary>The roles, whose features are the columns of the variables and then those of the groups.</summary>
    public ColumnRoles Roles { get; }

    public int FirstGroup { get; }

    /// <summary>The features of a variable, of which a spline or a polynomial has several.</summary>
    public int[] PlacesOf(Variable variable) => places[variable];

    /// <summary>The features of some variables as groups.</summary>
    public int[] GroupOf(Variable[] group) => Array.ConvertAll(group, variable => groups[variable]);

    /// <summary>What y is in the rows that are fitted; null if it is a column as it stands.</summary>
    public ResponseCode? ResponseIn(RowSelection rows)
    {
        double[] slopes = transform?.Slopes is { } all ? rows.Take(all) : [];
        bool isMonotone = slopes is [var first, ..]
            && Array.TrueForAll(slopes, slope => double.IsFinite(slope) && slope != 0 && slope > 0 == first > 0);
        return transform is not var (column, _) ? null : new ResponseCode(
            ColumnRead.PlaceOf(column, reading.Table),
            isMonotone ? Array.ConvertAll(slopes, slope => Math.Log(Math.Abs(slope))) : null);
    }

    private Column[] ColumnsOf(Variable variable) => variable.Bare is { } own ? [own]
        : computed.GetValueOrDefault(variable)
            ?? (computed[variable] = ComputedVariable.Learn(variable, counts.Value, reading).Columns);

    private Column Single(Variable variable) => ColumnsOf(variable) is [var only] ? only : throw variable.Text.Error(
        variable.Expression.Start, "this is several columns, but a response, an offset or a group is one.");

    /// <summary>
    /// How often each row counts when functions learn, so that a table of frequencies gives what its rows repeated
    /// would. Weights that are not whole count no rows, and each row then counts once.
    /// </summary>
    private double[] CountsOf(ColumnRoles plain, MissingCells missing)
    {
        static Column[] Needed(IEnumerable<Variable?> variables) =>
            [.. variables.Where(variable => variable is { AllowsGaps: false })
                .SelectMany(one => one!.Reads).Distinct()];
        Column[] outcomes = Needed([Formula.Response.Y, Formula.Response.Trials]);
        ColumnRoles needed = plain with
        {
            Target = outcomes.FirstOrDefault(),
            Features = Needed(Formula.Variables.Concat(Formula.Groups)),
            Parameters = plain.Parameters.Values.Union(outcomes.Skip(1)).ToDictionary(column => $"{column.Number}"),
        };
        var rows = RowSelection.ForTraining(needed, missing, warn: _ => { });
        bool areWhole = rows.Weights?.All(double.IsInteger) == true;
        double[] all = new double[plain.Table.RowCount];
        foreach (var (i, row) in rows.Rows.Index())
        {
            all[row] = areWhole ? rows.WeightOf(i) : 1;
        }

        return all;
    }
}
