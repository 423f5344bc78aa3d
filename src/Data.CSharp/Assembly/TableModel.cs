using Wick.Data.Assembly;
using Wick.Data.Cells;
using Wick.Numeric;

namespace Wick.Data;

/// <summary>A Gaussian-process model of a table, ready to fit. It is immutable, and safe to share.</summary>
public sealed class TableModel
{
    private readonly Func<InferenceOptions?, CancellationToken, ProcessFit> fit;

    /// <summary>Gives the table's columns their roles, and codes them.</summary>
    /// <param name="table">The training data.</param>
    /// <param name="description">The model. By default it predicts the last column from the others.</param>
    /// <exception cref="WickException">The description is wrong, or does not suit the table.</exception>
    public TableModel(Table table, ModelDescription? description = null)
        : this(table, description ??= new ModelDescription(), FactorChoice.Of(description), warn: null)
    {
    }

    /// <summary>
    /// For a caller that has loaded the factor once for many models, and wants warnings as they arise.
    /// </summary>
    internal TableModel(Table table, ModelDescription description, FactorChoice factor, Action<string>? warn)
    {
        ArgumentNullException.ThrowIfNull(table);
        if (description is not { Formula: null, PriorSd: null, GroupSd: null })
        {
            throw new WickException("`Formula`, `PriorSd` and `GroupSd` describe a regression, not a process.");
        }

        List<string> warnings = [.. table.Warnings];
        (Description, Warnings) = (description, warnings.AsReadOnly());
        warn += warnings.Add;
        Data = new TrainingData(table, description, factor, warn);
        Kernel = KernelChoice.Create(description, Data.Coding, warn);
        var setup = new ProcessSetup(
            Data.Target, Data.Inputs(), Data.Targets, Data.Factors, Data.Selection.Weights, Kernel,
            description.PriorMean);
        fit = (setup with { LearnsCorrected = !IsAsFirstReleased(), Inducing = description.Inducing }).Prepare();
        if (ModelChecks.Scales(Data, description, Kernel) is { } uneven)
        {
            warn(uneven);
        }
    }

    /// <summary>What was asked for.</summary>
    public ModelDescription Description { get; }

    /// <summary>The kernel's inputs: a feature's name, or NAME=LEVEL for each of three or more levels.</summary>
    public IReadOnlyList<string> Inputs => Data.InputNames();

    /// <summary>The table's warnings, and what had to be decided about its columns and missing cells.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal TrainingData Data { get; }

    /// <summary>The kernel before anything is learned.</summary>
    internal Kernel Kernel { get; }

    /// <summary>Learns what has no value, then runs and corrects EP.</summary>
    /// <exception cref="WickException">The options are wrong, or the model does not fit in memory.</exception>
    public TableFit Fit(InferenceOptions? options = null, CancellationToken cancellationToken = default) =>
        new(this, fit(options, cancellationToken), options ?? new InferenceOptions(), cancellationToken);

    internal NewData Code(Table table, Action<string> warn) => new(table, Description, Data.Coding, Data.Target, warn);

    /// <summary>A model that version 0.1 could state keeps the values that maximize EP's evidence.</summary>
    private bool IsAsFirstReleased() =>
        Description is { Learn: [], Weights: null, Missing: MissingCells.Refuse }
        && Data.Target is { Reason: null, Factor.Name: not ("binomial" or "negative-binomial" or "noisy-interval") }
        && KernelChoice.IsPlainName(Description.Kernel)
        && Data.Coding.Features.All(feature => feature.Kind == ColumnKind.Numbers);
}
