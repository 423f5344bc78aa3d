using Wick.Numeric.Inference;

namespace Wick.Numeric.Fitting;

/// <summary>A model at given values of its unknowns, solved. It is safe to share.</summary>
internal sealed record Solved(double[] Values, LatentPrior Prior, Solution Solution)
{
    public Predictor Predictor { get; } = new(Solution);

    public Prediction[] Predict(ModelRows rows, CancellationToken cancellationToken) =>
        Predictor.Predict(Prior.At(rows, Predictor.UsesDraws), cancellationToken);
}
