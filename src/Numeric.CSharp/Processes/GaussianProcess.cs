using System.Diagnostics;
using MathNet.Numerics.LinearAlgebra;
using Wick.Numeric.Inference;
using Wick.Numeric.Models;
using Wick.Numeric.Processes;

namespace Wick.Numeric;

/// <summary>A Gaussian-process prior on a latent function, with one factor for its value at each input.</summary>
public sealed class GaussianProcess
{
    private readonly TrainingSet data;
    private readonly Kernel kernel;

    /// <summary>Describes the model.</summary>
    /// <param name="inputs">A row for each point, and a column for each feature.</param>
    /// <param name="factors">The likelihood of each point's observation.</param>
    /// <param name="kernel">The covariance function.</param>
    /// <param name="priorMean">The mean function, which is zero by default.</param>
    /// <exception cref="WickException">A shape or an entry is wrong.</exception>
    public GaussianProcess(
        double[,] inputs, IEnumerable<Factor> factors, Kernel kernel, Func<double[], double>? priorMean = null)
    {
        ArgumentNullException.ThrowIfNull(kernel);
        data = new TrainingSet(Inputs.Matrix(inputs, nameof(inputs)), factors, priorMean);
        this.kernel = kernel.ForInputs(data.Points);
    }

    /// <inheritdoc cref="GaussianProcess(double[,], IEnumerable{Factor}, Kernel, Func{double[], double})"/>
    public GaussianProcess(
        Matrix<double> inputs, IEnumerable<Factor> factors, Kernel kernel, Func<double[], double>? priorMean = null)
        : this(inputs.ToArray(), factors, kernel, priorMean)
    {
    }

    private GaussianProcess(TrainingSet data, Kernel kernel) => (this.data, this.kernel) = (data, kernel);

    /// <summary>
    /// A probit classifier for labels −1 and 1. The default kernel is a squared exponential that is learned.
    /// </summary>
    /// <exception cref="WickException">A shape, an entry or a label is wrong.</exception>
    public static GaussianProcess Classifier(double[,] inputs, IEnumerable<double> labels, Kernel? kernel = null)
    {
        ArgumentNullException.ThrowIfNull(inputs);
        IEnumerable<Factor> factors = Inputs.Vector(labels, inputs.GetLength(0), nameof(labels)).Select((label, i) =>
            label is 1 or -1
                ? new ProbitFactor(label)
                : throw WickException.From($"labels[{i}] is {label}, but must be -1 or 1."));
        return new GaussianProcess(inputs, factors, kernel ?? Kernel.SquaredExponential());
    }

    /// <inheritdoc cref="Classifier(double[,], IEnumerable{double}, Kernel)"/>
    public static GaussianProcess Classifier(
        Matrix<double> inputs, IEnumerable<double> labels, Kernel? kernel = null) =>
        Classifier(inputs.ToArray(), labels, kernel);

    /// <summary>The model in which each point counts a number of times, as if its row were repeated.</summary>
    /// <param name="powers">One power above zero for each point.</param>
    /// <exception cref="WickException">A power is missing, or is not above zero.</exception>
    public GaussianProcess WithPowers(IEnumerable<double> powers) =>
        new(data with { Powers = Inputs.Powers(powers, data.Factors.Length) }, kernel);

    /// <summary>
    /// Learns the hyperparameters that have no value by maximizing log Z_EP, then runs and corrects EP.
    /// </summary>
    public GaussianProcessFit Fit(InferenceOptions? options = null, CancellationToken cancellationToken = default)
    {
        options = Inputs.Options(options, data.Factors);
        long started = Stopwatch.GetTimestamp();
        var learned = KernelLearner.Learn(data, kernel, options, cancellationToken);
        ProcessPrior prior = data.PriorOf(learned.Kernel, cancellationToken);
        double preparing = Stopwatch.GetElapsedTime(started).TotalSeconds;

        Solution solution = Solver.Solve(data.ProblemOf(prior), options, learned.Sites, cancellationToken);
        InferenceResult result = solution.Result with
        {
            Sweeps = learned.Sweeps + solution.Result.Sweeps,
            Seconds = solution.Result.Seconds with { Fit = preparing + solution.Result.Seconds.Fit },
            Notes = [.. learned.Notes.Append(prior.Note).OfType<string>(), .. solution.Result.Notes],
        };
        return new GaussianProcessFit(data, prior, solution with { Result = result });
    }
}
