using Wick.Numeric.Inference;
using Wick.Numeric.Sampling;

namespace Wick.Numeric.Fitting;

/// <summary>A model at given values of its unknowns, solved. It is safe to share.</summary>
internal sealed class Solved(double[] values, LatentPrior prior, Solution solution, bool trustsDraws = false)
{
    public double[] Values => values;

    public LatentPrior Prior => prior;

    public Solution Solution => solution;

    public Predictor Predictor { get; } = new(solution, trustsDraws);

    /// <summary>The same solution, in which draws stand in for the series.</summary>
    public Solved With(Draws draws) => new(values, prior, solution with { Draw = _ => draws }, trustsDraws: true);

    public Prediction[] Predict(ModelRows rows, CancellationToken cancellationToken) =>
        Predictor.Predict(prior.At(rows, Predictor.UsesDraws), cancellationToken);

    /// <summary>What each of the first so many terms reports, with its skew.</summary>
    public Prediction[][] Effects(int terms, CancellationToken cancellationToken)
    {
        // An exact evidence has no draws of its own, and with one mode the limits get theirs only if they need them.
        Predictor own = solution is { IsLogConcave: true, Result.Method: EstimateMethod.Exact } && !trustsDraws
            ? new Predictor(solution with { Draw = null })
            : Predictor;
        return [.. Enumerable.Range(0, terms)
            .Select(term => own.Predict(prior.EffectsOf(term), cancellationToken, true))];
    }
}
