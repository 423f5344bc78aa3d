using Wick.Numeric;
using Wick.Numeric.Dense;

namespace Wick.Data.Fitting;

/// <summary>Dunn and Smyth's residuals: the normal score of each y, in its prediction from the other rows.</summary>
internal static class QuantileResiduals
{
    /// <summary>A distribution of y is not resolved beyond this probability, which is a score of 6.</summary>
    private const double Smallest = 1e-9;

    /// <summary>Two ways to work out one probability agree to this.</summary>
    private const double Agreement = 1e-4;

    /// <summary>The residuals of some training points. Where y has a mass, the score is drawn from within it.</summary>
    public static double[] Of(Fit fit, int[] points, LeftOutPoint[] leftOut, int seed, CancellationToken token)
    {
        var (random, residuals) = (new Random(seed), new double[points.Length]);
        double[] shares = Array.ConvertAll(points, _ => random.NextDouble());
        Workers.For(points.Length, 1e5 * points.Length, k =>
        {
            token.ThrowIfCancellationRequested();
            residuals[k] = Span(fit, points[k], leftOut[points[k]]) is var (below, atMost)
                ? MathNet.Numerics.Distributions.Normal.InvCDF(
                    0, 1, Math.Clamp(double.Lerp(below, atMost, shares[k]), Smallest, 1 - Smallest))
                : double.NaN;
        });
        return residuals;
    }

    /// <summary>The probabilities of less than what a point observed, and of that or less; null if unknown.</summary>
    public static (double Below, double AtMost)? Span(Fit fit, int point, LeftOutPoint leftOut)
    {
        var (responder, row) = (fit.Responder, fit.Data.Selection.Rows[point]);
        if (fit.Data.Targets?[point] is not { } y || leftOut.Latent?.Variance is double.PositiveInfinity)
        {
            return null;
        }

        if (responder.Levels is not null)
        {
            return leftOut.Describe(responder, row)?.Probabilities is { } each && responder.PlaceOf(y) is >= 0 and var k
                ? (each.Take(k).Sum(), each.Take(k + 1).Sum())
                : null;
        }

        try
        {
            var predicted = new RowPrediction { Row = row, Latent = leftOut.Latent!.Value.ToPrediction() };
            if (!responder.HasResponse || responder.DistributionOf(predicted) is not { } distribution)
            {
                return null;
            }

            double atMost = distribution.AtMost(y);
            if (!responder.IsCensored(row))
            {
                return (distribution.AtMost(responder.IsWhole ? y - 1 : Math.BitDecrement(y)), atMost);
            }

            // A censored row's own probability shows which side of y it stands for.
            double mass = Math.Exp(responder.LogPredictive(predicted, y));
            return Math.Abs(mass - (1 - atMost)) < Agreement ? (atMost, 1)
                : Math.Abs(mass - atMost) < Agreement ? (0, atMost)
                : null;
        }
        catch (WickException)
        {
            // The prediction is too wide to compute.
            return null;
        }
    }
}
