using Wick.Data.Columns;
using Wick.Data.Targets;
using Wick.Numeric;

namespace Wick.Data.Rows;

/// <summary>The coded rows that a model is fitted to, whether from a table or from a saved model.</summary>
/// <param name="Coding">How they were coded.</param>
/// <param name="Selection">Their places in the table. Every array here has an entry for each.</param>
/// <param name="Features">The features.</param>
/// <param name="Likelihood">What makes the rows' factors, before anything is learned.</param>
/// <param name="Targets">Each row's y; null if the factor has none.</param>
internal sealed record TrainingData(
    TableCoding Coding, RowSelection Selection, CodedFeature[] Features, RowFactors Likelihood, double[]? Targets)
{
    /// <summary>Empty for the ordinal and multinomial forms, whose models make their own.</summary>
    public Factor[] Factors { get; } = Likelihood.Factors(Selection.Rows, i => Targets?[i] ?? double.NaN);

    public TargetModel Target => Likelihood.Model;

    public int Count => Selection.Rows.Length;

    public ClassLabels? Classes => Coding.Target.Classes;

    /// <summary>Reads the columns that have roles, and codes each feature by a function of it and its place.</summary>
    public static TrainingData Read(
        ColumnRoles roles, ModelDescription description, FactorChoice factor, Action<string> warn,
        Func<Column, int, RowSelection, CodedFeature> code)
    {
        var selection = RowSelection.ForTraining(roles, description.Missing, warn);
        CodedFeature[] features = [.. roles.Features.Select((column, place) => code(column, place, selection))];

        int[] rows = selection.Rows;
        TargetModel target = new TargetChooser(description, roles, rows, warn).Choose(factor);
        bool hasScale = target.Code.IsNoise && target.Factor!.Kind.IndexOf(ParameterRole.Scale) >= 0;
        if (description.PrecisionWeights is not null && !hasScale)
        {
            throw new WickException(
                $"`PrecisionWeights` divide the variance of additive noise, which {target.Name} does "
                + "not have. To count rows, give `Weights`.");
        }

        if (roles.Weights is { } counts && hasScale && description.PrecisionWeights is null)
        {
            warn($"{roles.Table.Name}: {counts} counts each row that many times. If it holds inverse variances, as the "
                + $"weights of R's lm do, give `PrecisionWeights = {counts.Name}` instead.");
        }

        var likelihood = RowFactors.Of(target, roles, warn);
        double[]? targets = roles.Target is null ? null : target.Code.Read(roles.Target, rows, warn);
        var data = new TrainingData(
            new TableCoding(TableSchema.Of(roles), Array.ConvertAll(features, feature => feature.Code), target.Code),
            selection, features, likelihood, targets);
        if (targets is not null && likelihood.Observe(rows[0]) is { } observation
            && Array.FindIndex(targets, y => observation.WarningFor(y) is not null) is >= 0 and var odd)
        {
            warn(roles.Target!.Remark(rows[odd], observation.WarningFor(targets[odd])!));
        }

        return data;
    }

    public string[] InputNames() => [.. Coding.Features.SelectMany(code => code.InputNames())];
}
