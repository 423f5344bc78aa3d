using MathNet.Numerics.LinearAlgebra;
using Wick.Numeric.Dense;
using Wick.Numeric.Fitting;
using Wick.Numeric.Processes;

namespace Wick.Numeric;

/// <summary>A fitted Gaussian process. It is immutable, and safe to share between threads.</summary>
public sealed class GaussianProcessFit
{
    private readonly LatentFit fit;
    private readonly ProcessPrior prior;
    private readonly Func<Block<double>, double[]?> priorMean;

    internal GaussianProcessFit(LatentFit fit, Func<Block<double>, double[]?> priorMean) =>
        (this.fit, prior, this.priorMean) = (fit, (ProcessPrior)fit.Best.Prior, priorMean);

    /// <summary>The evidence, and the latent function at the training inputs.</summary>
    public InferenceResult Result => fit.Result;

    /// <summary>The kernel, with the values that were given or learned.</summary>
    public Kernel Kernel => prior.Kernel;

    /// <summary>The factors' parameters that were learned, by name.</summary>
    public IReadOnlyDictionary<string, double> Parameters => fit.Parameters;

    /// <summary>The constant that was learned and added to the prior mean; 0 if none was.</summary>
    public double LearnedMean => prior.Constant;

    /// <summary>How the values were learned; null if none was.</summary>
    public SearchSummary? Search => fit.Search;

    /// <summary>
    /// The sites that EP started from after learning: every precision, and then every shift. Empty if it had none.
    /// </summary>
    public IReadOnlyList<double> StartingSites => fit.StartingSites;

    /// <summary>The gradient of log Z_EP in the logs of <see cref="Kernel.Hyperparameters"/>, in their order.</summary>
    /// <remarks>It is exact only if EP converged.</remarks>
    public IReadOnlyList<double> GradientInLogs() =>
        prior.Gradient(fit.RequirePosterior().Best.Solution.Point, CancellationToken.None).AsReadOnly();

    /// <summary>Leave-one-out predictions of the training points, at no further cost.</summary>
    /// <remarks>A point that counts several times leaves out one of them.</remarks>
    public IReadOnlyList<LeftOut> LeaveOneOut() => fit.LeaveOneOut();

    /// <summary>The latent function at each row of the inputs, plain and corrected, in O(N²) a point at most.</summary>
    /// <exception cref="WickException">
    /// The inputs have other features than the training inputs, or the model has Z = 0.
    /// </exception>
    public IReadOnlyList<Prediction> Predict(double[,] inputs, CancellationToken cancellationToken = default)
    {
        Block<double> points = ((ProcessTerm)fit.Model.Terms[0]).Further(inputs);
        return fit.Predict(new ModelRows([new TermRows(points)], priorMean(points)), cancellationToken).AsReadOnly();
    }

    /// <inheritdoc cref="Predict(double[,], CancellationToken)"/>
    public IReadOnlyList<Prediction> Predict(Matrix<double> inputs, CancellationToken cancellationToken = default) =>
        Predict(inputs.ToArray(), cancellationToken);
}
