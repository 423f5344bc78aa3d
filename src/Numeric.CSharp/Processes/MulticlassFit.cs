using System.Collections.ObjectModel;
using MathNet.Numerics.LinearAlgebra;
using Wick.Numeric.Dense;
using Wick.Numeric.Fitting;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Gaussians.Classes;
using Wick.Numeric.Processes;

namespace Wick.Numeric;

/// <summary>A fitted <see cref="MulticlassProcess"/>. It is immutable, and safe to share between threads.</summary>
public sealed class MulticlassFit
{
    /// <summary>Points are predicted in batches of this many, which bounds the memory.</summary>
    private const int PointsAtOnce = 240;

    /// <summary>One small orthant takes about as long as this many operations of a matrix product.</summary>
    private const double OrthantOperations = 1e6;

    private readonly LatentFit fit;
    private readonly Solved solved;
    private readonly ProcessPrior prior;
    private readonly MarginPosterior posterior;
    private readonly Lock drawing = new();
    private ClassDraws? draws;

    internal MulticlassFit(LatentFit fit, Solved? one = null)
    {
        (this.fit, solved) = (fit, one ?? fit.Best);
        (prior, posterior) = ((ProcessPrior)solved.Prior, (MarginPosterior)solved.Solution.Point.Posterior);
    }

    /// <summary>
    /// The evidence. Its variables are the margins, point by point: the label's noisy value less each other class's.
    /// </summary>
    public InferenceResult Result => fit.Result;

    /// <inheritdoc cref="GaussianProcessFit.Kernel"/>
    public Kernel Kernel => prior.Kernel;

    /// <inheritdoc cref="GaussianProcessFit.Search"/>
    public SearchSummary? Search => fit.Search;

    /// <inheritdoc cref="GaussianProcessFit.StartingSites"/>
    public IReadOnlyList<double> StartingSites => fit.StartingSites;

    /// <inheritdoc cref="GaussianProcessFit.GradientInLogs"/>
    public IReadOnlyList<double> GradientInLogs() =>
        prior.Gradient(solved.Solution.Point, CancellationToken.None).AsReadOnly();

    /// <summary>The class of each training point as the others predict it, by EP without that point's sites.</summary>
    public IReadOnlyList<ClassPrediction> LeaveOneOut(CancellationToken cancellationToken = default) =>
        Describe(prior.Inputs, posterior.Slopes, WithoutOwnSites, null, cancellationToken);

    /// <summary>
    /// The class at each row of the inputs, from the corrected means and EP's covariances, or from draws if they gave
    /// the result.
    /// </summary>
    /// <exception cref="WickException">The inputs have other features than the training inputs.</exception>
    public IReadOnlyList<ClassPrediction> Predict(double[,] inputs, CancellationToken cancellationToken = default) =>
        Predict(((ProcessTerm)fit.Model.Terms[0]).Further(inputs), cancellationToken);

    internal IReadOnlyList<ClassPrediction> Predict(Block<double> points, CancellationToken cancellationToken) =>
        Describe(
            points,
            solved.Solution.Correction is { } correction
                ? posterior.ShiftedWeights(correction.Shifts.SkewedWeights, correction.Damping)
                : posterior.Slopes,
            (_, mean, covariance) => new ClassPrediction(mean, covariance),
            Draws(cancellationToken),
            cancellationToken);

    private ClassDraws? Draws(CancellationToken cancellationToken)
    {
        lock (drawing)
        {
            return draws ??= ClassDraws.TryCreate(solved.Solution, cancellationToken);
        }
    }

    private ReadOnlyCollection<ClassPrediction> Describe(
        Block<double> points, double[][] weights, Func<int, double[], double[,], ClassPrediction> predict,
        ClassDraws? byDraws, CancellationToken cancellationToken)
    {
        var predictions = new ClassPrediction[points.Rows];
        for (int first = 0; first < points.Rows; first += PointsAtOnce)
        {
            cancellationToken.ThrowIfCancellationRequested();
            int count = Math.Min(PointsAtOnce, points.Rows - first), start = first;
            NewPoints batch = prior.At(points.Slice(first, 0, count, points.Columns));
            Block<double> cross = batch.Covariances();
            double[][,] covariances = posterior.Covariances(cross, batch.PriorVariance);
            Workers.For(count, OrthantOperations * count * weights.Length, i =>
            {
                double[] row = cross.RowToArray(i), mean = [.. weights.Select(own => -Vectors.Dot(row, own))];
                ClassPrediction series = double.IsFinite(mean.Sum() + covariances[i][0, 0])
                    ? predict(start + i, mean, covariances[i])
                    : throw new WickException($"The kernel has no finite value at inputs[{start + i}].");
                cancellationToken.ThrowIfCancellationRequested();
                predictions[start + i] = byDraws?.Refine(series, row, batch.PriorVariance[i]) ?? series;
            });
        }

        return predictions.AsReadOnly();
    }

    /// <summary>A point's sites have the precision Λ = diag(a) − a aᵀ / Σ a, and the slope −α at q's mean.</summary>
    private ClassPrediction WithoutOwnSites(int point, double[] mean, double[,] covariance)
    {
        var ties = Vector<double>.Build.Dense(posterior.TiesAt(point));
        Matrix<double> own = Matrix<double>.Build.DenseOfDiagonalVector(ties) - ties.OuterProduct(ties) / ties.Sum();
        Matrix<double> whole = Matrix<double>.Build.DenseOfArray(covariance);
        Matrix<double> cavity = (Matrix<double>.Build.DenseIdentity(mean.Length) - whole * own).Solve(whole);
        Vector<double> move = cavity * Vector<double>.Build.Dense(mean.Length, c => posterior.Slopes[c][point]);
        return new ClassPrediction(
            [.. mean.Select((value, c) => value + move[c])], ((cavity + cavity.Transpose()) / 2).ToArray());
    }
}
