using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Sampling;

/// <summary>
/// A Gaussian q ∝ f₀ ∏ sites in the form in which it is sampled: x = μ + F z, one independent z at a time. Any sites
/// give an unbiased estimate; good ones give a precise estimate.
/// </summary>
internal sealed class Guide
{
    /// <summary>Going from each variable to its nearest is unstable if one has less than this share left.</summary>
    private const double LeastInnovation = 1e-6;

    private Guide(SiteProblem problem, Posterior posterior, Order order, CancellationToken cancellationToken)
    {
        int n = problem.Size;
        var (sites, marginals, _, _) = posterior.State;
        Block<double> factor = Factor(problem, posterior, order, cancellationToken);
        var lastStep = new int[n];
        Array.Fill(lastStep, -1);
        for (int k = 0; k < factor.Columns; k++)
        {
            for (int i = 0; i < n; i++)
            {
                lastStep[i] = factor[i, k] != 0 ? k : lastStep[i];
            }
        }

        HasNegativeSites = sites.AnyNegative;
        Variables = [.. Enumerable.Range(0, n)];
        Array.Sort(lastStep, Variables);
        StepStart = new int[factor.Columns + 1];
        Loading = factor.SelectRows(Variables);
        Sites = new Site[n];
        LogNormalizer = marginals.LogNormalizer;
        for (int k = 0, position = 0; k <= factor.Columns; k++)
        {
            while (position < n && lastStep[position] < k)
            {
                position++;
            }

            StepStart[k] = position;
        }

        for (int p = 0; p < n; p++)
        {
            int i = Variables[p];
            Sites[p] = new Site(
                problem.Factors[i], problem.Power(i), problem.Part.Origin[i] + marginals.Offset[i],
                -marginals.CavitySlope[i], sites.Precision[i],
                problem.Factors[i].AsLimits() is { NoiseVariance: 0 } limits ? limits : null);
            LogNormalizer += lastStep[p] < 0 ? problem.Power(i) * problem.Factors[i].LogMass(Sites[p].Mean, 0) : 0;
        }
    }

    /// <summary>Which variable each step takes.</summary>
    public enum Order
    {
        /// <summary>
        /// The one that is least known, so that the first steps, where a lattice is best, matter most. Limits
        /// are also weighed by their <see cref="LimitOrder"/>.
        /// </summary>
        Widest,

        /// <summary>
        /// The one that is best known, so that a chain is followed link by link from one of its ends.
        /// </summary>
        Nearest,

        /// <summary>The same from the other end.</summary>
        NearestBackwards,
    }

    /// <summary>A factor t^power, and its site exp(slope d − precision d² / 2) in d = x − mean.</summary>
    /// <remarks>It has limits if the factor is constant between them and zero outside.</remarks>
    public readonly record struct Site(
        Factor Factor, double Power, double Mean, double Slope, double Precision, NoisyLimits? Limits);

    /// <summary>The variables in the order in which they become known, as is everything else here.</summary>
    public int[] Variables { get; }

    /// <summary>
    /// Step k settles the variables from StepStart[k] up to StepStart[k + 1]: several if q is singular.
    /// </summary>
    public int[] StepStart { get; }

    /// <summary>F, with a column for each step.</summary>
    public Block<double> Loading { get; }

    public Site[] Sites { get; }

    public double[] Means => Array.ConvertAll(Sites, site => site.Mean);

    /// <summary>log Z less the log of q's expectation of ∏ factor / site.</summary>
    public double LogNormalizer { get; }

    public bool HasNegativeSites { get; }

    public int Steps => Loading.Columns;

    /// <summary>Null if these sites make q improper.</summary>
    public static Guide? TryCreate(SiteProblem problem, Sites sites, Order order, CancellationToken cancellationToken)
    {
        var marginals = new Marginals(problem.Size);
        Workspace workspace = problem.Part.NewWorkspace();
        return workspace.TryCombine(sites, marginals, cancellationToken)
            && double.IsFinite(Vectors.Sum(marginals.Variance))
            ? new Guide(problem, workspace.Freeze(new Combination(sites, marginals)), order, cancellationToken)
            : null;
    }

    /// <summary>
    /// What a tally of deviations in this guide's order says, given their centre if it is not q's mean.
    /// </summary>
    public Moments MomentsOf(Tally tally, double[]? centre = null)
    {
        double[] mean = [.. Sites.Select((site, p) => (centre?[Variables[p]] ?? site.Mean) + tally.Mean(p))];
        double[] variance = [.. Sites.Select((_, p) => tally.Variance(p))];
        return Moments.Product([(Variables, new Moments(tally.LogMean, mean, variance, tally.Covariance()))]);
    }

    private static Block<double> Factor(
        SiteProblem problem, Posterior posterior, Order order, CancellationToken cancellationToken)
    {
        double[] variance = posterior.State.Marginals.Variance, deviation = Array.ConvertAll(variance, Math.Sqrt);
        void Covariances(int j, Block<double> column)
        {
            posterior.Columns([j], column);
            Vectors.Multiply(column.Column(0), column.Column(0), deviation, deviation[j]);
        }

        PivotedCholesky Pivot(Func<double[], int>? choose) =>
            PivotedCholesky.Leading(variance, Covariances, posterior.RankBound, cancellationToken, choose);
        if (order == Order.Widest || posterior.RankBound < problem.Size)
        {
            return Pivot(LimitOrder.For(problem, posterior)).Root;
        }

        // Under couplings, a variable is well known if its variance is small beside what its site alone allows.
        double[] scale = problem.Part.PriorVariance
            ?? [.. posterior.State.Sites.Precision.ToArray().Select((tau, i) => tau > 0 ? 1 / tau : variance[i])];
        PivotedCholesky From(int first) =>
            Pivot(left => first >= 0 && left[first] > 0 ? first : BestKnown(left, scale));

        // Wherever a walk along a chain starts, it stops at an end.
        PivotedCholesky walk = From(-1);
        int turns = problem.Part.PriorVariance is null ? 0 : order == Order.Nearest ? 1 : 2;
        for (; turns >= 0 && IsStable(walk, variance); turns--)
        {
            if (turns == 0)
            {
                return walk.Root;
            }

            walk = From(walk.Pivots[^1]);
        }

        return Pivot(null).Root;
    }

    private static int BestKnown(double[] left, double[] scale)
    {
        int best = -1;
        for (int i = 0; i < left.Length; i++)
        {
            best = left[i] > 0 && (best < 0 || left[i] / scale[i] < left[best] / scale[best]) ? i : best;
        }

        return best;
    }

    private static bool IsStable(PivotedCholesky walk, double[] variance) =>
        walk.Pivots.Length == variance.Length
        && walk.Pivots.Select((i, k) => walk.Root[i, k] * walk.Root[i, k] / variance[i])
            .All(share => share > LeastInnovation);
}
