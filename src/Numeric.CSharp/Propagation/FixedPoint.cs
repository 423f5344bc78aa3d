using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;

namespace Wick.Numeric.Propagation;

/// <summary>Where EP stopped. It is immutable, and safe to share between threads.</summary>
internal sealed record FixedPoint
{
    /// <summary>The relative rounding error of the sum that makes log Z.</summary>
    private const double SumRounding = 1e-14;

    /// <summary>An error in K is not one rounding but that of the few operations that formed and factored it.</summary>
    private const double RoundingsInCovariance = 4;

    /// <summary>A cavity that is flat or improper counts as this many times q's variance.</summary>
    private const double WidestCavity = 1e4;

    private readonly Iterate state;

    /// <summary>Takes over the state that was evaluated last, and freezes its workspace.</summary>
    public FixedPoint(Iterate state, int seed)
    {
        this.state = state;
        state.Recent.Release();
        Posterior = state.Workspace.Freeze(state.Combination(seed));
        Mean = new double[Size];
        for (int i = 0; i < Mean.Length; i++)
        {
            Mean[i] = state.Mean(i);
        }
    }

    public SiteProblem Problem => state.Problem;

    public Posterior Posterior { get; }

    public Sites Sites => state.Sites;

    public Marginals Marginals => state.Marginals;

    public int Size => state.Problem.Size;

    public required bool Converged { get; init; }

    public required int Sweeps { get; init; }

    public required double Seconds { get; init; }

    /// <summary>What the user should know of how EP ran.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Whether every factor is Gaussian, so that q is the posterior itself.</summary>
    public bool IsExact => state.Gaussians?.AreAll ?? false;

    public double LogZ => state.LogZ;

    public double[] Mean { get; }

    public double[] Variance => state.Marginals.Variance;

    /// <summary>How much log Z may rise with the mass of other modes.</summary>
    public double OtherModes { get; init; }

    /// <summary>
    /// What other modes, rounding and stopping short of the fixed point may add to the error of log Z.
    /// </summary>
    public double Uncertainty => OtherModes + Rounding + Size * state.Mismatch * state.Mismatch;

    public double Rounding => SumRounding * (Size + Math.Abs(LogZ)) + RoundingOfPrior;

    /// <summary>
    /// An error δK moves log Z by ½ Σ (α αᵀ − R)ᵢⱼ δKᵢⱼ, with R = (K + T⁻¹)⁻¹. For errors of either sign that is about
    /// their relative size times Σ Kᵢᵢ (αᵢ² + |Rᵢᵢ|), which counts where sites are far stronger than the prior.
    /// </summary>
    public double RoundingOfPrior
    {
        get
        {
            double sum = 0;
            double[] prior = Problem.Part.PriorVariance ?? [];
            for (int i = 0; i < prior.Length; i++)
            {
                sum += prior[i] * Sensitivity(i);
            }

            return RoundingsInCovariance * Problem.Part.Resolution * (Posterior.RoundingsInLogZ ?? sum)
                + (state.Gaussians?.ErrorOfFloor(Sensitivity) ?? 0);
        }
    }

    /// <summary>
    /// The cavity that lacks a share of a site, as a mean and a variance, which is +∞ if it is improper.
    /// </summary>
    public (double Mean, double Variance) Cavity(int i, double share)
    {
        double precision = Marginals.CavityPrecision[i] + (1 - share) * Sites.Precision[i];
        return Variance[i] == 0 ? (Mean[i], 0)
            : precision > 0 ? (Mean[i] + share * Marginals.CavitySlope[i] / precision, 1 / precision)
            : (Mean[i], double.PositiveInfinity);
    }

    /// <summary>
    /// The scale on which a variable might lie from its mean: the prior's deviation, or else the cavity's.
    /// </summary>
    public double Range(int i) => Math.Sqrt(Problem.Part.PriorVariance?[i]
        ?? Math.Clamp(Cavity(i, 1).Variance, Variance[i], WidestCavity * Variance[i]));

    /// <summary>κₗ = cₗ / σˡ of every site, indexed by order and then site.</summary>
    /// <remarks>Orders below 3 are empty. Orders beyond a factor's own, and frozen sites, hold zeros.</remarks>
    public double[][] StandardizedCumulants(int highestOrder)
    {
        var kappa = new double[highestOrder + 1][];
        for (int order = 0; order <= highestOrder; order++)
        {
            kappa[order] = order < 3 ? [] : new double[Size];
        }

        Workers.ForRanges(Size, Iterate.SitesInTask, Iterate.TiltOperations * Size, (from, to) =>
        {
            Span<double> cumulants = stackalloc double[highestOrder];
            for (int i = from; i < to; i++)
            {
                if (state.IsMatched(i))
                {
                    Standardize(i, cumulants[..Math.Min(highestOrder, Problem.Factors[i].MaxOrder)], kappa);
                }
            }
        });
        return kappa;
    }

    private double Sensitivity(int i) =>
        Marginals.CavitySlope[i] * Marginals.CavitySlope[i]
        + Math.Abs(Sites.Precision[i] * Posterior.State.Retained(i));

    private void Standardize(int i, Span<double> cumulants, double[][] kappa)
    {
        state.Tilt(i, cumulants);
        double inverse = 1 / Math.Sqrt(cumulants[1]);
        for (int order = 3; order <= cumulants.Length && cumulants[1] > state.VarianceFloor(i); order++)
        {
            double value = cumulants[order - 1];
            for (int k = 0; k < order; k++)
            {
                value *= inverse;
            }

            kappa[order][i] = double.IsFinite(value) ? value : throw new WickException(
                $"The cumulant of order {order} of x[{i}] is beyond the range of double precision. "
                + "Rescale the variable.");
        }
    }
}
