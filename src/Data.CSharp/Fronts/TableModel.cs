using Wick.Data.Fitting;
using Wick.Numeric;

namespace Wick.Data;

/// <summary>A Gaussian-process model of a table, ready to fit. It is immutable, and safe to share.</summary>
public sealed class TableModel
{
    private readonly Model model;

    /// <summary>Gives the table's columns their roles, and codes them.</summary>
    /// <param name="table">The training data.</param>
    /// <param name="description">The model. By default it predicts the last column from the others.</param>
    /// <exception cref="WickException">The description is wrong, or does not suit the table.</exception>
    public TableModel(Table table, ModelDescription? description = null) =>
        model = Model.OfKernel(table, description ?? new ModelDescription());

    /// <summary>What was asked for.</summary>
    public ModelDescription Description => model.Description;

    /// <summary>The kernel's inputs: a feature's name, or NAME=LEVEL for each of three or more levels.</summary>
    public IReadOnlyList<string> Inputs => model.Data.InputNames();

    /// <summary>The table's warnings, and what had to be decided about its columns and missing cells.</summary>
    public IReadOnlyList<string> Warnings => model.Warnings;

    /// <summary>Learns what has no value, then runs and corrects EP.</summary>
    /// <exception cref="WickException">The options are wrong, or the model does not fit in memory.</exception>
    public TableFit Fit(InferenceOptions? options = null, CancellationToken cancellationToken = default) =>
        new(this, model.Fit(options, cancellationToken));
}
