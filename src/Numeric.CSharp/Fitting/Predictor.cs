using Wick.Numeric.Corrections;
using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Gaussians.Projected;
using Wick.Numeric.Inference;
using Wick.Numeric.Sampling;
using Wick.Numeric.Sparse;

namespace Wick.Numeric.Fitting;

/// <summary>
/// The latent function at further points of a solved model, by the method that gave its result: the series in each
/// mode, and draws where they show that to be wrong. It is safe to share between threads.
/// </summary>
internal sealed class Predictor(Solution solution, bool trustsDraws = false)
{
    /// <summary>Points are predicted in batches of this many, which bounds the memory.</summary>
    public const int PointsAtOnce = 960;

    /// <summary>A mode with less than this share of the mass is left out.</summary>
    private const double NegligibleShare = 1e-6;

    private readonly Lock drawing = new();
    private DrawPredictor? byDraws;
    private bool hasDrawn;

    /// <summary>Whether each point of a batch holds a number for each of thousands of draws.</summary>
    public bool UsesDraws => solution.Draw is not null;

    /// <summary>Predicts some points. Their skew, which only limits need, takes another pass.</summary>
    public Prediction[] Predict(
        IEnumerable<Batch> batches, CancellationToken cancellationToken, bool withSkew = false) =>
        [.. batches.SelectMany(batch => Predict(batch.Points, batch.Mean, withSkew, cancellationToken))];

    private Prediction[] Predict(NewPoints points, double[] origin, bool withSkew, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        if (solution.OfPairs is { } pairs)
        {
            return OfPairs(pairs, (ProjectedRows)points, origin, withSkew);
        }

        Prediction[] predictions = InMode(solution.Modes[0], points, origin, withSkew, cancellationToken);
        double logZ =
            solution.Modes.Aggregate(double.NegativeInfinity, (sum, mode) => FactorMath.LogSum(sum, mode.LogZ, 1));
        Mode[] others = [.. solution.Modes.Skip(1).Where(mode => mode.LogZ - logZ > Math.Log(NegligibleShare))];
        if (others.Length > 0)
        {
            Prediction[][] byMode =
                [predictions, .. others.Select(mode => InMode(mode, points, origin, withSkew, cancellationToken))];
            double[] logShares = [.. others.Prepend(solution.Modes[0]).Select(mode => mode.LogZ - logZ)];
            predictions = [.. predictions.Select((main, i) => main.WithMixture(
                [.. byMode.Select((own, m) => (logShares[m], own[i]))]))];
        }

        return ByDraws(cancellationToken)?.Predict(points, origin, cancellationToken) is { } drawn
            ? [.. predictions.Zip(drawn, (series, own) => Blend(series, own) is var blend && solution.KeepsMoments
                ? series with { Mixture = blend.Mixture, Skews = blend.Skews }
                : blend)]
            : predictions;
    }

    private static Prediction[] InMode(
        Mode mode, NewPoints points, double[] origin, bool withSkew, CancellationToken cancellationToken)
    {
        var (meanEP, varianceEP, ties) = mode.Point.Posterior.Extend(points);
        Vectors.AddScaled(meanEP, 1, origin);
        var corrected = mode.Correction?.Apply(meanEP, varianceEP, ties, cancellationToken);
        Prediction[] found = [.. meanEP.Select((mean, i) => new Prediction
        {
            Mean = corrected?.Mean[i] ?? mean,
            Variance = corrected?.Variance[i] ?? varianceEP[i],
            MeanEP = mean,
            VarianceEP = varianceEP[i],
            MeanShift = corrected?.Shifts.Mean[i],
            VarianceShift = corrected?.Shifts.Variance[i],
        })];
        if (!withSkew || mode.Correction is not { Terms.Count: > 0, Kappa: var (third, fourth) } || mode.Point.IsExact)
        {
            return found;
        }

        // To first order a point's cumulant of order l is Σ κₗ Cˡ, over its correlations C with the sites.
        double[] thirds = ties.SumPowers(third, 3), fourths = ties.SumPowers(fourth, 4);
        return [.. found.Select((point, i) => Shaped(point, thirds[i], fourths[i]))];
    }

    private static Prediction Shaped(Prediction point, double third, double fourth) =>
        point is { VarianceEP: > 0 and var v } && third / (v * Math.Sqrt(v)) is var skew
            ? point with
            {
                Skews = [Math.Clamp(skew, -LimitErrors.MostSkew, LimitErrors.MostSkew)],
                LimitError = LimitErrors.OfShape(skew, fourth / (v * v))
                    + LimitErrors.OfShifts(point.MeanShift!.Value, point.VarianceShift!.Value, v),
            }
            : point;

    private Prediction[] OfPairs(PairCorrection pairs, ProjectedRows points, double[] origin, bool withSkew)
    {
        Prediction[] plain = InMode(solution.Modes[0], points, origin, withSkew: false, CancellationToken.None);
        SparseRows rows = points.Rows.Rearranged(solution.Point.Posterior.Weights!.Places);
        return !pairs.IsApplied ? plain : [.. plain.Select((point, i) =>
        {
            var found = pairs.Apply(rows, i, point.MeanEP, point.VarianceEP, withSkew);
            point = point with
            {
                Mean = found.Mean,
                Variance = found.Variance,
                MeanShift = found.MeanShift,
                VarianceShift = found.VarianceShift,
            };
            point = withSkew ? Shaped(point, found.Third, found.Fourth) : point;

            // No diagram with three vertices damps these shifts, so the whole of them is in doubt, and not half.
            return point.Skews is null ? point : point with
            {
                LimitError =
                    point.LimitError + LimitErrors.OfShifts(found.MeanShift, found.VarianceShift, point.VarianceEP),
            };
        })];
    }

    /// <summary>Takes the draws as far as their first three moments are known to differ from the series'.</summary>
    private Prediction Blend(Prediction series, DrawPredictor.Drawn drawn)
    {
        double share = trustsDraws ? 1 : 0;
        for (int order = 1; order <= 3 && !trustsDraws; order++)
        {
            double Moment(GaussianComponent part)
            {
                double gap = part.Mean - series.Mean;
                return order == 1 ? gap
                    : order == 2 ? gap * gap + part.Variance
                    : gap * (gap * gap + 3 * part.Variance);
            }

            double Average(GaussianComponent[] parts, Func<GaussianComponent, double> value) =>
                parts.Sum(part => Math.Exp(part.LogWeight) * value(part));
            double sampled = Average(drawn.Mixture, Moment);
            double spread = Average(drawn.Mixture, part => Math.Pow(Moment(part) - sampled, 2));
            share = Math.Max(share, BestMoments.ShareOfSample(
                sampled - Average(series.Components, Moment), Math.Sqrt(spread / drawn.Effective)));
        }

        // The series keeps the weight of one draw, for the tails where there were none.
        share = Math.Min(share, 1 - 1 / (1 + drawn.Effective));
        return share > 0
            ? series.WithMixture(
                [(Math.Log(share), new Prediction { Mixture = drawn.Mixture }), (Math.Log(1 - share), series)])
            : series;
    }

    private DrawPredictor? ByDraws(CancellationToken cancellationToken)
    {
        lock (drawing)
        {
            if (!hasDrawn && solution.Draw?.Invoke(cancellationToken) is { } draws)
            {
                byDraws = DrawPredictor.TryCreate(solution.Problem.Part, draws, cancellationToken);
            }

            hasDrawn = true;
            return byDraws;
        }
    }
}
