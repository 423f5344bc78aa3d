using System.Diagnostics;
using Wick.Numeric.Dense;
using Wick.Numeric.Generated;
using Wick.Numeric.Propagation;
using Wick.Numeric.Sparse;

namespace Wick.Numeric.Corrections;

/// <summary>What the series says at a fixed point of factors on two predictors. It is immutable.</summary>
internal sealed class PairCorrection
{
    private static readonly int[] AllOrders = [3, 4, 5, 6];

    private readonly PairSeries series;
    private readonly PairShifts shifts;
    private readonly double damping;
    private readonly InferenceResult result;

    private PairCorrection(FixedPoint point, InferenceOptions options, CancellationToken cancellationToken)
    {
        long started = Stopwatch.GetTimestamp();
        options.Progress?.Report(new InferenceProgress("correction", 0, 0));
        series = new PairSeries(point, PairSeries.HighestOrder);
        double[][] byRow = series.Terms(AllOrders, cancellationToken);
        double[] sums = Array.ConvertAll(byRow, parts => Vectors.Sum(parts));
        damping = DampingOf(sums);
        shifts = new PairShifts(series, [3, 4], options.Calibration, cancellationToken);

        // The diagrams with three vertices and more act on a row's leading terms through its covariance. They are not
        // summed, but allowed for by the root of its shift, which is the larger wherever the series holds.
        double[] errors = [.. shifts.FromOthers.Select((shift, n) =>
            (Math.Abs(byRow[0][n]) + Math.Abs(byRow[1][n])) * Math.Min(1, Math.Sqrt(shift)))];
        double estimate = Vectors.Sum(errors) + series.QuadratureError + point.Uncertainty
            + options.Calibration.Margin * (Math.Abs(sums[2]) + Math.Abs(sums[3]))
            + AllOrders[..2].Except(options.Orders).Sum(order => Math.Abs(sums[order - 3]));
        var terms = options.Orders.Order().ToDictionary(order => order, order => sums[order - 3]);
        InferenceResult plain = Uncorrected(point, options);
        IsApplied = terms.Count > 0;
        Shifted[] rows = [.. Enumerable.Range(0, series.Rows).Select(
            n => Apply(series.Design, n, point.Mean[n], point.Variance[n], withShape: false))];
        result = plain with
        {
            LogZ = point.LogZ + terms.Values.Sum(),
            LogR = terms.Values.Sum(),
            Terms = terms.AsReadOnly(),
            Mean = [.. rows.Select(row => row.Mean)],
            Variance = [.. rows.Select(row => row.Variance)],
            MeanShift = [.. rows.Select(row => row.MeanShift)],
            VarianceShift = [.. rows.Select(row => row.VarianceShift)],
            ErrorEstimate = options.EstimateError ? estimate : null,
            ErrorSources = options.EstimateError ? ErrorBudget.LargestSources(errors, Vectors.Sum(errors), 0) : [],
            Method = IsApplied ? EstimateMethod.CorrectedEP : EstimateMethod.PlainEP,
            Seconds = new Timings(point.Seconds, Stopwatch.GetElapsedTime(started).TotalSeconds, 0),
        };
    }

    /// <summary>False if the options ask for plain EP, with an estimate of its error.</summary>
    public bool IsApplied { get; }

    /// <summary>The result, whose variables are the rows' x, and the correction if one is taken.</summary>
    public static (InferenceResult Result, PairCorrection? Correction) Of(
        FixedPoint point, InferenceOptions options, CancellationToken cancellationToken) =>
        point.Converged && (options.Orders.Count > 0 || options.EstimateError)
        && new PairCorrection(point, options, cancellationToken) is var correction
            ? (correction.result, correction)
            : (Uncorrected(point, options), null);

    /// <inheritdoc cref="Correction.LogROf"/>
    public static double LogROf(FixedPoint point, IReadOnlyList<int> orders, CancellationToken cancellationToken) =>
        new PairSeries(point, orders.DefaultIfEmpty(2).Max()).Terms([.. orders], cancellationToken)
            .Sum(parts => Vectors.Sum(parts));

    public static double DampingAt(FixedPoint point, CancellationToken cancellationToken) => DampingOf(
        [.. new PairSeries(point, PairSeries.HighestOrder).Terms(AllOrders, cancellationToken)
            .Select(parts => Vectors.Sum(parts))]);

    /// <summary>Corrects one of some points, whose rows are in the order of the factored weights.</summary>
    public Shifted Apply(SparseRows points, int point, double mean, double variance, bool withShape)
    {
        var covariances = new double[series.Design.Width];
        points.AddTo(covariances, point, 1);
        series.Weights.Factor.Solve(covariances);
        var (meanShift, withSkew, varianceShift) = IsApplied ? shifts.Of(covariances) : default;
        var best = SafeMoments.Shift(mean, variance, damping * withSkew, damping * varianceShift, null);
        double third = 0, fourth = 0;
        if (withShape)
        {
            double[] ties = new double[series.Design.Count], form = new double[series.Design.Width];
            double joined = 0;
            series.Whitened(covariances, ties);
            for (int n = 0; n < series.Rows; n++)
            {
                double r = ties[n], s = ties[series.Rows + n];
                third += PairTerms.EdgeNode(3, series.Kappa[n][3], Series.Factorial(3), r, s);
                fourth += PairTerms.EdgeNode(4, series.Kappa[n][4], Series.Factorial(4), r, s);
                double[] kappa = series.Kappa[n][3];
                double alongR = kappa[0] * r * r + 2 * kappa[1] * r * s + kappa[2] * s * s;
                double alongS = kappa[1] * r * r + 2 * kappa[2] * r * s + kappa[3] * s * s;
                series.AddTo(form, n, alongR, alongS);
                joined -= alongR * alongR + alongS * alongS;
            }

            // Two skewed rows joined by one edge. This is the long tail that an uncertain scale gives a mean.
            double[] solved = [.. form];
            series.Weights.Factor.Solve(solved);
            fourth += 3 * (joined + Vectors.Dot(form, solved));
        }

        return new Shifted(best.Mean, best.Variance, meanShift, varianceShift, third, fourth);
    }

    private static double DampingOf(double[] terms) =>
        ErrorBudget.DampingOf(Math.Abs(terms[0]) + Math.Abs(terms[1]), terms[2] + terms[3]);

    private static InferenceResult Uncorrected(FixedPoint point, InferenceOptions options)
    {
        int rows = point.Size / ParameterLink.Variables;
        var (mean, variance) = (point.Mean[..rows].AsReadOnly(), point.Variance[..rows].AsReadOnly());
        return FixedPointResult.Of(point, null, options) with
        {
            Mean = mean,
            MeanEP = mean,
            Variance = variance,
            VarianceEP = variance,
        };
    }

    /// <summary>A point's best moments, their shifts before damping, and its third and fourth cumulants.</summary>
    public readonly record struct Shifted(
        double Mean, double Variance, double MeanShift, double VarianceShift, double Third, double Fourth);
}
