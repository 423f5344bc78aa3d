using Wick.Data.Fitting;
using Wick.Data.Rows;
using Wick.Data.Terms;
using Wick.Numeric;
using Wick.Numeric.Fitting;

namespace Wick.Data.Saving;

/// <summary>
/// A saved model, key for key. With the rows, it repeats the fit's last solves and none of its search. A change that an
/// older reader would misread needs a new <see cref="Version"/>.
/// </summary>
internal sealed record ModelFile
{
    public const string FormatName = "wick-model";
    public const int NewestVersion = 2;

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

    /// <summary>The terms, with the values that were given.</summary>
    public DesignCode? Design { get; init; }

    /// <summary>The best value of everything that was learned: the terms' in turn, and then the factor's.</summary>
    public double[] Values { get; init; } = [];

    /// <summary>The sites that EP starts from.</summary>
    public IReadOnlyList<double> Sites { get; init; } = [];

    /// <summary>The solutions that the fit averages over, and what it found of its intervals.</summary>
    public Mixture? Mixture { get; init; }

    /// <summary>The probability of an interval.</summary>
    public double Level { get; init; } = Intervals.UsualLevel;

    /// <summary>In version 1, this or the next stands in for the design, the values and the sites.</summary>
    public FirstProcess? Process { get; init; }

    public FirstRegression? Regression { get; init; }

    /// <exception cref="WickException">The model has Z = 0.</exception>
    public static ModelFile Of(Analysis analysis) => analysis is { Fit: { Latent.HasPosterior: true } fit }
        ? new()
        {
            Format = FormatName,
            Version = NewestVersion,
            Kind = fit.Process is null ? "glm" : "gp",
            Table = fit.Data.Coding,
            Missing = analysis.Model.Description.Missing,
            DateOrder = analysis.Model.Description.DateOrder,
            Factor = SavedFactor.Of(fit),
            Options = SavedOptions.Of(fit.Options),
            Rows = SavedRows.Of(fit.Data),
            Design = fit.Design,
            Mixture = fit.Latent.Mixture,
            Level = fit.Level,
            Values = fit.Latent.Best.Values,
            Sites = fit.Latent.StartingSites,
        }
        : throw new WickException("With Z = 0 the model has no posterior, so there is nothing to save.");

    /// <summary>The setup, and its training with the values and the sites that the fit ended on.</summary>
    public (Setup Setup, Training Training) Restore()
    {
        DesignCode? design = Version > 1 ? Design : Kind == "gp" ? Process?.AsTerms() : Regression?.AsTerms();
        Require(design is not null, "it has no terms");
        TrainingData data = Rows.Restore(Table, Factor.Restore(Table));
        Require(design!.Suits(data.Features), "the design does not suit the features");
        Require(design.Formula is null || data.Targets is not null, "it has no response");

        Require(Level is > 0 and < 1, "its level is no probability");
        Require(
            Mixture is null || (Mixture is { Nodes: { } nodes, Summary.Hyperparameters: { } rows, Notes: { } notes }
                && rows.All(row => row is { Name: not null, Prior: not null }) && !notes.Contains(null)
                && nodes.All(node => node is { Values: not null, Weight: > 0, Draws: >= 0 and <= 100_000_000 })
                && Math.Abs(nodes.Sum(node => node.Weight) - 1) < 1e-6),
            "its mixture is not whole");

        var setup = new Setup(data, design, new FeatureRows(data.Features, data.Count, (_, i) => $"its row {i}"));
        return (setup, setup.Training.StartingFrom(Process?.Sites ?? Regression?.Sites ?? Sites) with
        {
            Values = Values,
            Mixture = Mixture,
            DrawsForClasses = Version > 1,
        });
    }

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
