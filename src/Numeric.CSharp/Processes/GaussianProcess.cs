using MathNet.Numerics.LinearAlgebra;
using Wick.Numeric.Dense;
using Wick.Numeric.Fitting;
using Wick.Numeric.Learning;
using Wick.Numeric.Models;
using Wick.Numeric.Processes;

namespace Wick.Numeric;

/// <summary>A Gaussian-process prior on a latent function, with one factor for its value at each input.</summary>
public sealed class GaussianProcess
{
    private const string MeanName = "mean";

    private readonly ProcessTerm term;
    private readonly Training training;
    private readonly Func<double[], double>? priorMean;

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
        (term, this.priorMean) = (new ProcessTerm(Inputs.Matrix(inputs, nameof(inputs)), kernel), priorMean);
        training = new Training(new Likelihood(Inputs.Factors(factors, term.Rows.Count))) { Offset = MeanAt(Points) };
    }

    /// <inheritdoc cref="GaussianProcess(double[,], IEnumerable{Factor}, Kernel, Func{double[], double})"/>
    public GaussianProcess(
        Matrix<double> inputs, IEnumerable<Factor> factors, Kernel kernel, Func<double[], double>? priorMean = null)
        : this(inputs.ToArray(), factors, kernel, priorMean)
    {
    }

    private GaussianProcess(ProcessTerm term, Training training, Func<double[], double>? priorMean) =>
        (this.term, this.training, this.priorMean) = (term, training, priorMean);

    private Block<double> Points => term.Rows.Numbers;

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

    /// <summary>
    /// An ordinal probit: a level is seen when the function plus unit normal noise lies between two cut points. They
    /// are learned, and are the fit's parameters cut1, cut2, ….
    /// </summary>
    /// <param name="inputs">A row for each point, and a column for each feature.</param>
    /// <param name="levels">The level of each point, from 0.</param>
    /// <param name="count">The number of levels.</param>
    /// <param name="kernel">The covariance function; by default a squared exponential that is learned.</param>
    /// <exception cref="WickException">A shape, an entry or a level is wrong.</exception>
    public static GaussianProcess Ordinal(double[,] inputs, IEnumerable<int> levels, int count, Kernel? kernel = null)
    {
        var term = new ProcessTerm(Inputs.Matrix(inputs, nameof(inputs)), kernel ?? Kernel.SquaredExponential());
        var cuts = CutPoints.Of(Inputs.Levels(levels, term.Rows.Count, count, nameof(levels)), count);
        return new(term, new Training(cuts) { LearnsCorrected = true }, null);
    }

    /// <summary>
    /// The model that also learns some parameters of its factors, and that learns everything on the corrected evidence
    /// where the correction can be trusted.
    /// </summary>
    /// <param name="parameters">
    /// Their names, or none for the kernel alone. Each gets one value for all factors that have it. "mean" is a
    /// constant that is added to the prior mean.
    /// </param>
    /// <exception cref="WickException">No factor has a parameter of such a name that can be learned.</exception>
    public GaussianProcess WithLearned(params string[] parameters)
    {
        ArgumentNullException.ThrowIfNull(parameters);
        return new(
            new ProcessTerm(Points, term.Kernel, term.LearnsMean || parameters.Contains(MeanName), term.Inducing),
            training.Learning([.. parameters.Where(name => name != MeanName)]) with { LearnsCorrected = true },
            priorMean);
    }

    /// <summary>The model whose EP starts from given sites, if it has nothing to learn.</summary>
    /// <param name="sites">
    /// The <see cref="GaussianProcessFit.StartingSites"/> of a fit with the same values, which is then repeated
    /// exactly.
    /// </param>
    /// <exception cref="WickException">The sites are not those of a model of this size.</exception>
    public GaussianProcess StartingFrom(IEnumerable<double> sites) =>
        new(term, training.StartingFrom(sites), priorMean);

    /// <summary>The model in which each point counts a number of times, as if its row were repeated.</summary>
    /// <param name="powers">One power above zero for each point.</param>
    /// <exception cref="WickException">A power is missing, or is not above zero.</exception>
    public GaussianProcess WithPowers(IEnumerable<double> powers) => new(term, training.WithPowers(powers), priorMean);

    /// <summary>
    /// The sparse model that sees the function through some inducing points, in time linear in the number of inputs.
    /// Each input keeps the variance that the points do not explain as independent noise.
    /// </summary>
    /// <param name="count">
    /// Their number. They are spread over the inputs with <see cref="InferenceOptions.Seed"/>. As many as there are
    /// inputs give the full process.
    /// </param>
    /// <exception cref="WickException">The count is below 1.</exception>
    public GaussianProcess WithInducing(int count) =>
        new(new ProcessTerm(Points, term.Kernel, term.LearnsMean, count), training, priorMean);

    /// <summary>
    /// Learns the hyperparameters that have no value, then runs and corrects EP. Learning maximizes log Z_EP, unless
    /// the model comes from <see cref="WithLearned"/> or <see cref="Ordinal"/>.
    /// </summary>
    public GaussianProcessFit Fit(InferenceOptions? options = null, CancellationToken cancellationToken = default) =>
        new(new LatentFit([term], training, options, cancellationToken), MeanAt);

    private double[]? MeanAt(Block<double> points) => priorMean is null ? null : Inputs.Vector(
        Enumerable.Range(0, points.Rows).Select(i => priorMean(points.RowToArray(i))), points.Rows, "priorMean");
}
