using Wick.Numeric.Fitting;
using Wick.Numeric.Learning;
using Wick.Numeric.Models;
using Wick.Numeric.Processes;

namespace Wick.Numeric;

/// <summary>
/// A classifier for any number of classes. Each has a latent function with the same Gaussian-process prior, and the
/// label is the class whose value is largest after unit normal noise.
/// </summary>
public sealed class MulticlassProcess
{
    private readonly ProcessTerm term;
    private readonly Training training;

    /// <summary>Describes the model.</summary>
    /// <param name="inputs">A row for each point, and a column for each feature.</param>
    /// <param name="labels">The class of each point, from 0.</param>
    /// <param name="classes">The number of classes.</param>
    /// <param name="kernel">The covariance function; by default a squared exponential that is learned.</param>
    /// <exception cref="WickException">A shape, an entry or a label is wrong.</exception>
    public MulticlassProcess(double[,] inputs, IEnumerable<int> labels, int classes, Kernel? kernel = null)
    {
        term = new ProcessTerm(Inputs.Matrix(inputs, nameof(inputs)), kernel ?? Kernel.SquaredExponential());
        training = TrainingOf(Inputs.Levels(labels, term.Rows.Count, classes, nameof(labels)), classes);
    }

    private MulticlassProcess(ProcessTerm term, Training training) => (this.term, this.training) = (term, training);

    /// <inheritdoc cref="GaussianProcess.StartingFrom"/>
    public MulticlassProcess StartingFrom(IEnumerable<double> sites) => new(term, training.StartingFrom(sites));

    /// <summary>
    /// Learns the hyperparameters that have no value, on the corrected evidence where that can be trusted, then runs
    /// and corrects EP.
    /// </summary>
    public MulticlassFit Fit(InferenceOptions? options = null, CancellationToken cancellationToken = default) =>
        new(new LatentFit([term], training, options, cancellationToken));

    /// <summary>Each label is a step on its margin over each other class.</summary>
    internal static Training TrainingOf(int[] labels, int classes)
    {
        Hardware.RequireMemory((int)Math.Min(int.MaxValue, labels.Length * (classes - 1L)));
        var steps = new Likelihood(ClassPrediction.Steps(labels.Length * (classes - 1)));
        return new Training(steps) { Classes = (labels, classes), LearnsCorrected = true };
    }
}
