using Wick.Data.Assembly;
using Wick.Numeric;

namespace Wick.Data.Saving;

/// <summary>
/// A saved model, key for key. Every kind shares the table, the factor and the options, and adds one section of its
/// own. A change that an older reader would misread needs a new <see cref="Version"/>.
/// </summary>
internal sealed record ModelFile
{
    public const string FormatName = "wick-model";
    public const int NewestVersion = 1;

    public required string Format { get; init; }

    public required int Version { get; init; }

    /// <summary>The command that fitted the model.</summary>
    public required string Kind { get; init; }

    /// <summary>A digest of all the other keys; without it the file is not checked.</summary>
    public string? Checksum { get; init; }

    public required TableCoding Table { get; init; }

    public required MissingCells Missing { get; init; }

    public DateOrder? DateOrder { get; init; }

    public required SavedFactor Factor { get; init; }

    public required SavedOptions Options { get; init; }

    public required SavedRows Rows { get; init; }

    public SavedProcess? Process { get; init; }

    public SavedRegression? Regression { get; init; }

    /// <summary>The sections that every kind shares.</summary>
    public static ModelFile Of(
        string kind, TrainingData data, TargetModel target, ModelDescription description, InferenceOptions options) =>
        new()
        {
            Format = FormatName,
            Version = NewestVersion,
            Kind = kind,
            Table = data.Coding,
            Missing = description.Missing,
            DateOrder = description.DateOrder,
            Factor = SavedFactor.Of(target, data.Roles),
            Options = SavedOptions.Of(options),
            Rows = SavedRows.Of(data),
        };

    /// <summary>Refuses a file in which something does not hold.</summary>
    public static void Require(bool holds, string what)
    {
        if (!holds)
        {
            throw new WickException($"{what}.");
        }
    }
}

/// <summary>The options of the fit that bear on its predictions.</summary>
internal sealed record SavedOptions
{
    public required IReadOnlyList<int> Orders { get; init; }

    public required double Tolerance { get; init; }

    public required int MaxSweeps { get; init; }

    public required bool EstimateError { get; init; }

    public required int Samples { get; init; }

    public double? Accuracy { get; init; }

    public required int Seed { get; init; }

    public static SavedOptions Of(InferenceOptions options) => new()
    {
        Orders = options.Orders,
        Tolerance = options.Tolerance,
        MaxSweeps = options.MaxSweeps,
        EstimateError = options.EstimateError,
        Samples = options.Samples,
        Accuracy = options.Accuracy,
        Seed = options.Seed,
    };

    public InferenceOptions Restore(IProgress<InferenceProgress>? progress) => new()
    {
        Orders = Orders,
        Tolerance = Tolerance,
        MaxSweeps = MaxSweeps,
        EstimateError = EstimateError,
        Samples = Samples,
        Accuracy = Accuracy,
        Seed = Seed,
        Progress = progress,
    };
}
