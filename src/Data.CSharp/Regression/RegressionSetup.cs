using System.Text.Json;
using Wick.Data.Assembly;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Regression;

/// <summary>A regression of coded rows: all that a fit needs, whether from a table or from a saved model.</summary>
/// <param name="Target">The model of the target.</param>
/// <param name="Design">The design.</param>
/// <param name="Rows">Its training rows.</param>
/// <param name="Targets">Each row's y.</param>
/// <param name="Factors">Each row's factor; empty for an ordinal whose cut points are to be learned.</param>
/// <param name="Weights">How many times each row counts; null if once.</param>
/// <param name="PriorSd">The prior sd of every coefficient; null for the default priors.</param>
internal sealed record RegressionSetup(
    TargetModel Target, CodedDesign Design, RegressionRows Rows, double[] Targets, Factor[] Factors, double[]? Weights,
    double? PriorSd)
{
    /// <summary>The sites that EP starts from if nothing is learned.</summary>
    public IReadOnlyList<double> Sites { get; init; } = [];

    /// <summary>Checks the model now, and returns the work of fitting it.</summary>
    public Func<InferenceOptions?, CancellationToken, SolvedRegression> Prepare()
    {
        RegressionModel model = Factors.Length == 0
            ? RegressionModel.Ordinal(Rows, Targets.Select(y => (int)y), Target.Code.Levels!.Count)
            : new RegressionModel(Rows, Factors).WithLearned([.. Target.Learned]);
        model = Weights is null ? model : model.WithPowers(Weights);
        model = (PriorSd is { } sd ? model.WithPriorSd(sd) : model).StartingFrom(Sites);
        return (options, token) => new SolvedRegression(this, model.Fit(options, token));
    }
}

/// <summary>A regression and its fit. It is immutable.</summary>
internal sealed record SolvedRegression(RegressionSetup Setup, RegressionFit Fit) : IFittedModel
{
    /// <summary>The model of the target, with the values that were learned.</summary>
    public TargetModel Target { get; } = Fit.Parameters.Count > 0 ? Setup.Target.With(Fit.Parameters) : Setup.Target;

    public InferenceResult Result => Fit.Result;

    /// <summary>Names the cell of a feature in one of the selected rows.</summary>
    public static Func<int, int, string> Places(ColumnRoles roles, RowSelection selection) =>
        (feature, i) => $"{roles.Table.Name}, {roles.Table.Place(selection.Rows[i])}, {roles.Features[feature]}";

    public Forecast Predict(NewData data, Action<string> warn, CancellationToken token)
    {
        int[] selected = data.Selection.Rows;
        RegressionRows rows = Setup.Design.NewRows(data.Features, selected.Length, Places(data.Roles, data.Selection));
        foreach (RandomEffect effect in rows.RandomEffects.DistinctBy(effect => effect.Name.Split('|')[^1]))
        {
            if (effect.Levels.Count(level => level < 0) is > 0 and int count)
            {
                warn($"{data.Roles.Table.Name}: a new level of {effect.Name.Split('|')[^1]} is predicted from its "
                    + $"prior, in {Prose.Count(count, "row")} of {selected.Length}.");
            }
        }

        return data.Conclude(Target, responder => responder.Describe(Fit.Predict(rows, token), selected, token), warn);
    }

    public void WriteModel(Utf8JsonWriter json, TableCoding coding) =>
        json.WriteString("formula", Setup.Design.Code.Formula);
}
