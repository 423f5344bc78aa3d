using Wick.Data.Assembly;
using Wick.Numeric;

namespace Wick.Data;

/// <summary>A Gaussian-process model of a table, ready to fit. It is immutable, and safe to share.</summary>
public sealed class TableModel
{
    private readonly FactorChoice factor;
    private readonly GaussianProcess process;

    /// <summary>Gives the table's columns their roles, and codes them.</summary>
    /// <param name="table">The training data.</param>
    /// <param name="description">The model. By default it classifies the last column by the others.</param>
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
        List<string> warnings = [.. table.Warnings];
        (Description, this.factor, Warnings) = (description, factor, warnings.AsReadOnly());
        Data = new TrainingData(table, description, factor, warn + warnings.Add);
        Func<double[], double>? priorMean = description.PriorMean is { } constant ? _ => constant : null;
        Kernel kernel = KernelChoice.Create(description, Data.Coding.Features);
        process = new GaussianProcess(Data.Inputs(), Data.Factors, kernel, priorMean);
        process = Data.Selection.Weights is { } weights ? process.WithPowers(weights) : process;
    }

    /// <summary>What was asked for.</summary>
    public ModelDescription Description { get; }

    /// <summary>The kernel's inputs: a feature's name, or NAME=LEVEL for each of three or more levels.</summary>
    public IReadOnlyList<string> Inputs => Data.InputNames();

    /// <summary>The table's warnings, and what had to be decided about its columns and missing cells.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal TrainingData Data { get; }

    /// <summary>Learns the hyperparameters that have no value, then runs and corrects EP.</summary>
    /// <exception cref="WickException">The options are wrong, or the model does not fit in memory.</exception>
    public TableFit Fit(InferenceOptions? options = null, CancellationToken cancellationToken = default) =>
        new(this, process.Fit(options, cancellationToken));

    internal NewData Code(Table table, Action<string> warn) => new(table, Description, Data.Coding, factor, warn);
}
