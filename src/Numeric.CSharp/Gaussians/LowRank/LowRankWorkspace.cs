using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians.Priors;

namespace Wick.Numeric.Gaussians.LowRank;

/// <summary>
/// Combines K = F Fᵀ + diag(λ) with sites. Through the noise λ a site acts on F w with the share s = 1 / (1 + τλ) of
/// its strength. With A = I + Fᵀ S T F = L Lᵀ and G = S F L⁻ᵀ, Σ = G Gᵀ + diag(λs).
/// </summary>
internal sealed class LowRankWorkspace(LowRankPrior prior, Block<double> root, double[]? leftover) : Workspace
{
    /// <summary>At a site so strong that 1 − τσ² is below this, that difference keeps under ten digits.</summary>
    private const double LeastRetained = 1e-6;

    /// <summary>Below this it keeps under three, which will not do even where K is too large to form.</summary>
    private const double LeastRetainedAlone = 1e-13;

    /// <summary>The entries of a panel of rows, which should stay in the cache.</summary>
    private const int PanelEntries = 1 << 16;

    /// <summary>The rows are cut into this many parts, however many threads there are, so that sums repeat.</summary>
    private const int Parts = 4;

    private readonly Block<double> whitened = Block<double>.Create(root.Rows, root.Columns);
    private readonly Block<double> lower = Block<double>.Create(root.Columns, root.Columns);
    private readonly double[] weights = new double[root.Columns];

    /// <summary>s, and τs.</summary>
    private readonly double[] shares = new double[root.Rows], strengths = new double[root.Rows];

    /// <summary>The same prior in full, for sites too strong for this form.</summary>
    private Workspace? full;
    private bool inFull;

    private int Rank => root.Columns;

    private int PanelHeight => Math.Max(1, PanelEntries / (Rank + 1) / Routines<double>.Depth) * Routines<double>.Depth;

    protected override bool Combine(Sites sites, Marginals marginals, CancellationToken cancellationToken)
    {
        for (int i = 0; i < shares.Length; i++)
        {
            shares[i] = leftover is null ? 1 : 1 / (1 + sites.Precision[i] * leftover[i]);
            strengths[i] = shares[i] * sites.Precision[i];
            if (!(shares[i] > 0 && shares[i] < double.PositiveInfinity))
            {
                return false;
            }
        }

        bool factored = TryFactor(cancellationToken);
        if (!factored && sites.Precision.ContainsAnyInRange(double.NegativeInfinity, -double.Epsilon))
        {
            return false;
        }

        double leastRetained = factored ? FindMarginals(sites, marginals, cancellationToken) : 0;
        if (leastRetained < LeastRetained && full is null && prior.Covariance() is { } covariance)
        {
            full = new DensePrior(covariance, prior.Origin).NewWorkspace();
        }

        inFull = leastRetained < LeastRetained && full is not null;
        return inFull ? full!.TryCombine(sites, marginals, cancellationToken) : leastRetained > LeastRetainedAlone;
    }

    protected override Posterior Describe(Combination last, bool lasting) =>
        inFull ? (lasting ? full!.Freeze(last) : full!.Peek(last))
            : new LowRankPosterior(
                last, lasting ? whitened : whitened.Clone(), lower, weights,
                leftover?.Select((own, i) => own > 0 ? own * shares[i] / last.Marginals.Variance[i] : 0).ToArray());

    private bool TryFactor(CancellationToken cancellationToken)
    {
        Block<double> sum = SumPanels(Rank, (first, rows, scaled, part) =>
        {
            for (int j = 0; j < Rank; j++)
            {
                Vectors.Multiply(scaled.Column(j), rows.Column(j), strengths.AsSpan(first), 1);
            }

            Product.Multiply(part, rows.Transposed, scaled, accumulate: true, shape: Shape.LowerC);
        }, cancellationToken);
        sum.CopyTo(lower);
        for (int j = 0; j < Rank; j++)
        {
            lower[j, j] += 1;
        }

        return Cholesky.TryFactor(lower, cancellationToken);
    }

    /// <summary>Returns the least |1 − τσ²| that is a difference.</summary>
    private double FindMarginals(Sites sites, Marginals marginals, CancellationToken cancellationToken)
    {
        // The r independent variables behind the prior have the mean w = L⁻ᵀ Gᵀ ν.
        Array.Clear(marginals.Variance);
        SumPanels(1, (first, rows, panel, part) =>
        {
            rows.CopyTo(panel);
            Triangular.SolveRows(panel, lower);
            Vectors.AddSquares(marginals.Variance.AsSpan(first), panel, 1);
            for (int j = 0; j < Rank; j++)
            {
                Span<double> column = whitened.Column(j).Slice(first, panel.Rows);
                Vectors.Multiply(column, panel.Column(j), shares.AsSpan(first), 1);
                part[j, 0] += Vectors.Dot(column, sites.Shift[first..]);
            }
        }, cancellationToken).Column(0).CopyTo(weights);
        Triangular.SolveTransposed(lower, weights);
        Product.Apply(root, weights, marginals.Offset);
        double least = 1, ofNoise = 0;
        ReadOnlySpan<double> shift = sites.Shift;
        for (int i = 0; i < root.Rows; i++)
        {
            double share = shares[i], own = leftover?[i] ?? 0, retained = 1 - strengths[i] * marginals.Variance[i];
            double slope = marginals.CavitySlope[i] = strengths[i] * marginals.Offset[i] - share * shift[i];
            least = double.MinNative(least, Math.Abs(retained));
            marginals.Variance[i] = share * (share * marginals.Variance[i] + own);
            marginals.CavityPrecision[i] = share * retained / marginals.Variance[i];
            marginals.Offset[i] = share * (marginals.Offset[i] + own * shift[i]);
            ofNoise += own > 0 ? Math.Log(share) - own * slope * slope : 0;
        }

        marginals.LogNormalizer = (ofNoise - Vectors.Dot(weights, weights)) / 2 - Cholesky.HalfLogDeterminant(lower);
        return least;
    }

    /// <summary>
    /// Visits the panels of F, each with its first row, scratch space of its size and a sum of r rows to add to.
    /// </summary>
    private Block<double> SumPanels(
        int columns, Action<int, Block<double>, Block<double>, Block<double>> visit,
        CancellationToken cancellationToken)
    {
        int height = Math.Min(PanelHeight, root.Rows);
        var sums = new Block<double>[Math.Min(Parts, (root.Rows - 1) / height + 1)];
        Workers.For(sums.Length, prior.SweepOperations / 2, part =>
        {
            var scratch = Block<double>.Create(height, Rank);
            sums[part] = Block<double>.Create(Rank, columns);
            for (int first = part * height; first < root.Rows; first += sums.Length * height)
            {
                cancellationToken.ThrowIfCancellationRequested();
                int count = Math.Min(height, root.Rows - first);
                visit(first, root.Slice(first, 0, count, Rank), scratch.Slice(0, 0, count, Rank), sums[part]);
            }
        });
        foreach (Block<double> sum in sums.AsSpan(1))
        {
            Vectors.AddScaled(sums[0].Data, 1, sum.Data);
        }

        return sums[0];
    }
}
