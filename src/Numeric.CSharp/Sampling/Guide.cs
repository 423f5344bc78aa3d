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
    /// <summary>
    /// A site is weakened to this multiple of its cavity's precision, so that dividing it out again does not cancel.
    /// </summary>
    private const double StrongestSite = 1e6;

    private Guide(SiteProblem problem, Posterior posterior, CancellationToken cancellationToken)
    {
        int n = problem.Size;
        (Sites sites, Marginals marginals, _, _) = posterior.State;
        double[] deviation = Array.ConvertAll(marginals.Variance, Math.Sqrt);
        void Covariances(int j, Block<double> column)
        {
            posterior.Columns([j], column);
            Vectors.Multiply(column.Column(0), column.Column(0), deviation, deviation[j]);
        }

        Block<double> factor =
            PivotedCholesky.Leading(marginals.Variance, Covariances, posterior.RankBound, cancellationToken).Root;
        var lastStep = new int[n];
        Array.Fill(lastStep, -1);
        for (int k = 0; k < factor.Columns; k++)
        {
            for (int i = 0; i < n; i++)
            {
                lastStep[i] = factor[i, k] != 0 ? k : lastStep[i];
            }
        }

        Variables = new int[n];
        for (int i = 0; i < n; i++)
        {
            Variables[i] = i;
        }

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
                -marginals.CavitySlope[i], sites.Precision[i]);
            LogNormalizer += lastStep[p] < 0 ? problem.Power(i) * problem.Factors[i].LogMass(Sites[p].Mean, 0) : 0;
        }
    }

    /// <summary>A factor t^power, and its site exp(slope d − precision d² / 2) in d = x − mean.</summary>
    public readonly record struct Site(Factor Factor, double Power, double Mean, double Slope, double Precision);

    /// <summary>
    /// The variables in the order in which they become known. Everything else here is in that order too.
    /// </summary>
    public int[] Variables { get; }

    /// <summary>
    /// Step k settles the variables from StepStart[k] up to StepStart[k + 1]: more than one if q is singular.
    /// </summary>
    public int[] StepStart { get; }

    /// <summary>F, with a column for each step.</summary>
    public Block<double> Loading { get; }

    public Site[] Sites { get; }

    /// <summary>log Z less the log of q's expectation of ∏ factor / site.</summary>
    public double LogNormalizer { get; }

    public int Steps => Loading.Columns;

    /// <summary>
    /// The guide with EP's means and its site precisions times <paramref name="strength"/>; null if that is improper.
    /// </summary>
    public static Guide? TryCreate(SamplingTarget target, double strength, CancellationToken cancellationToken)
    {
        int n = target.Problem.Size;
        var sites = new Sites(n);
        for (int i = 0; i < n; i++)
        {
            double cavity = target.CavityPrecision[i];
            sites.Precision[i] =
                Math.Min(strength * target.Precision[i], cavity > 0 ? StrongestSite * cavity : double.MaxValue);
            sites.Shift[i] = target.Slope[i] + sites.Precision[i] * target.Offset[i];
        }

        var marginals = new Marginals(n);
        Workspace workspace = target.Problem.Part.NewWorkspace();
        return workspace.TryCombine(sites, marginals, cancellationToken)
            && double.IsFinite(Vectors.Sum(marginals.Variance))
            ? new Guide(target.Problem, workspace.Freeze(new Combination(sites, marginals)), cancellationToken)
            : null;
    }
}
