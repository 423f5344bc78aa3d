using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians.Priors;

/// <summary>Combines a full K with sites through a <see cref="SignedFactor"/>: ⅔N³, and no inverse of K.</summary>
internal sealed class DenseWorkspace(Block<double> covariance) : Workspace
{
    /// <summary>d √K for a site of precision zero: too small to matter, and large enough to divide by.</summary>
    private const double FaintestRoot = 1e-40;

    private readonly Block<double> inverse = Block<double>.Create(covariance.Rows, covariance.Rows);

    // Indexed by position in B, as is the workspace: order[p] is the variable at position p.
    private readonly int[] order = new int[covariance.Rows];
    private readonly double[] root = new double[covariance.Rows];
    private readonly double[] pivotExcess = new double[covariance.Rows];
    private readonly double[] solution = new double[covariance.Rows];
    private readonly double[] weakShift = new double[covariance.Rows];
    private readonly double[] pull = new double[covariance.Rows];
    private Block<double>? correlationSpace;
    private int positives;

    private int Size => covariance.Rows;

    protected override bool Combine(Sites sites, Marginals marginals, CancellationToken cancellationToken)
    {
        Arrange(sites.Precision);
        if (!TryFactor(sites.Precision.ContainsAnyExcept(0), cancellationToken))
        {
            return false;
        }

        double halfLogDeterminant = -Cholesky.HalfLogDeterminant(inverse);
        FindVariances(marginals);
        FindMeans(sites, marginals);
        marginals.LogNormalizer = Vectors.Dot(marginals.CavitySlope, marginals.Offset) / 2 - halfLogDeterminant;
        return true;
    }

    protected override Posterior Describe(Combination last, bool lasting)
    {
        var posterior = new DensePosterior(
            last, new SignedFactor(inverse, order, root, positives),
            () => correlationSpace ??= Block<double>.Create(Size, Size));
        return lasting ? posterior : posterior.Formed();
    }

    private int Sign(int position) => position < positives ? 1 : -1;

    private void Arrange(ReadOnlySpan<double> precision)
    {
        positives = 0;
        for (int i = 0, last = Size; i < Size; i++)
        {
            int position = precision[i] < 0 ? --last : positives++;
            double faintest = covariance[i, i] > 0 ? FaintestRoot / Math.Sqrt(covariance[i, i]) : FaintestRoot;
            order[position] = i;
            root[position] = Math.Max(Math.Sqrt(Math.Abs(precision[i])), faintest);
        }
    }

    private bool TryFactor(bool anySite, CancellationToken cancellationToken)
    {
        int n = Size;
        Workers.ForRanges(n, 64, 10.0 * n * n, FillColumns);

        // Without sites B = I + E for a minute E, so L = I + E and W = I − E below the diagonal, to the last digit.
        if (anySite
            && Cholesky.FactorLeading(inverse, positives, VectorWidth.Widest, cancellationToken) < positives)
        {
            return false;
        }

        Block<double> negativeBlock = inverse.Slice(positives, positives, n - positives, n - positives);
        Negate(negativeBlock, fromDiagonal: 0);
        if (!Cholesky.TryFactor(negativeBlock, cancellationToken))
        {
            return false;
        }

        // Lₚₚ² − 1, summed without the 1 that would swamp it at a weak site.
        for (int p = 0; p < n; p++)
        {
            pivotExcess[p] += root[p] * root[p] * covariance[order[p], order[p]];
            pivotExcess[p] *= Sign(p);
            Span<double> below = inverse.Column(p)[(p + 1)..];
            Vectors.AddProduct(pivotExcess.AsSpan(p + 1), below, below, -Sign(p));
        }

        if (anySite)
        {
            Triangular.Invert(inverse, VectorWidth.Widest, cancellationToken);
        }
        else
        {
            Negate(inverse, fromDiagonal: 1);
        }

        return true;
    }

    private void FillColumns(int from, int to)
    {
        for (int p = from; p < to; p++)
        {
            Span<double> target = inverse.Column(p)[p..], source = covariance.Column(order[p]);
            if (positives == Size)
            {
                Vectors.Multiply(target, source[p..], root.AsSpan(p), root[p]);
            }
            else
            {
                for (int q = p; q < Size; q++)
                {
                    target[q - p] = root[q] * source[order[q]] * root[p];
                }
            }

            target[0] += Sign(p);
            pivotExcess[p] = 0;
        }
    }

    private static void Negate(Block<double> lower, int fromDiagonal)
    {
        for (int j = 0; j < lower.Columns; j++)
        {
            foreach (ref double entry in lower.Column(j)[(j + fromDiagonal)..])
            {
                entry = -entry;
            }
        }
    }

    private void FindVariances(Marginals marginals)
    {
        for (int p = 0; p < Size; p++)
        {
            Span<double> column = inverse.Column(p);
            int split = Math.Max(positives, p + 1);
            Span<double> plus = column[(p + 1)..split], minus = column[split..];
            double below = Sign(p) * (Vectors.Dot(plus, plus) - Vectors.Dot(minus, minus));
            double diagonal = column[p] * column[p];

            // 1 − τσ² and τσ², each free of cancellation where it is the small one.
            double retained = diagonal + below;
            double removed = retained < 0.5 ? 1 - retained : pivotExcess[p] * diagonal - below;
            double variance = Sign(p) * removed / (root[p] * root[p]);
            int i = order[p];
            marginals.Variance[i] = covariance[i, i] == 0 ? 0 : variance > 0 ? variance : double.NaN;
            marginals.CavityPrecision[i] = retained / variance;
        }
    }

    /// <summary>
    /// The sites' slope at the mean is α = ν − T μ = K⁻¹ μ. Weak sites enter by ν and strong ones by their location
    /// ν/τ, since either form alone cancels for the other kind: α = ν_weak + D B⁻¹ D (location_strong − K ν_weak).
    /// </summary>
    private void FindMeans(Sites sites, Marginals marginals)
    {
        for (int i = 0; i < Size; i++)
        {
            weakShift[i] = Math.Abs(sites.Precision[i]) * covariance[i, i] < 1 ? sites.Shift[i] : 0;
        }

        Product.Apply(covariance, weakShift, pull);
        for (int p = 0; p < Size; p++)
        {
            solution[p] = root[p] * (Location(sites, order[p]) - pull[order[p]]);
        }

        Triangular.Apply(inverse, solution);
        for (int p = positives; p < Size; p++)
        {
            solution[p] = -solution[p];
        }

        Triangular.ApplyTransposed(inverse, solution);
        for (int p = 0; p < Size; p++)
        {
            int i = order[p];
            marginals.CavitySlope[i] = -(weakShift[i] + root[p] * solution[p]);
            marginals.Offset[i] = Location(sites, i) - Sign(p) * solution[p] / root[p];
        }
    }

    private double Location(Sites sites, int i) =>
        sites.Shift[i] == weakShift[i] ? 0 : sites.Shift[i] / sites.Precision[i];
}
