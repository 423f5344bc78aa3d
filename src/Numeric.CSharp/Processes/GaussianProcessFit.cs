using MathNet.Numerics.LinearAlgebra;
using Wick.Numeric.Dense;
using Wick.Numeric.Processes;
using Wick.Numeric.Propagation;

namespace Wick.Numeric;

/// <summary>A fitted Gaussian process. It is immutable, and safe to share between threads.</summary>
public sealed class GaussianProcessFit
{
    private readonly TrainingSet data;
    private readonly ProcessPrior prior;
    private readonly FixedPoint point;
    private readonly Predictor predictor;

    internal GaussianProcessFit(SolvedProcess solved)
    {
        (data, prior, point, Result) = (solved.Data, solved.Prior, solved.Solution.Point, solved.Solution.Result);
        (Parameters, Search, StartingSites) = (solved.Parameters, solved.Search, solved.StartingSites.AsReadOnly());
        predictor = new Predictor(solved.Solution);
    }

    /// <summary>The evidence, and the latent function at the training inputs.</summary>
    public InferenceResult Result { get; }

    /// <summary>The kernel, with the values that were given or learned.</summary>
    public Kernel Kernel => prior.Kernel;

    /// <summary>The factors' parameters that were learned, by name.</summary>
    public IReadOnlyDictionary<string, double> Parameters { get; }

    /// <summary>The constant that was learned and added to the prior mean; 0 if none was.</summary>
    public double LearnedMean => data.Offset;

    /// <summary>How the values were learned; null if none was.</summary>
    public SearchSummary? Search { get; }

    /// <summary>
    /// The sites that EP started from after learning: every precision, and then every shift. Empty if it had none.
    /// </summary>
    public IReadOnlyList<double> StartingSites { get; }

    /// <summary>The gradient of log Z_EP in the logs of <see cref="Kernel.Hyperparameters"/>, in their order.</summary>
    /// <remarks>It is exact only if EP converged.</remarks>
    public IReadOnlyList<double> GradientInLogs()
    {
        RequirePosterior();
        return prior.Gradient(point, CancellationToken.None).AsReadOnly();
    }

    /// <summary>Leave-one-out predictions of the training points, at no further cost.</summary>
    /// <remarks>A point that counts several times leaves out one of them.</remarks>
    public IReadOnlyList<LeftOut> LeaveOneOut()
    {
        RequirePosterior();
        return LeftOut.Of(point, data.Factors, data.Powers);
    }

    /// <summary>The latent function at each row of the inputs, plain and corrected, in O(N²) a point at most.</summary>
    /// <exception cref="WickException">
    /// The inputs have other features than the training inputs, or the model has Z = 0.
    /// </exception>
    public IReadOnlyList<Prediction> Predict(double[,] inputs, CancellationToken cancellationToken = default)
    {
        RequirePosterior();
        Block<double> points = data.NewPoints(inputs);
        double[] priorMean = data.MeanAt(points);
        var predictions = new List<Prediction>(points.Rows);
        int atOnce = predictor.UsesDraws ? Predictor.PointsAtOnce : prior.PointsAtOnce;
        for (int first = 0; first < points.Rows; first += atOnce)
        {
            cancellationToken.ThrowIfCancellationRequested();
            int count = Math.Min(atOnce, points.Rows - first);
            predictions.AddRange(predictor.Predict(
                prior.At(points.Slice(first, 0, count, points.Columns)), priorMean.AsSpan(first), cancellationToken));
        }

        int bad = predictions.FindIndex(prediction => !double.IsFinite(prediction.MeanEP + prediction.VarianceEP));
        return bad < 0
            ? predictions.AsReadOnly()
            : throw new WickException($"The kernel has no finite value at inputs[{bad}].");
    }

    /// <inheritdoc cref="Predict(double[,], CancellationToken)"/>
    public IReadOnlyList<Prediction> Predict(Matrix<double> inputs, CancellationToken cancellationToken = default) =>
        Predict(inputs.ToArray(), cancellationToken);

    private void RequirePosterior()
    {
        if (double.IsNegativeInfinity(Result.LogZ))
        {
            throw new WickException($"The model has no posterior. {Result.Notes[^1]}");
        }
    }
}
