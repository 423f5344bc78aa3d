using Wick.Numeric;

namespace Wick.Data.Assembly;

/// <summary>A table, read as the features and the factors of a model. It knows nothing of the Gaussian part.</summary>
internal sealed class TrainingData
{
    /// <summary>Gives the columns their roles, and codes the features as a kernel's inputs.</summary>
    public TrainingData(Table table, ModelDescription description, FactorChoice factor, Action<string> warn)
        : this(
            ColumnRoles.ForTraining(table, factor.OpenParameters, description, warn), description, factor, warn,
            (column, _, rows) => CodedFeature.Learn(
                column, rows, description, description.Categorical.Select(table.Get).Contains(column), warn))
    {
    }

    /// <summary>Takes the roles as they are, and codes each feature by a function of it and its place.</summary>
    public TrainingData(
        ColumnRoles roles, ModelDescription description, FactorChoice factor, Action<string> warn,
        Func<Column, int, RowSelection, CodedFeature> code)
    {
        Roles = roles;
        Selection = RowSelection.ForTraining(Roles, description.Missing, warn);
        Features = [.. Roles.Features.Select((column, place) => code(column, place, Selection))];

        int[] rows = Selection.Rows;
        Likelihood = Likelihood.Of(new TargetChooser(description, Roles, rows, warn).Choose(factor), Roles, warn);
        Coding =
            new TableCoding(TableSchema.Of(Roles), Array.ConvertAll(Features, feature => feature.Code), Target.Code);
        Targets = Roles.Target is null ? null : Target.Code.Read(Roles.Target, rows, warn);
        Factors = Likelihood.Factors(rows, i => Targets?[i] ?? double.NaN);
        if (Targets is not null && Likelihood.Observe(rows[0]) is { } observation
            && Array.FindIndex(Targets, y => observation.WarningFor(y) is not null) is >= 0 and var odd)
        {
            warn(Roles.Target!.Remark(rows[odd], observation.WarningFor(Targets[odd])!));
        }
    }

    public ColumnRoles Roles { get; }

    /// <summary>The rows that are the model's points. Every array here has an entry for each.</summary>
    public RowSelection Selection { get; }

    public CodedFeature[] Features { get; }

    public TableCoding Coding { get; }

    public Likelihood Likelihood { get; }

    /// <summary>The model of the target, before anything is learned.</summary>
    public TargetModel Target => Likelihood.Model;

    /// <summary>Each point's y; null if the factor has none.</summary>
    public double[]? Targets { get; }

    /// <summary>Empty for the ordinal and multinomial forms, whose models make their own.</summary>
    public Factor[] Factors { get; }

    public int Count => Selection.Rows.Length;

    public ClassLabels? Classes => Coding.Target.Classes;

    public double[,] Inputs() => CodedFeature.Inputs(Features);

    public string[] InputNames() => [.. Coding.Features.SelectMany(code => code.InputNames())];

    /// <summary>What predicts the target at the training rows, given the values that were learned.</summary>
    public Responder Responder(TargetModel learned) => new(Likelihood with { Model = learned }, Selection.Rows[0]);

    /// <summary>Scores the training points, each as predicted from the others.</summary>
    public Scores ScoresOf(LeftOutPoint[] points, Responder responder) => Scores.Of(
        responder, Targets, Selection.Weights, Array.ConvertAll(points, point => point.LogPredictive),
        i => (responder.Levels is null || Classes is not null ? null : points[i].Describe(responder, Selection.Rows[i]))
            ?? new RowPrediction { Latent = points[i].Latent?.ToPrediction() })!;
}
