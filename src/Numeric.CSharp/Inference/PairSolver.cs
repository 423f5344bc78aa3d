using Wick.Numeric.Corrections;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Inference;

/// <summary>Solves a model whose factors are on two predictors. It has the series, and no sampler.</summary>
internal static class PairSolver
{
    /// <summary>The series visits every pair of rows, at each of the hyperparameters' values.</summary>
    private const int MostRows = 5000;

    /// <exception cref="WickException">The options ask for something that such a model lacks.</exception>
    public static void Require(ParameterLink link, int rows, InferenceOptions options)
    {
        string? lacking = options.Samples > 0 || options.Accuracy is not null
            ? "there is no sampler. Leave out `Samples` and `Accuracy`."
            : options.FullCovariance ? "the rows have no full covariance. Leave out `FullCovariance`."
            : options.Orders.Any(order => order > PairSeries.HighestOrder)
                ? $"`Orders` go up to {PairSeries.HighestOrder}."
            : rows > MostRows ? $"a table may have at most {MostRows} rows, and this one has {rows}."
            : null;
        if (lacking is not null)
        {
            throw Refusal(link.Parameter.Name, lacking);
        }
    }

    public static WickException Refusal(string parameter, string lacking) =>
        new($"Where {parameter} has a formula of its own, {lacking}");

    public static Solution Solve(
        SiteProblem problem, InferenceOptions options, Sites? start, CancellationToken cancellationToken) =>
        At(ExpectationPropagation.Solve(problem, options, start, cancellationToken), options, cancellationToken);

    public static Solution At(FixedPoint point, InferenceOptions options, CancellationToken cancellationToken)
    {
        var (result, correction) = PairCorrection.Of(point, options, cancellationToken);
        return new Solution(result, point, null) { OfPairs = correction };
    }
}
