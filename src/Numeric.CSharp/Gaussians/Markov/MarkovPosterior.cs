using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians.Markov;

/// <summary>q along a chain, where every sum is exact in time linear in N.</summary>
/// <param name="state">The sites and the marginals.</param>
/// <param name="chain">The prior.</param>
/// <param name="links">The links, which a search for hyperparameters seldom asks for.</param>
internal sealed class MarkovPosterior(Combination state, Chain chain, Lazy<Links> links) : Posterior(state)
{
    /// <summary>A variance is the difference of two numbers of the prior's size, so it is known no better.</summary>
    private const double LeastVariance = 1e-16;

    public override Points Variables => new ChainPoints(this, links.Value, null);

    public override void Columns(ReadOnlySpan<int> variables, Block<double> target)
    {
        for (int k = 0; k < variables.Length; k++)
        {
            links.Value.Column(variables[k], target.Column(k));
        }
    }

    public override PowerSums SumPowers(double[]?[] weights, CancellationToken cancellationToken) =>
        ChainSums.Of(links.Value, weights, SelfCorrelation, cancellationToken);

    public override double[] Closest(CancellationToken cancellationToken)
    {
        double[] closest = links.Value.Closest(cancellationToken);
        for (int i = 0; i < Size && State.Powers is not null; i++)
        {
            closest[i] = Math.Max(closest[i], Math.Abs(SelfCorrelation(i)));
        }

        return closest;
    }

    public override double[][] SumTriangles(
        Triangle[] triangles, double[][] kappa, Action<int> finished, CancellationToken cancellationToken)
    {
        var sums = new double[triangles.Length][];
        Workers.For(triangles.Length, 10 * ChainSums.PassOperations(links.Value, 4), k =>
        {
            var (ab, ac, bc) = triangles[k];
            double[] a = kappa[ab + ac], b = kappa[ab + bc];
            sums[k] = new ChainTriangle(links.Value, triangles[k], a, b, i => SelfCorrelation(i) * a[i] * b[i])
                .Sum(SelfCorrelation, cancellationToken);
            Vectors.Multiply(sums[k], sums[k], kappa[ac + bc], 1);
        });
        finished(triangles.Length);
        return sums;
    }

    /// <summary>The points join the chain as variables without sites, so a call costs a few sweeps.</summary>
    public override Extension Extend(NewPoints points)
    {
        var filter = new KalmanFilter(new Chain(chain.System, [.. chain.Times, .. points.Times()]));
        var (sites, marginals) = (new Sites(filter.Chain.Length), new Marginals(filter.Chain.Length));
        State.Sites.Precision.CopyTo(sites.Precision);
        State.Sites.Shift.CopyTo(sites.Shift);
        filter.Run(sites, CancellationToken.None);
        Smoother.FindMarginals(filter, sites, marginals, CancellationToken.None);
        double least = LeastVariance * chain.System.Variance;
        double[] variance = Array.ConvertAll(marginals.Variance[Size..], own => own > 0 ? own : least);
        return new Extension(
            marginals.Offset[Size..], variance,
            new ChainPoints(
                this, new Links(filter, sites, CancellationToken.None), Array.ConvertAll(variance, Math.Sqrt)));
    }

    /// <summary>The variables of a chain, or those after the posterior's own if they come with deviations.</summary>
    private sealed class ChainPoints(MarkovPosterior posterior, Links links, double[]? deviations)
        : Points(posterior, deviations?.Length ?? posterior.Size)
    {
        private readonly MarkovPosterior posterior = posterior;

        public override void Row(int point, Span<double> row)
        {
            var column = new double[links.Length];
            links.Column(links.Length - Count + point, column);
            column.AsSpan(0, row.Length).CopyTo(row);
            Vectors.Scale(row, deviations?[point] ?? 1);
        }

        public override Block<double> Covariance()
        {
            var (covariance, column) = (Block<double>.Create(Count, Count), new double[links.Length]);
            for (int point = 0; point < Count; point++)
            {
                links.Column(links.Length - Count + point, column);
                column.AsSpan(links.Length - Count).CopyTo(covariance.Column(point));
            }

            return Scaled(covariance, deviations);
        }

        public override Block<double> Draw(int count, Random random)
        {
            Block<double> draws = links.Draw(links.Length - Count, count, random);
            for (int k = 0; k < count && deviations is not null; k++)
            {
                Vectors.Multiply(draws.Column(k), draws.Column(k), deviations, 1);
            }

            return draws;
        }

        public override double[] SumPowers(double[] siteWeights, int exponent) => Chosen(
            ChainSums.Of(links, [.. new double[exponent][], Padded(siteWeights)], _ => 1, CancellationToken.None)
                .ByExponent[exponent],
            exponent);

        public override double[] Apply(double[] weights) => SumPowers(weights, 1);

        public override double[] Quadratic(
            PairWeights weights, Block<double>? whole, CancellationToken cancellationToken)
        {
            if (whole is not null)
            {
                return InFull().Quadratic(weights, whole, cancellationToken);
            }

            // Each term of W makes a triangle with the point, and W's own diagonal is a sum along C².
            double[] total =
                ChainSums.Of(links, [null, null, Padded(weights.Diagonal)], _ => 1, cancellationToken).ByExponent[2];
            var sums = new double[weights.Terms.Length][];
            Workers.For(sums.Length, 10 * ChainSums.PassOperations(links, 3), k =>
            {
                double[] w = Padded(weights.Terms[k].Weights);
                sums[k] = new ChainTriangle(
                        links, new Triangle(weights.Terms[k].Exponent, 1, 1), w, w,
                        i => posterior.SelfCorrelation(i) * w[i] * w[i])
                    .Sum(_ => 1, cancellationToken);
            });
            for (int k = 0; k < sums.Length; k++)
            {
                Vectors.AddScaled(total, weights.Terms[k].Scale, sums[k]);
            }

            return Chosen(total, 2);
        }

        private double[] Padded(double[] weights)
        {
            Array.Resize(ref weights, links.Length);
            return weights;
        }

        /// <summary>The points' own sums, each times a power of its deviation.</summary>
        private double[] Chosen(double[] sums, int power)
        {
            double[] chosen = deviations is null ? sums : sums[posterior.Size..];
            for (int k = 0; k < power && deviations is not null; k++)
            {
                Vectors.Multiply(chosen, chosen, deviations, 1);
            }

            return chosen;
        }
    }
}
