using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians.Priors;

/// <summary>Combines a full K with sites through a <see cref="SignedFactor"/>: ⅔N³, and no inverse of K.</summary>
internal sealed class DenseWorkspace(Block<double> covariance) : Workspace
{
    /// <summary>d √K for a site of precision zero: too small to matter, and large enough to divide by.</summary>
    private const double FaintestRoot = 1e-40;

    /// <summary>The same in single precision, whose range is narrower.</summary>
    private const double FaintestRoughRoot = 1e-4;

    /// <summary>
    /// A correlation that is added to all in single precision. Between distant variables the factor would otherwise
    /// fade into subnormal numbers, which are slow.
    /// </summary>
    private const double RoughCorrelation = 1e-9;

    /// <summary>From this size on, single precision saves more time than compiling its routines takes.</summary>
    private const int RoughSize = 600;

    /// <summary>Σ τK bounds B's condition. Up to this, single precision leaves three digits or more.</summary>
    private const double RoughStrength = 1e5;

    // Indexed by position in B, as is the workspace: order[p] is the variable at position p.
    private readonly int[] order = new int[covariance.Rows];
    private readonly double[] root = new double[covariance.Rows];
    private readonly double[] reach = new double[covariance.Rows];
    private readonly double[] weakShift = new double[covariance.Rows];
    private readonly double[] explained = new double[covariance.Rows];
    private readonly double[] half = new double[covariance.Rows];
    private readonly double[] spare = new double[covariance.Rows];
    private readonly double[] variances = covariance.Diagonal();
    private FactorSpace.Full? full;
    private FactorSpace.Rough? rough;
    private Block<double>? correlationSpace;
    private int positives;
    private bool isRough;

    public override bool IsRough => isRough;

    private int Size => covariance.Rows;

    private FactorSpace Space => isRough ? rough ??= new(Size) : full ??= new(Size);

    protected override bool Combine(Sites sites, Marginals marginals, CancellationToken cancellationToken)
    {
        isRough = MayBeRough && Size >= RoughSize && AreMild(sites);
        rough = MayBeRough ? rough : null;
        if (isRough && TryFind(sites, marginals, cancellationToken) && double.IsFinite(Vectors.Sum(marginals.Variance)))
        {
            return true;
        }

        isRough = false;
        return TryFind(sites, marginals, cancellationToken);
    }

    protected override Posterior Describe(Combination last, bool lasting)
    {
        if (isRough)
        {
            return new RoughPosterior(last, rough!.Entries, root);
        }

        var posterior = new DensePosterior(
            last, new SignedFactor(full!.Entries, order, root, positives),
            () => correlationSpace ??= Block<double>.Create(Size, Size));
        return lasting ? posterior : posterior.Formed();
    }

    private int Sign(int position) => position < positives ? 1 : -1;

    private bool AreMild(Sites sites)
    {
        double strength = 0;
        for (int i = 0; i < Size; i++)
        {
            strength += sites.Precision[i] >= 0 ? sites.Precision[i] * variances[i] : double.PositiveInfinity;
        }

        return strength < RoughStrength;
    }

    private bool TryFind(Sites sites, Marginals marginals, CancellationToken cancellationToken)
    {
        Arrange(sites);
        FactorSpace space = Space;
        bool anySite = Vectors.MaxMagnitude(sites.Precision) != 0;

        // Without sites B = I + E for a minute E, so L = I + E and W = I − E below the diagonal, to the last digit.
        TrianglePass.Sum(spare, (p, scratch, _) => Fill(space, p, scratch, anySite ? 1 : -1));
        if (anySite && !space.TryFactor(positives, cancellationToken))
        {
            return false;
        }

        TrianglePass.Sum(explained, (p, scratch, sums) =>
        {
            ReadOnlySpan<double> below = space.Read(p, scratch)[1..];
            Vectors.AddProduct(sums[1..], below, below, Sign(p));
        });
        if (anySite)
        {
            space.Invert(cancellationToken);
        }

        FindMarginals(space, sites, marginals);
        return true;
    }

    private void Arrange(Sites sites)
    {
        positives = 0;
        double faintest = isRough ? FaintestRoughRoot : FaintestRoot;
        for (int i = 0, last = Size; i < Size; i++)
        {
            double precision = sites.Precision[i], deviation = Math.Sqrt(Math.Max(variances[i], 0));
            int position = precision < 0 ? --last : positives++;
            order[position] = i;
            root[position] = Math.Max(Math.Sqrt(Math.Abs(precision)), deviation > 0 ? faintest / deviation : faintest);
            reach[position] = root[position] * deviation;
            weakShift[i] = Math.Abs(precision) * variances[i] < 1 ? sites.Shift[i] : 0;
        }
    }

    /// <summary>Writes column p of B, with a sign on the entries below the diagonal.</summary>
    private void Fill(FactorSpace space, int p, Span<double> scratch, double sign)
    {
        Span<double> target = space.Room(p, scratch), source = covariance.Column(order[p]);
        if (positives == Size)
        {
            Vectors.Multiply(target, source[p..], root.AsSpan(p), sign * root[p]);
        }
        else
        {
            for (int q = p; q < Size; q++)
            {
                target[q - p] = root[q] * source[order[q]] * root[p];
            }
        }

        if (isRough)
        {
            Vectors.AddScaled(target, RoughCorrelation * reach[p], reach.AsSpan(p));
        }

        target[0] = sign * target[0] + Sign(p);
        space.Store(p, target);
    }

    /// <summary>
    /// The sites' slope at the mean is α = ν − T μ = K⁻¹ μ. Weak sites enter by ν and strong ones by their location
    /// ν/τ, since either form alone cancels for the other kind: α = ν_weak + D B⁻¹ D (location_strong − K ν_weak).
    /// </summary>
    private void FindMarginals(FactorSpace space, Sites sites, Marginals marginals)
    {
        double[] pull = Vectors.MaxMagnitude(weakShift) == 0 ? weakShift : TrianglePass.Sum(
            spare, (j, _, sums) => TrianglePass.AddSymmetric(covariance.Column(j)[j..], weakShift.AsSpan(j), sums));
        TrianglePass.Sum(half, (p, scratch, sums) => Vectors.AddScaled(
            sums, root[p] * (Location(sites, order[p]) - pull[order[p]]), space.Read(p, scratch)));
        for (int p = positives; p < Size; p++)
        {
            half[p] = -half[p];
        }

        double[] logPivots = TrianglePass.Sum(spare, (p, scratch, sums) =>
        {
            ReadOnlySpan<double> column = space.Read(p, scratch);
            int i = order[p];
            double solution = Vectors.Dot(column, half.AsSpan(p));
            marginals.CavitySlope[i] = -(weakShift[i] + root[p] * solution);
            marginals.Offset[i] = Location(sites, i) - Sign(p) * solution / root[p];
            FindVariance(p, column, marginals);
            sums[0] = Math.Log(column[0]);
        });
        marginals.LogNormalizer = Vectors.Dot(marginals.CavitySlope, marginals.Offset) / 2 + Vectors.Sum(logPivots);
    }

    /// <summary>From column p of W, and the signed squares of row p of L before its diagonal.</summary>
    private void FindVariance(int p, ReadOnlySpan<double> column, Marginals marginals)
    {
        int i = order[p], split = Math.Max(positives - p, 1);
        ReadOnlySpan<double> plus = column[1..split], minus = column[split..];
        double below = Sign(p) * (Vectors.Dot(plus, plus) - Vectors.Dot(minus, minus));
        double diagonal = column[0] * column[0];

        // Lₚₚ² − 1, summed without the 1 that would swamp it at a weak site.
        double pivotExcess = Sign(p) * (root[p] * root[p] * variances[i] - explained[p]);

        // 1 − τσ² and τσ², each free of cancellation where it is the small one.
        double retained = diagonal + below;
        double removed = retained < 0.5 ? 1 - retained : pivotExcess * diagonal - below;
        double variance = Sign(p) * removed / (root[p] * root[p]);
        marginals.Variance[i] = variances[i] == 0 ? 0 : variance > 0 ? variance : double.NaN;
        marginals.CavityPrecision[i] = retained / variance;
    }

    private double Location(Sites sites, int i) =>
        sites.Shift[i] == weakShift[i] ? 0 : sites.Shift[i] / sites.Precision[i];
}
