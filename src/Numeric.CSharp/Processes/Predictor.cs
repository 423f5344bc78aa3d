using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Inference;

namespace Wick.Numeric.Processes;

/// <summary>The latent function at further points of a solved model. It is safe to share between threads.</summary>
internal sealed class Predictor(Solution solution)
{
    /// <summary>Points are predicted in batches of this many, which bounds the memory.</summary>
    public const int PointsAtOnce = 960;

    /// <summary>Predicts one batch of points, given their prior means.</summary>
    public Prediction[] Predict(NewPoints points, ReadOnlySpan<double> priorMean, CancellationToken cancellationToken)
    {
        var (meanEP, varianceEP, ties) = solution.Point.Posterior.Extend(points);
        Vectors.AddScaled(meanEP, 1, priorMean[..meanEP.Length]);
        var corrected = solution.Correction?.Apply(meanEP, varianceEP, ties, cancellationToken);
        return [.. meanEP.Select((mean, i) => new Prediction
        {
            Mean = corrected?.Mean[i] ?? mean,
            Variance = corrected?.Variance[i] ?? varianceEP[i],
            MeanEP = mean,
            VarianceEP = varianceEP[i],
            MeanShift = corrected?.Shifts.Mean[i],
            VarianceShift = corrected?.Shifts.Variance[i],
        })];
    }
}
