using Wick.Numeric.Boxes.Drawing;
using Wick.Numeric.Boxes.Geometry;
using Wick.Numeric.Boxes.Gradients;
using Wick.Numeric.Boxes.Solving;
using Wick.Numeric.Boxes.Student;

namespace Wick.Numeric.Boxes;

/// <summary>The steps from a request to its result: the limits, the probability, the gradient and the draws.</summary>
internal sealed class BoxAnalysis(
    BoxVariables variables, double degreesOfFreedom, InferenceOptions options, CancellationToken cancellationToken)
{
    private readonly double df =
        degreesOfFreedom > StudentBox.LargestDegrees ? double.PositiveInfinity : degreesOfFreedom;

    public BoxResult Run(Limits limits, BoxRequest request)
    {
        QuantileSearch.Found? quantile = request.Quantile is { } probability
            ? new QuantileSearch(variables, probability, request.Tails, options, Solve).Run()
            : null;
        BoxMixture mixture = quantile?.Mixture ?? Solve(limits, options, BoxGoal.Of(options));
        var (shared, weights) = variables.Split(variables.Given.Noted(mixture.Result));
        var result = new BoxResult(shared)
        {
            Weights = weights,
            Quantile = quantile?.Limit,
            QuantileError = quantile?.Error,
        };
        result = result.Noted(quantile?.Note);
        result = request.Gradient ? WithGradient(result, mixture) : result;
        return request.Draws > 0 ? WithDraws(result, mixture, quantile?.Limits ?? limits, request.Draws) : result;
    }

    /// <summary>Without a goal, by the series alone.</summary>
    private BoxMixture Solve(Limits limits, InferenceOptions own, BoxGoal? goal)
    {
        // A t has mass wherever its Gaussian has.
        BoxSolution box = BoxSolver.Approximate(limits, own, cancellationToken);
        if (double.IsFinite(df) && box.HasMass)
        {
            return StudentBox.Solve(limits, df, own, goal, cancellationToken);
        }

        box = goal is null ? box : BoxSolver.Refine(box, own, goal, cancellationToken);
        return new BoxMixture(box.Result, [new BoxComponent(box, 1, 0)]);
    }

    private BoxResult WithGradient(BoxResult result, BoxMixture mixture)
    {
        if (double.IsNegativeInfinity(result.LogZ))
        {
            return result.Noted("Where P is zero, log P has no gradient.");
        }

        var (slopes, note) = MixtureSlopes.Of(mixture, variables, options, cancellationToken);
        return result.Noted(note) with
        {
            Gradient = new BoxGradient
            {
                Mean = slopes.Mean().AsReadOnly(),
                Lower = slopes.Lower.AsReadOnly(),
                Upper = slopes.Upper.AsReadOnly(),
                Covariance = SymmetricRows.Of(variables.Given.Size, (i, j) => slopes.Covariance[i, j]),
            },
        };
    }

    private BoxResult WithDraws(BoxResult result, BoxMixture mixture, Limits limits, int count)
    {
        if (double.IsNegativeInfinity(result.LogZ))
        {
            throw new WickException($"There is nothing to draw from a box without mass. {result.Notes[^1]}");
        }

        var (points, effective, note) =
            TruncatedDraws.Of(mixture, limits, variables, df, count, options, cancellationToken);
        return result.Noted(note) with
        {
            Draws = Array.ConvertAll(points, IReadOnlyList<double> (point) => point.AsReadOnly()).AsReadOnly(),
            DrawsAreExact = note is null,
            EffectiveDraws = effective,
        };
    }
}
