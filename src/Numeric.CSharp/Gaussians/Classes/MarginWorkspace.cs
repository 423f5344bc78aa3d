using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians.Classes;

/// <summary>Combines a <see cref="MarginPrior"/> with sites, none of which may be negative.</summary>
internal sealed class MarginWorkspace(MarginPrior prior) : Workspace
{
    /// <summary>A negative precision this small against the prior's is the rounding of zero.</summary>
    private const double Rounding = 1e-9;

    private readonly MarginFactor factor = new(prior.Latent, prior.Classes);
    private double[][] weights = [];

    protected override bool Combine(Sites sites, Marginals marginals, CancellationToken cancellationToken)
    {
        double[][] locations = [.. factor.Ties.Select(_ => new double[prior.Points])];
        Array.ForEach(factor.Ties, ties => Array.Fill(ties, 1));
        double halfLogDeterminant = 0;
        for (int i = 0; i < sites.Count; i++)
        {
            if (!(sites.Precision[i] * prior.PriorVariance[i] > -Rounding))
            {
                return false;
            }

            var (point, rival) = prior.Margin(i);
            double precision = Math.Max(sites.Precision[i], MarginFactor.Faintest);
            factor.Ties[rival][point] = precision / (1 + precision);
            locations[rival][point] = sites.Shift[i] / precision;
            halfLogDeterminant += Math.Log(1 + precision) / 2;
        }

        if (!factor.TryFactor(cancellationToken))
        {
            return false;
        }

        weights = factor.Apply(locations);
        FindVariances(sites, marginals);
        FindMeans(sites, locations, marginals);
        marginals.LogNormalizer =
            Vectors.Dot(marginals.CavitySlope, marginals.Offset) / 2 - halfLogDeterminant - factor.HalfLogDeterminant;
        return true;
    }

    protected override Posterior Describe(Combination last, bool lasting)
    {
        var posterior = new MarginPosterior(last, prior, factor, weights);
        return lasting ? posterior : posterior.Formed();
    }

    /// <summary>
    /// Without its rival's noise a margin has the variance s = (K E)ₙₙ / a + |xₙ|² / a² under q, and the cavity keeps
    /// 1 − a s = Qₙₙ / a of the precision. Neither cancels at a weak site.
    /// </summary>
    private void FindVariances(Sites sites, Marginals marginals)
    {
        double[][] squares = [.. factor.Across.Select(across =>
        {
            var sums = new double[prior.Points];
            for (int j = 0; j < prior.Points; j++)
            {
                Vectors.AddProduct(sums, across.Column(j), across.Column(j), 1);
            }

            return sums;
        })];
        for (int i = 0; i < sites.Count; i++)
        {
            var (n, c) = prior.Margin(i);
            double tie = factor.Ties[c][n], shared = squares[c][n] / tie, own = factor.Within[c][n, n] / tie;

            // (K E)ₙₙ = 1 − Eₙₙ / a, and the sum is needed only where that difference would cancel.
            double removed = own < 0.5 ? 1 - own : Vectors.Dot(prior.Latent.Column(n), factor.Within[c].Column(n));
            double cavity = 1 + (removed + shared) / tie / (own - shared);
            marginals.CavityPrecision[i] = 1 / cavity;
            marginals.Variance[i] = cavity > 0 ? cavity / (1 + Math.Max(sites.Precision[i], 0) * cavity) : double.NaN;
        }
    }

    /// <summary>The sites' slope α is Q times their locations, and class c has the latent mean −K α_c.</summary>
    private void FindMeans(Sites sites, double[][] locations, Marginals marginals)
    {
        double[][] pulls = [.. weights.Select(_ => new double[prior.Points])];
        for (int c = 0; c < weights.Length; c++)
        {
            Product.Apply(prior.Latent, weights[c], pulls[c]);
            Vectors.AddScaled(pulls[c], 1, weights[c]);
        }

        for (int i = 0; i < sites.Count; i++)
        {
            var (n, c) = prior.Margin(i);
            marginals.CavitySlope[i] = -weights[c][n];
            marginals.Offset[i] = sites.Precision[i] * prior.PriorVariance[i] > 1
                ? locations[c][n] - weights[c][n] / sites.Precision[i]
                : pulls[c][n] - pulls[prior.Label(n)][n];
        }
    }
}
