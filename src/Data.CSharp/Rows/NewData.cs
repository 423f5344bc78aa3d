using Wick.Data.Columns;
using Wick.Data.Targets;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Rows;

/// <summary>
/// A table to predict, coded as the training data were. It needs no fit, so a fault in it costs no time.
/// </summary>
internal sealed class NewData
{
    private readonly RowFactors likelihood;
    private readonly string? absent;
    private readonly bool isPopulation;

    // The points that can be scored, as places among the selected rows, and what was observed at each.
    private readonly int[] scored = [];
    private readonly double[]? weights;

    public NewData(
        Table table, ModelDescription description, TableCoding coding, TargetModel target, Action<string> warn,
        bool isPopulation = false)
    {
        this.isPopulation = isPopulation;
        Roles = coding.Schema.Match(new(table, description.DateOrder, warn), coding.Features, isPopulation);
        absent = coding.Schema.Parameters.Keys.Except([.. Roles.Parameters.Keys, ColumnRoles.Precision])
            .Where(name => Roles.Target is not null || target.Factor?.IsCensoring(name) != true)
            .FirstOrDefault(name => !coding.Schema.IsOfResponse(name));
        if (absent is not null)
        {
            string heading = coding.Schema.NameAt(coding.Schema.Parameters[absent]);
            string lack = Roles.CountsFailures && absent == ColumnRoles.Trials
                ? $"{table.Name} does not have both the successes and '{heading}', which together give the trials"
                : $"{table.Name} has no column '{heading}', which gives "
                    + $"{(heading == absent ? "that parameter" : $"the parameter {absent}")} in the training data";
            warn(Roles.Target is null && coding.Target.Classes is null
                ? $"{lack}, so only the latent function is predicted."
                : throw new WickException($"{lack}."));
        }

        Column[] needed = coding.Target.Classes is null ? [] : [.. Roles.Parameters.Values];
        Selection = RowSelection.Of(Roles, needed, description.Missing, warn);
        Features = [.. coding.Features.Zip(
            Roles.Features, (code, column) => CodedFeature.Apply(code, column, Selection, description, warn))];
        likelihood = RowFactors.Of(target, Roles, warn);
        if (Roles.Target is not null)
        {
            scored = FindScored(warn);
            Targets = coding.Target.Read(Roles.Target, ScoredRows, warn);
            _ = likelihood.Factors(ScoredRows, i => Targets[i]);
            double[]? all = Roles.Weights is null ? null : RowSelection.ReadWeights(Roles.Weights, warn);
            weights = all is null ? null : Array.ConvertAll(ScoredRows, row => all[row]);
        }
    }

    public ColumnRoles Roles { get; }

    public RowSelection Selection { get; }

    public CodedFeature[] Features { get; }

    /// <summary>The places among the selected rows of those that have a target.</summary>
    public IReadOnlyList<int> Scored => scored;

    /// <summary>The y of each row that is scored.</summary>
    public double[] Targets { get; } = [];

    private int[] ScoredRows => Array.ConvertAll(scored, i => Selection.Rows[i]);

    /// <summary>How many times the k-th row that is scored counts.</summary>
    public double WeightOf(int k) => weights?[k] ?? 1;

    /// <summary>Whether the random effects are to be 0.</summary>
    public bool IsPopulation => isPopulation;

    public Responder ResponderOf(TargetMixture target)
    {
        int first = Array.FindIndex(Selection.Rows, likelihood.IsComplete);
        return new Responder(likelihood, target, absent is null && first >= 0 ? Selection.Rows[first] : null);
    }

    /// <summary>Predicts the target at the selected rows, and scores it.</summary>
    /// <param name="target">The model of the target, with the values that were learned.</param>
    /// <param name="predict">Describes each selected row by the responder.</param>
    /// <param name="warn">Is told of rows that have no response.</param>
    public Forecast Conclude(TargetMixture target, Func<Responder, RowPrediction[]> predict, Action<string> warn)
    {
        Responder responder = ResponderOf(target);
        RowPrediction[] rows = predict(responder);
        if (responder.HasResponse && Array.FindAll(rows, row => row.Response is null) is [var lacking, ..] all)
        {
            warn($"{Roles.Table.Name}: y itself is not predicted for {Prose.Count(all.Length, "row")}, the first at "
                + $"{Roles.Table.Place(lacking.Row)}: a parameter is missing, or y's range is too wide to compute.");
        }

        double[] logPredictive = [.. scored.Select((i, k) => responder.LogPredictive(rows[i], Targets[k]))];
        var scores = Scores.Of(responder, Targets, weights, logPredictive, k => rows[scored[k]]);
        double[]? times = SurvivalCurves.Times(responder, rows);
        rows = times is null ? rows : Array.ConvertAll(rows, row => responder.WithSurvival(row, times));
        return new Forecast(this, responder, rows, scores) { SurvivalTimes = times?.AsReadOnly() };
    }

    private int[] FindScored(Action<string> warn)
    {
        Column[] outcomes = Roles.Outcomes;
        int[] rows = Selection.Rows;
        int[] complete = [.. Enumerable.Range(0, rows.Length)
            .Where(i => !Array.Exists(outcomes, column => column.IsMissing(rows[i])))];
        if (complete.Length < rows.Length)
        {
            warn($"{Roles.Table.Name}: the scores leave out {Prose.Count(rows.Length - complete.Length, "row")} "
                + $"of {rows.Length}, where {string.Join(" or ", outcomes.Select(column => column.Name))} is missing.");
        }

        return complete;
    }
}
