using Wick.Data.Columns;
using Wick.Data.Rows;
using Wick.Data.Targets;
using static Wick.Data.Saving.ModelFile;

namespace Wick.Data.Saving;

/// <summary>The training rows that were used, with a list for each column.</summary>
internal sealed record SavedRows
{
    /// <summary>Each feature's values before they are scaled; null where one is imputed.</summary>
    public required IReadOnlyList<double?[]> Features { get; init; }

    public double[]? Targets { get; init; }

    public double[]? Weights { get; init; }

    /// <summary>The factor's parameters that differ by row.</summary>
    public required IReadOnlyDictionary<string, double[]> Parameters { get; init; }

    public int Count => (Features is [var first, ..] ? first?.Length : Targets?.Length) ?? 0;

    public static SavedRows Of(TrainingData data) => new()
    {
        Features = [.. data.Features.Select(
            feature => Array.ConvertAll(feature.Values, value => double.IsNaN(value) ? null : (double?)value))],
        Targets = data.Targets,
        Weights = data.Selection.Weights,
        Parameters =
            data.Likelihood.Columns.ToDictionary(entry => entry.Key, entry => data.Selection.Take(entry.Value)),
    };

    public TrainingData Restore(TableCoding coding, TargetModel target)
    {
        Require(Features.Count == coding.Features.Count, "the rows and the table have different features");
        int count = Count;
        Require(
            count > 0 && Features.All(column => column?.Length == count) && (Targets?.Length ?? count) == count
                && (Weights?.Length ?? count) == count && Parameters.Values.All(column => column?.Length == count),
            "the columns of the rows are empty, or differ in length");
        Require(
            Targets is null == coding.Schema.Target is null
                && Parameters.Keys.Order().SequenceEqual(coding.Schema.Parameters.Keys.Order()),
            "the rows and the table have different columns");
        Require(
            coding.Target.Levels is not { } levels
                || Targets?.All(y => double.IsInteger(y) && y >= 0 && y < levels.Count) == true,
            "a target is none of the levels");
        Require(Weights?.All(weight => weight > 0) != false, "a weight is not above zero");
        CodedFeature[] features = [.. coding.Features.Zip(
            Features,
            (code, values) => new CodedFeature(code, Array.ConvertAll(values, value => value ?? double.NaN)))];
        return new TrainingData(
            coding, new RowSelection([.. Enumerable.Range(0, count)], Weights, 0, 0), features,
            new RowFactors(target, Parameters, row => $"its row {row}"), Targets);
    }
}
