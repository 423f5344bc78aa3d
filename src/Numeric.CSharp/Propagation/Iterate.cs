using System.Runtime.CompilerServices;
using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;

namespace Wick.Numeric.Propagation;

/// <summary>
/// One state of EP: sites, the q that they make, and how its marginals differ from the tilted distributions.
/// </summary>
internal sealed class Iterate(SiteProblem problem, Workspace workspace, GaussianFactors? gaussians, RecentTilts recent)
{
    /// <summary>A tilt takes about as long as this many operations of a matrix product.</summary>
    public const double TiltOperations = 5000;

    /// <summary>The sites that one thread takes at a time.</summary>
    public const int SitesInTask = 256;

    /// <summary>A cavity with less than this share of q's precision has no mean worth the name.</summary>
    private const double FlatCavity = 1e-9;

    /// <summary>
    /// A discrete variable counts as frozen below this variance, in units of its smallest step squared.
    /// </summary>
    private const double FrozenVariance = 1e-15;

    /// <summary>Differences below this, relative to the numbers compared, are rounding.</summary>
    private const double Rounding = 1e-15;

    /// <summary>Below this, artanh x is x to five digits, which is enough to steer by.</summary>
    private const double NearlyEqual = 0.005;

    private readonly double[] logMass = new double[problem.Size];
    private readonly double[] meanGap = new double[problem.Size];
    private readonly double[] goalVariance = new double[problem.Size];
    private readonly double[] mismatch = new double[problem.Size];
    private double logSum;

    public SiteProblem Problem => problem;

    /// <summary>Where the sites are combined. Other states of the same solve share it.</summary>
    public Workspace Workspace => workspace;

    public GaussianFactors? Gaussians => gaussians;

    public RecentTilts Recent => recent;

    public Sites Sites { get; } = new(problem.Size);

    public Marginals Marginals { get; } = new(problem.Size);

    /// <summary>
    /// The share of a negative site precision that is aimed for. EP is the case 1. At 0 every cavity stays proper,
    /// which makes an easier problem to start from.
    /// </summary>
    public double NegativeShare { get; set; } = 1;

    /// <summary>Each site's differences in log variance and in mean, in units free of scale.</summary>
    public double[] Residual { get; } = new double[2 * problem.Size];

    /// <summary>The largest |Δmean| / σ or |Δvariance| / σ².</summary>
    public double Mismatch { get; private set; }

    /// <summary>The length of <see cref="Residual"/>, which moves more smoothly than the mismatch.</summary>
    public double Distance { get; private set; }

    /// <summary>The largest entry of <see cref="Residual"/>.</summary>
    public double Largest { get; private set; }

    public double LogZ => Marginals.LogNormalizer + logSum;

    /// <summary>Whether the marginals have only a few digits, and so prove no fixed point.</summary>
    public bool IsRough { get; private set; }

    /// <summary>Why the last evaluation failed, as a sentence for the user.</summary>
    public string? Failure { get; private set; }

    /// <summary>
    /// Brings everything up to date with <see cref="Sites"/>. Returns false if q or a tilted distribution is improper.
    /// </summary>
    public bool TryEvaluate(CancellationToken cancellationToken)
    {
        Failure = null;
        gaussians?.Write(Sites);
        if (!workspace.TryCombine(Sites, Marginals, cancellationToken))
        {
            Failure = "The Gaussian approximation is not positive definite in double precision.";
            return false;
        }

        IsRough = workspace.IsRough;

        // Each range keeps its own first failure, so that the one reported does not depend on the threads.
        var failures = new string?[(problem.Size - 1) / SitesInTask + 1];
        Workers.ForRanges(problem.Size, SitesInTask, TiltOperations * problem.Size, (from, to) =>
        {
            string? failure = null;
            for (int i = from; i < to && failure is null; i++)
            {
                failure = Compare(i);
            }

            failures[from / SitesInTask] = failure;
        });
        Failure = Array.Find(failures, failure => failure is not null);
        if (Failure is not null)
        {
            return false;
        }

        (Mismatch, Largest) = (Vectors.MaxMagnitude(mismatch), Vectors.MaxMagnitude(Residual));
        logSum = Vectors.Sum(logMass);
        Distance = Math.Sqrt(Vectors.Dot(Residual, Residual));
        return true;
    }

    /// <summary>
    /// Writes the sites that would match each tilted distribution if the cavities stayed as they are, or those that lie
    /// a share of the way there.
    /// </summary>
    public void Match(Sites sites, double share = 1)
    {
        gaussians?.Write(sites);
        Workers.ForRanges(problem.Size, Sites.InTask, Sites.UpdateOperations * problem.Size, (from, to) =>
        {
            double[] present = Sites.Parameters, next = sites.Parameters;
            for (int i = from, shift = problem.Size + from; i < to; i++, shift++)
            {
                if (IsMatched(i))
                {
                    Aim(sites, i, meanGap[i], goalVariance[i]);
                }

                next[i] = (1 - share) * present[i] + share * next[i];
                next[shift] = (1 - share) * present[shift] + share * next[shift];
            }
        });
    }

    /// <summary>
    /// Writes sites that close a share of each gap in mean and log variance, but move no marginal far.
    /// </summary>
    public void Approach(Sites sites, double share)
    {
        // In deviations, and in logs of the variance: beyond that the tilted distribution says little.
        const double Reach = 3;
        gaussians?.Write(sites);
        for (int i = 0; i < problem.Size; i++)
        {
            if (IsMatched(i))
            {
                double variance = Marginals.Variance[i];

                // A marginal that has far to go widens first, as it would if the two distributions were mixed.
                double far = Reach * Math.Sqrt(variance), move = Math.Clamp(meanGap[i], -far, far);
                double goal = goalVariance[i] + Math.Pow(meanGap[i] - move, 2);
                double logRatio = Math.Clamp(Math.Log(goal / variance), -Reach, Reach);
                Aim(sites, i, share * move, variance * Math.Exp(share * logRatio));
            }
        }
    }

    /// <summary>Takes the outcome of tilts that were made elsewhere, for several variables at once.</summary>
    public void Record(double logMasses, double largest) => (logSum, Mismatch) = (logMasses, largest);

    public Combination Combination(int seed) => new(Sites, Marginals, problem.Powers, seed);

    /// <summary>Whether a site has moments to match: its variable is not fixed, and its factor not Gaussian.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsMatched(int i) => Marginals.Variance[i] > 0 && gaussians?.Has(i) != true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Mean(int i) => problem.Part.Origin[i] + Marginals.Offset[i];

    /// <summary>The cavity of a factor with power D lacks the whole site, of which q holds the power D.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double Slope, double Precision) Cavity(int i) => problem.Powers is { } powers
        ? (Marginals.CavitySlope[i] / powers[i],
            Marginals.CavityPrecision[i] + Sites.Precision[i] * (1 - 1 / powers[i]))
        : (Marginals.CavitySlope[i], Marginals.CavityPrecision[i]);

    /// <summary>
    /// Fills in the tilted cumulants of a site, and returns log ∫ t × cavity, with the cavity 1 at q's mean.
    /// </summary>
    public double Tilt(int i, Span<double> cumulants)
    {
        Factor factor = problem.Factors[i];
        var (slope, precision) = Cavity(i);
        double mean = Mean(i);

        // Couplings may leave a cavity flat, and a bounded factor does not need it to have a mean.
        bool flat = precision * Marginals.Variance[i] < FlatCavity && problem.Part.PriorVariance is null
            && double.IsFinite(factor.Upper - factor.Lower);
        if (precision > 0 && !flat && factor.Values is null)
        {
            double logZ = factor.Tilt(mean + slope / precision, 1 / precision, cumulants);
            return logZ + (slope * slope / precision + Math.Log(Math.Tau / precision)) / 2;
        }

        return factor.TiltNatural(slope + precision * mean, precision, cumulants)
            - mean * (slope + precision * mean / 2);
    }

    /// <summary>The least variance that q is given at a site, since a frozen variable's may underflow.</summary>
    public double VarianceFloor(int i)
    {
        if (problem.Factors[i].Values is not { } values)
        {
            return 0;
        }

        double step = values.Count > 1 ? double.MaxValue : 1;
        for (int k = 1; k < values.Count; k++)
        {
            step = Math.Min(step, values[k] - values[k - 1]);
        }

        return FrozenVariance * step * step;
    }

    // Apart from Compare, which would otherwise set up their buffers at every call.
    private static string Refused(int i, WickException exception) => $"Factor {i}: {exception.Message}";

    private static string Unusable(int i, double logZ) => double.IsPositiveInfinity(logZ)
        ? $"The integral over x[{i}] diverges: its factor is unbounded and the rest of the model does not confine it."
        : $"The moments of x[{i}] are beyond the range of double precision.";

    private double TiltOrExtrapolate(int i, Span<double> moments)
    {
        if (!recent.IsInUse)
        {
            return Tilt(i, moments);
        }

        var (slope, precision) = Cavity(i);
        if (recent.TryTilt(i, Mean(i), slope, precision, moments) is { } near)
        {
            return near;
        }

        if (problem.Factors[i] is not { MaxOrder: >= RecentTilts.Order, Values: null })
        {
            return Tilt(i, moments);
        }

        Span<double> cumulants = stackalloc double[RecentTilts.Order];
        double logZ = Tilt(i, cumulants);
        recent.Keep(i, Mean(i), slope, precision, logZ, cumulants);
        cumulants[..2].CopyTo(moments);
        return logZ;
    }

    /// <summary>Compares a marginal with its tilted distribution. Returns why it cannot, if so.</summary>
    private string? Compare(int i)
    {
        mismatch[i] = Residual[i] = Residual[problem.Size + i] = 0;
        double variance = Marginals.Variance[i], mean = Mean(i), power = problem.Power(i);
        Span<double> tilted = stackalloc double[2];
        double logZ;
        try
        {
            if (variance == 0)
            {
                // The prior fixes this variable, so its factor is a constant.
                logMass[i] = power * problem.Factors[i].LogMass(mean, 0);
                return null;
            }

            if (variance > 0 && !IsMatched(i))
            {
                logMass[i] = gaussians!.LogAtMean(i, Marginals.CavitySlope[i]);
                return null;
            }

            logZ = variance > 0 ? TiltOrExtrapolate(i, tilted) : double.NaN;
        }
        catch (WickException exception)
        {
            return Refused(i, exception);
        }

        logMass[i] = power * (logZ - Math.Log(Math.Tau * variance) / 2);
        if (double.IsNegativeInfinity(logZ))
        {
            return null;
        }

        double tiltedVariance = Math.Max(tilted[1], VarianceFloor(i)), difference = tilted[0] - mean;
        if (!double.IsFinite(logZ + difference + tiltedVariance + 1 / tiltedVariance))
        {
            return Unusable(i, logZ);
        }

        double cavityPrecision = Cavity(i).Precision, excess = 1 / tiltedVariance - cavityPrecision;
        meanGap[i] = difference;
        goalVariance[i] =
            excess < 0 && NegativeShare < 1 ? 1 / (cavityPrecision + NegativeShare * excess) : tiltedVariance;

        double resolution = Rounding * (Math.Abs(mean) + Math.Abs(problem.Part.Origin[i]));
        difference = Math.Abs(difference) <= resolution ? 0 : difference;

        // The log of the variances' ratio, which near 1 is twice their difference over their sum.
        double half = (variance - goalVariance[i]) / (variance + goalVariance[i]);
        Residual[i] = (Math.Abs(half) < NearlyEqual ? 2 * half : Math.Log(variance / goalVariance[i])) * Math.Sqrt(0.5);
        Residual[problem.Size + i] = difference / Math.Sqrt(Math.Max(variance, goalVariance[i]));
        mismatch[i] = Math.Max(Math.Abs(difference) / Math.Sqrt(variance), Math.Abs(tiltedVariance / variance - 1));
        return null;
    }

    /// <summary>
    /// Writes the site that, with its present cavity, moves the mean by <paramref name="move"/> and has this variance.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Aim(Sites sites, int i, double move, double variance)
    {
        var (slope, cavityPrecision) = Cavity(i);
        double precision = 1 / variance - cavityPrecision, power = problem.Power(i);
        precision = Math.Abs(precision) * variance < 4 * Rounding ? 0 : precision;
        sites.Precision[i] = power * precision;
        sites.Shift[i] = power * (precision * Marginals.Offset[i] + move / variance - slope);
    }
}
