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
    private readonly TrainingSet data;
    private readonly Kernel kernel;

    /// <summary>Describes the model.</summary>
    /// <param name="inputs">A row for each point, and a column for each feature.</param>
    /// <param name="labels">The class of each point, from 0.</param>
    /// <param name="classes">The number of classes.</param>
    /// <param name="kernel">The covariance function; by default a squared exponential that is learned.</param>
    /// <exception cref="WickException">A shape, an entry or a label is wrong.</exception>
    public MulticlassProcess(double[,] inputs, IEnumerable<int> labels, int classes, Kernel? kernel = null)
    {
        ArgumentNullException.ThrowIfNull(inputs);
        int[] given = Inputs.Levels(labels, inputs.GetLength(0), classes, nameof(labels));
        Hardware.RequireMemory((int)Math.Min(int.MaxValue, given.Length * (classes - 1L)));
        var steps = new Likelihood(ClassPrediction.Steps(given.Length * (classes - 1)));
        data = new TrainingSet(Inputs.Matrix(inputs, nameof(inputs)), () => steps, null)
        {
            Classes = (given, classes),
            LearnsCorrected = true,
        };
        this.kernel = (kernel ?? Kernel.SquaredExponential()).ForInputs(data.Points);
    }

    private MulticlassProcess(TrainingSet data, Kernel kernel) => (this.data, this.kernel) = (data, kernel);

    /// <inheritdoc cref="GaussianProcess.StartingFrom"/>
    public MulticlassProcess StartingFrom(IEnumerable<double> sites) => new(data.StartingFrom(sites), kernel);

    /// <summary>
    /// Learns the hyperparameters that have no value, on the corrected evidence where that can be trusted, then runs
    /// and corrects EP.
    /// </summary>
    public MulticlassFit Fit(InferenceOptions? options = null, CancellationToken cancellationToken = default) =>
        new(ProcessModel.Solve(data, kernel, Inputs.Options(options, data.Factors), cancellationToken));
}
