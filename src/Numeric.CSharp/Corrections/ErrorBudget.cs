using Wick.Numeric.Dense;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Corrections;

/// <summary>
/// What the terms with five and six edges say about a result. The series is asymptotic, so they are never added.
/// </summary>
internal sealed class ErrorBudget
{
    public const int MostEdges = 6;
    private const int SourcesNamed = 5;

    private readonly double[] bySite;

    public ErrorBudget(
        Series series, int[] orders, double[] varianceShiftFromOthers,
        InferenceOptions options, CancellationToken cancellationToken)
    {
        bySite = new double[series.Size];
        var thirdOrder = new Dictionary<int, double>();
        List<ThirdOrder.Diagram> diagrams = ThirdOrder.Evaluate(series, options, cancellationToken);
        var (leading, next) = LeadingAndNext(series, diagrams);

        // Orders 5 and 6 stand for what follows them even when they are included.
        Add(series.TermBySite(5));
        Add(series.TermBySite(6));
        foreach (ThirdOrder.Diagram diagram in diagrams)
        {
            thirdOrder[diagram.Edges] = thirdOrder.GetValueOrDefault(diagram.Edges) + diagram.Sum;
            Add(diagram.BySite);
        }

        ThirdOrderSums = thirdOrder.AsReadOnly();
        Damping = DampingOf(leading, next);

        // Where the next terms outgrow the leading ones, they overshoot the error too.
        Calibration fitted = options.Calibration;
        Estimate *= fitted.Margin * Math.Sqrt(Math.Max(Damping, fitted.LeastDamping));
        Add(Beyond(series, varianceShiftFromOthers, fitted));
        if (orders is [3, 4])
        {
            Estimate = Stretches.Tighten(
                Estimate, bySite, (next, Damping, varianceShiftFromOthers), series, fitted, cancellationToken);
        }

        Add(Cancelled(series, fitted, cancellationToken));

        foreach (int order in orders)
        {
            Estimate += series.TermError(order);
        }

        for (int order = 3; order <= 4; order++)
        {
            if (Array.IndexOf(orders, order) < 0)
            {
                Add(series.TermBySite(order));
            }
        }
    }

    public IReadOnlyDictionary<int, double> ThirdOrderSums { get; }

    /// <summary>The estimated absolute error of log Z.</summary>
    public double Estimate { get; private set; }

    /// <summary>The share of the moment shifts to apply.</summary>
    public double Damping { get; }

    /// <summary>A / (A + |B|), for leading terms A and next terms B.</summary>
    public static double DampingOf(double leading, double next) =>
        leading > 0 ? leading / (leading + Math.Abs(next)) : 1;

    /// <summary>The estimate, shared among the sites.</summary>
    public double[] BySite()
    {
        double total = Vectors.Sum(bySite);
        return Array.ConvertAll(bySite, part => total > 0 ? Estimate * part / total : 0);
    }

    /// <summary>The damping alone, for a search that needs no moments; null if a factor lacks the cumulants.</summary>
    public static double? DampingAt(FixedPoint point, InferenceOptions options, CancellationToken cancellationToken)
    {
        if (Array.Exists(point.Problem.Factors, factor => factor.MaxOrder < MostEdges))
        {
            return null;
        }

        if (point.Problem.Link is not null)
        {
            return PairCorrection.DampingAt(point, cancellationToken);
        }

        var series = new Series(point, MostEdges, MostEdges, cancellationToken);
        var (leading, next) = LeadingAndNext(series, ThirdOrder.Evaluate(series, options, cancellationToken));
        return DampingOf(leading, next);
    }

    public IReadOnlyList<ErrorSource> Sources() => LargestSources(bySite, Vectors.Sum(bySite), least: 0);

    /// <summary>The few largest parts above <paramref name="least"/>, as shares of the total.</summary>
    public static IReadOnlyList<ErrorSource> LargestSources(double[] parts, double total, double least)
    {
        var left = (double[])parts.Clone();
        var sources = new List<ErrorSource>();
        while (sources.Count < Math.Min(SourcesNamed, left.Length))
        {
            int largest = 0;
            for (int i = 1; i < left.Length; i++)
            {
                largest = left[i] > left[largest] ? i : largest;
            }

            if (!(left[largest] > least))
            {
                break;
            }

            sources.Add(new ErrorSource(largest, left[largest] / total));
            left[largest] = 0;
        }

        return sources.AsReadOnly();
    }

    /// <summary>
    /// What lies beyond six edges, as a fraction of each site's leading terms: the slow tail of the series between
    /// nearly equal variables with sharp factors, and the diagrams with four vertices, which act through the variance.
    /// </summary>
    private static double[] Beyond(Series series, double[] varianceShiftFromOthers, Calibration fitted)
    {
        double[] third = series.TermBySite(3), fourth = series.TermBySite(4), bySite = new double[series.Size];
        for (int i = 0; i < bySite.Length; i++)
        {
            double leading = Math.Abs(third[i]) + Math.Abs(fourth[i]);
            double closest = Math.Min(series.Closest[i], 1), sharpness = 0;
            for (int order = 3; order <= MostEdges; order++)
            {
                sharpness += fitted.Sharpness * Math.Abs(series.Kappa[order][i]);
            }

            double tail = Math.Min(sharpness, 1)
                * (fitted.SlowTail * Math.Sqrt(closest) + fitted.SlowTailOfTwins * Math.Pow(closest, fitted.TwinPower));
            double throughVariance = Math.Min(1, fitted.FourVertices * Math.Sqrt(Math.Abs(varianceShiftFromOthers[i])));
            bySite[i] = leading * (tail + throughVariance);
        }

        return bySite;
    }

    /// <summary>
    /// Where skewed sites form loops, as in a partial order, a site's correlations of either sign cancel in its
    /// third-order term. They do not cancel in the diagrams with four vertices, whose error has one sign throughout.
    /// </summary>
    private static double[] Cancelled(Series series, Calibration fitted, CancellationToken cancellationToken)
    {
        double[] skew = Array.ConvertAll(series.Kappa[3], Math.Abs), bySite = series.TermBySite(3);
        double[][] sums =
            series.Posterior.SumPowersRoughly([null, null, skew, null, skew], cancellationToken).ByExponent;
        for (int i = 0; i < bySite.Length; i++)
        {
            // Σ |κ ρ³| is at most the geometric mean of the sums along ρ² and ρ⁴.
            double unsigned = skew[i] * Math.Sqrt(Math.Abs(sums[2][i] * sums[4][i])) / (2 * Series.Factorial(3));
            double loops = Math.Clamp(skew[i] / series.PowerOf(i) * sums[2][i], 0, 1);
            bySite[i] = fitted.CancelledSkew * loops * Math.Max(0, unsigned - Math.Abs(bySite[i]));
        }

        return bySite;
    }

    private static (double Leading, double Next) LeadingAndNext(Series series, List<ThirdOrder.Diagram> diagrams)
    {
        double next = series.Term(5) + series.Term(6);
        diagrams.ForEach(diagram => next += diagram.Sum);
        return (Math.Abs(series.Term(3)) + Math.Abs(series.Term(4)), next);
    }

    private void Add(double[] term)
    {
        Estimate += Math.Abs(Vectors.Sum(term));
        for (int i = 0; i < term.Length; i++)
        {
            bySite[i] += Math.Abs(term[i]);
        }
    }
}
