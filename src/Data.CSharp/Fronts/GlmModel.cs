using Wick.Data.Fitting;
using Wick.Numeric;

namespace Wick.Data;

/// <summary>A regression or mixed model of a table, ready to fit. It is immutable, and safe to share.</summary>
public sealed class GlmModel
{
    private readonly Model model;

    /// <summary>Finds the formula's columns in the table, and codes them as R does.</summary>
    /// <param name="table">The training data.</param>
    /// <param name="description">The model. By default it is the last column on all the others.</param>
    /// <exception cref="WickException">The description is wrong, or does not suit the table.</exception>
    public GlmModel(Table table, ModelDescription? description = null) =>
        model = Model.OfFormula(table, description ?? new ModelDescription());

    /// <summary>What was asked for.</summary>
    public ModelDescription Description => model.Description;

    /// <summary>The formula, with its terms multiplied out.</summary>
    public string Formula => model.Setup.Design.Formula!;

    /// <summary>The table's warnings, and what had to be decided about its columns and missing cells.</summary>
    public IReadOnlyList<string> Warnings => model.Warnings;

    /// <summary>Learns the sds and parameters that have no value, then runs and corrects EP.</summary>
    /// <exception cref="WickException">The options are wrong, or the model does not fit in memory.</exception>
    public GlmFit Fit(InferenceOptions? options = null, CancellationToken cancellationToken = default) =>
        new(this, model.Fit(options, cancellationToken));
}
