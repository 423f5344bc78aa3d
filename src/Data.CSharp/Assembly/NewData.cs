using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Assembly;

/// <summary>
/// A table to predict, coded as the training data were. It needs no fit, so a fault in it costs no time.
/// </summary>
internal sealed class NewData
{
    private readonly TargetCode target;
    private readonly Factor[]? positive;

    // The points that can be scored, as places among the selected rows, and what was observed at each.
    private readonly int[] scored = [];
    private readonly Factor[] observed = [];
    private readonly double[] targets = [];
    private readonly double[]? weights;

    public NewData(
        Table table, ModelDescription description, TableCoding coding, FactorChoice factor, Action<string> warn)
    {
        target = coding.Target;
        Roles = coding.Schema.Match(table, warn);
        string? absent = coding.Schema.Parameters.Keys.Except(Roles.Parameters.Keys).FirstOrDefault();
        if (absent is not null && (Roles.Target is not null || target.Classes is not null))
        {
            throw new WickException(
                $"{table.Name} has no column '{absent}', which gives that parameter in the training data.");
        }

        Column[] needed = target.Classes is null ? [] : [.. Roles.Parameters.Values];
        Selection = RowSelection.Of(Roles, needed, description.Missing, warn);
        Features = [.. coding.Features.Zip(
            Roles.Features, (code, column) => CodedFeature.Apply(code, column, Selection, description, warn))];
        if (Roles.Target is null && target.Classes is null)
        {
            return;
        }

        var likelihood = new Likelihood(factor, Roles, warn);
        positive = target.Classes is null ? null : likelihood.Factors(Selection.Rows, _ => 1);
        if (Roles.Target is not null)
        {
            scored = FindScored(warn);
            int[] rows = Array.ConvertAll(scored, i => Selection.Rows[i]);
            targets = target.Read(Roles.Target, rows, warn);
            observed = likelihood.Factors(rows, i => targets[i]);
            double[]? all = Roles.Weights is null ? null : RowSelection.ReadWeights(Roles.Weights, warn);
            weights = all is null ? null : Array.ConvertAll(rows, row => all[row]);
        }
    }

    public ColumnRoles Roles { get; }

    public RowSelection Selection { get; }

    public CodedFeature[] Features { get; }

    /// <summary>
    /// Turns the latent function at the selected rows into predictions of the target, and scores them.
    /// </summary>
    public Forecast Conclude(IReadOnlyList<Prediction> points)
    {
        RowPrediction Of(Prediction point, int i)
        {
            double? probability = positive is null ? null : Math.Exp(point.LogPredictive(positive[i]));
            string? label = probability > 0.5 ? target.Classes?.PositiveName : target.Classes?.NegativeName;
            return new RowPrediction
            {
                Row = Selection.Rows[i],
                Latent = point,
                Probability = probability,
                Label = label,
            };
        }

        double[] logPredictive = [.. scored.Zip(observed, (i, factor) => points[i].LogPredictive(factor))];
        double[] means = Array.ConvertAll(scored, i => points[i].Mean);
        return new Forecast(this, [.. points.Select(Of)], Scores.Of(target, targets, weights, logPredictive, means));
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
