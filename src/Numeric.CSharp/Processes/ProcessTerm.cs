using Wick.Numeric.Dense;
using Wick.Numeric.Fitting;
using Wick.Numeric.Models;

namespace Wick.Numeric.Processes;

/// <summary>A Gaussian process that is a model's only term, and so can have a Gaussian part of its own.</summary>
/// <param name="points">A row for each input.</param>
/// <param name="kernel">The covariance function.</param>
/// <param name="learnsMean">Whether a constant is learned, and added to the offset.</param>
/// <param name="inducing">The number of inducing points; null for the full process.</param>
internal sealed class ProcessTerm(Block<double> points, Kernel kernel, bool learnsMean = false, int? inducing = null)
    : Term(new TermRows(points))
{
    public Kernel Kernel { get; } = points.Rows > 0 && points.Columns > 0
        ? kernel.ForInputs(points)
        : throw new WickException($"The inputs have no {(points.Rows == 0 ? "rows" : "features")}.");

    public bool LearnsMean => learnsMean;

    public int? Inducing { get; } = inducing is null or > 0
        ? inducing
        : throw new WickException($"The number of inducing points is {inducing}, but must be at least 1.");

    public override LatentModel ModelOf(
        Term[] terms, Training training, int seed, CancellationToken cancellationToken) =>
        new ProcessModel(terms, training, seed, cancellationToken);

    /// <summary>Checks further inputs against the training inputs.</summary>
    public Block<double> Further(double[,] inputs) =>
        Inputs.Matrix(inputs, nameof(inputs)) is var given && given.Columns == Rows.Numbers.Columns
            ? given
            : throw new WickException(
                $"The inputs have {given.Columns} features, but the model has {Rows.Numbers.Columns}.");
}
