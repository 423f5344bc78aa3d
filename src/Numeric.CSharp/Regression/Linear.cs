using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians.Projected;
using Wick.Numeric.Processes;
using Wick.Numeric.Sparse;

namespace Wick.Numeric.Regression;

/// <summary>Quantities Mean + Rows z + noise, for the independent standard normals z behind a design.</summary>
/// <param name="Rows">The rows.</param>
/// <param name="Mean">The prior means.</param>
/// <param name="OwnVariance">The variance of each one's noise.</param>
internal sealed record Linear(SparseRows Rows, double[] Mean, double[] OwnVariance)
{
    /// <summary>Their posteriors, by the method that gave the model's result.</summary>
    /// <param name="predictor">The solved model.</param>
    /// <param name="size">Its number of variables. A batch costs a pass over them, so it has as many points.</param>
    /// <param name="root">Gives its design in full, for a posterior that is dense.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public Prediction[] Predict(
        Predictor predictor, int size, Func<Block<double>> root, CancellationToken cancellationToken)
    {
        List<Prediction> predictions = [];
        for (int first = 0, most = Math.Max(size, Predictor.PointsAtOnce); first < Rows.Count; first += most)
        {
            cancellationToken.ThrowIfCancellationRequested();
            int end = Math.Min(first + most, Rows.Count);
            var points = new ProjectedRows(root, Rows.Slice(first, end), OwnVariance[first..end]);
            predictions.AddRange(predictor.Predict(points, Mean.AsSpan(first), cancellationToken));
        }

        return [.. predictions];
    }
}
