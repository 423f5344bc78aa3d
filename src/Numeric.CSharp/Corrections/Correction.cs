using System.Diagnostics;
using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Corrections;

/// <summary>What the series says at a fixed point. It is immutable, and knows nothing of the model behind it.</summary>
internal sealed class Correction
{
    private Correction(FixedPoint point, InferenceOptions options, CancellationToken cancellationToken)
    {
        long started = Stopwatch.GetTimestamp();
        options.Progress?.Report(new InferenceProgress("correction", 0, 0));
        Calibration = options.Calibration;
        int[] orders = [.. options.Orders];
        Array.Sort(orders);
        int highestTerm = orders.Length > 0 ? orders[^1] : 2, known = int.MaxValue;
        foreach (Factor factor in point.Problem.Factors)
        {
            known = Math.Min(known, factor.MaxOrder);
        }

        bool estimate = options.EstimateError && known >= ErrorBudget.MostEdges;
        int mostEdges = Math.Max(highestTerm, estimate ? ErrorBudget.MostEdges : 0);
        var series = new Series(point, mostEdges, Math.Max(mostEdges, highestTerm + 2), cancellationToken);
        CovarianceShift = options.FullCovariance ? Block<double>.Create(point.Size, point.Size) : null;
        Shifts = new MomentShifts(series, orders, CovarianceShift, Calibration, cancellationToken);
        double correcting = Stopwatch.GetElapsedTime(started).TotalSeconds;

        Budget = estimate ? new ErrorBudget(series, orders, Shifts.FromOthers, options, cancellationToken) : null;
        (Damping, Kappa) = (Budget?.Damping ?? options.Damping, (series.Kappa[3], series.Kappa[4]));
        SkewsFromOthers = mostEdges >= 3 ? series.Message(3) : [];
        double estimating = estimate ? Stopwatch.GetElapsedTime(started).TotalSeconds - correcting : 0;
        Seconds = new Timings(point.Seconds, correcting, estimating);
        Note = known < highestTerm + 2 || estimate != options.EstimateError ? OrdersLacking(known, estimate) : null;
        var terms = new Dictionary<int, double>();
        foreach (int order in orders)
        {
            LogR += terms[order] = series.Term(order);
        }

        Terms = terms.AsReadOnly();
        ErrorEstimate = Budget?.Estimate + point.Uncertainty;
        var (mean, withSkew, variance) = Shifts.OfVariables;
        (MeanShift, VarianceShift) = (new double[point.Size], new double[point.Size]);
        (Mean, Variance) = (new double[point.Size], new double[point.Size]);
        for (int i = 0; i < point.Size; i++)
        {
            double deviation = Math.Sqrt(point.Variance[i]);
            (MeanShift[i], VarianceShift[i]) = (mean[i] * deviation, variance[i] * point.Variance[i]);
            (Mean[i], Variance[i]) = SafeMoments.Shift(
                point.Mean[i], point.Variance[i], Damping * deviation * withSkew[i], Damping * VarianceShift[i],
                point.Problem.Factors[i]);
        }
    }

    /// <summary>The second-order term of each order, and their sum.</summary>
    public IReadOnlyDictionary<int, double> Terms { get; }

    public double LogR { get; }

    /// <summary>The best moments of the variables: EP's, with the damped shifts.</summary>
    public double[] Mean { get; }

    public double[] Variance { get; }

    /// <summary>The second-order shifts of the variables, before damping.</summary>
    public double[] MeanShift { get; }

    public double[] VarianceShift { get; }

    /// <summary>The standardized C W C, if the options ask for full covariances.</summary>
    public Block<double>? CovarianceShift { get; }

    public MomentShifts Shifts { get; }

    public Calibration Calibration { get; }

    /// <summary>Null if the estimate is turned off, or a factor lacks the cumulants for it.</summary>
    public ErrorBudget? Budget { get; }

    /// <summary>The estimated error of log Z_EP + log R.</summary>
    public double? ErrorEstimate { get; }

    /// <summary>The share of the shifts that goes into the best estimates.</summary>
    public double Damping { get; }

    /// <summary>Σ κ₃ ρ³: the skewness that the other sites give each variable. It may be empty.</summary>
    public double[] SkewsFromOthers { get; }

    /// <summary>Each site's κ₃ and κ₄, times its power.</summary>
    public (double[] Third, double[] Fourth) Kappa { get; }

    public Timings Seconds { get; }

    public string? Note { get; }

    /// <summary>Null if there is no fixed point with any mass, or if the options ask for nothing beyond EP.</summary>
    public static Correction? Of(FixedPoint point, InferenceOptions options, CancellationToken cancellationToken) =>
        point.Converged && double.IsFinite(point.LogZ) && (options.Orders.Count > 0 || options.EstimateError)
            ? new Correction(point, options, cancellationToken)
            : null;

    /// <summary>log R alone, for a search that needs neither the moments nor the estimate.</summary>
    public static double LogROf(FixedPoint point, IReadOnlyList<int> orders, CancellationToken cancellationToken)
    {
        int highest = orders.Count > 0 ? orders.Max() : 2;
        return point.Problem.Link is not null
            ? PairCorrection.LogROf(point, orders, cancellationToken)
            : orders.Sum(new Series(point, highest, highest, cancellationToken).Term);
    }

    /// <summary>The best moments of further points, and their shifts before damping.</summary>
    public (double[] Mean, double[] Variance, MomentShifts.Shifts Shifts) Apply(
        double[] meanEP, double[] varianceEP, Points points, CancellationToken cancellationToken)
    {
        MomentShifts.Shifts shifts = Shifts.Of(points, cancellationToken);
        double[] mean = new double[meanEP.Length], variance = new double[meanEP.Length];
        for (int i = 0; i < mean.Length; i++)
        {
            (mean[i], variance[i]) = SafeMoments.Shift(
                meanEP[i], varianceEP[i], Damping * shifts.MeanWithSkew[i], Damping * shifts.Variance[i], null);
        }

        return (mean, variance, shifts);
    }

    private static string OrdersLacking(int known, bool estimated) =>
        $"A factor has cumulants only up to order {known}, so the moment shifts leave out the higher ones"
        + (estimated ? "." : " and there is no error estimate.");
}
