using Wick.Numeric;

namespace Wick.Data.Assembly;

/// <summary>A table, read as the features and the factors of a model. It knows nothing of the Gaussian part.</summary>
internal sealed class TrainingData
{
    public TrainingData(Table table, ModelDescription description, FactorChoice factor, Action<string> warn)
    {
        Roles = ColumnRoles.ForTraining(table, factor.OpenParameters, description, warn);
        Selection = RowSelection.ForTraining(Roles, description.Missing, warn);
        Column[] categorical = [.. description.Categorical.Select(table.Get)];
        Features = Array.ConvertAll(
            Roles.Features,
            column => CodedFeature.Learn(column, Selection, description, categorical.Contains(column), warn));

        int[] rows = Selection.Rows;
        var likelihood = new Likelihood(factor, Roles, warn);
        (TargetCode target, Observation? observation) = likelihood.Learn(rows, description.Positive);
        Coding = new TableCoding(TableSchema.Of(Roles), Array.ConvertAll(Features, feature => feature.Code), target);
        FactorSummary = likelihood.Summary;
        Targets = Roles.Target is null ? null : target.Read(Roles.Target, rows, warn);
        Factors = likelihood.Factors(rows, i => Targets?[i] ?? double.NaN);
        PositiveFactor = target.Classes is null ? null : likelihood.Factors([rows[0]], _ => 1)[0];
        if (Array.FindIndex(Targets ?? [], y => observation!.WarningFor(y) is not null) is >= 0 and var odd)
        {
            warn(Roles.Target!.Remark(rows[odd], observation!.WarningFor(Targets![odd])!));
        }
    }

    public ColumnRoles Roles { get; }

    /// <summary>The rows that are the model's points. Every array here has an entry for each.</summary>
    public RowSelection Selection { get; }

    public CodedFeature[] Features { get; }

    public TableCoding Coding { get; }

    /// <summary>The factor's name, and where its parameters come from.</summary>
    public string FactorSummary { get; }

    /// <summary>Each point's y; null if the factor has none.</summary>
    public double[]? Targets { get; }

    public Factor[] Factors { get; }

    /// <summary>For classes, the factor of a positive label, with the first point's other parameters.</summary>
    public Factor? PositiveFactor { get; }

    public ClassLabels? Classes => Coding.Target.Classes;

    public double[,] Inputs() => CodedFeature.Inputs(Features);

    public string[] InputNames() => [.. Coding.Features.SelectMany(code => code.InputNames())];
}
