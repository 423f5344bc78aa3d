using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians;

/// <summary>f₀ = exp(½ xᵀJx + θᵀx), where J may be indefinite. q has precision A = T − J = L Lᵀ, and W = L⁻¹.</summary>
internal sealed class CouplingPart(Block<double> couplings, double[] fields) : GaussianPart(new double[fields.Length])
{
    public override (Block<double> Couplings, double[] Fields)? NaturalForm => (couplings, fields);

    public override bool IsLogConcave => new CouplingWorkspace(couplings, fields).IsConfining();

    public override Workspace NewWorkspace() => new CouplingWorkspace(couplings, fields);

    private sealed class CouplingPosterior(Combination state, Block<double> inverse, Func<Block<double>> space)
        : Posterior(state)
    {
        protected override Block<double> FormCorrelation()
        {
            Block<double> result = space();
            Triangular.Gram(inverse, result);
            return Normalize(result, State.InverseDeviations(), 1);
        }
    }

    private sealed class CouplingWorkspace(Block<double> couplings, double[] fields) : Workspace
    {
        /// <summary>Below this share of τ, the cavity precision 1/σ² − τ has lost too many digits.</summary>
        private const double LeastRetained = 1e-5;

        /// <summary>With this much more on its diagonal, a singular −J still counts as confining.</summary>
        private const double Ridge = 1e-9;

        /// <summary>A first site this weak beside a variable's couplings hardly moves q, but keeps it proper.</summary>
        private const double WeakShare = 1e-3;

        private readonly Block<double> inverse = Block<double>.Create(fields.Length, fields.Length);
        private readonly double[] column = new double[fields.Length];
        private Block<double>? correlationSpace;

        private int Size => fields.Length;

        /// <summary>
        /// Weak sites if f₀ confines the variables by itself, as a likelihood does, and otherwise sites that make A
        /// diagonally dominant. Each is centred on the middle of its support, if that has one.
        /// </summary>
        public override Sites Start(Factor[] factors)
        {
            bool confining = IsConfining();
            var sites = new Sites(Size);
            for (int i = 0; i < Size; i++)
            {
                double strength = 0, lower = factors[i].Lower, upper = factors[i].Upper;
                foreach (double coupling in couplings.Column(i))
                {
                    strength += Math.Abs(coupling);
                }

                bool bounded = double.IsFinite(upper - lower) && upper > lower;
                double margin = bounded ? 4 / ((upper - lower) * (upper - lower))
                    : confining ? WeakShare * strength
                    : strength > 0 ? strength : 1;
                double dominant = Math.Max(strength + 2 * Math.Min(couplings[i, i], 0), 0);
                sites.Precision[i] = (confining ? 0 : dominant) + margin;
                sites.Shift[i] = bounded ? sites.Precision[i] * (lower + upper) / 2 : 0;
            }

            return sites;
        }

        /// <summary>Whether −J is positive semi-definite.</summary>
        public bool IsConfining()
        {
            for (int j = 0; j < Size; j++)
            {
                FillColumn(j, Ridge * Math.Abs(couplings[j, j]));
            }

            return Cholesky.TryFactor(inverse);
        }

        protected override bool Combine(Sites sites, Marginals marginals, CancellationToken cancellationToken)
        {
            for (int j = 0; j < Size; j++)
            {
                FillColumn(j, sites.Precision[j]);
                marginals.Offset[j] = fields[j] + sites.Shift[j];
            }

            if (!Cholesky.TryFactor(inverse, cancellationToken))
            {
                return false;
            }

            double logNormalizer = Size * Math.Log(Math.Tau) / 2 - Cholesky.HalfLogDeterminant(inverse);
            Cholesky.Solve(inverse, marginals.Offset);
            Triangular.Invert(inverse, VectorWidth.Widest, cancellationToken);
            for (int i = 0; i < Size; i++)
            {
                Span<double> below = inverse.Column(i)[i..];
                double variance = Vectors.Dot(below, below), precision = 1 / variance - sites.Precision[i];
                double slope = fields[i] + Vectors.Dot(couplings.Column(i), marginals.Offset);
                marginals.Variance[i] = variance;
                marginals.CavityPrecision[i] =
                    Math.Abs(precision) * variance > LeastRetained ? precision : -Reaction(i) / variance;
                marginals.CavitySlope[i] = slope;
                logNormalizer += (fields[i] + slope) * marginals.Offset[i] / 2;
            }

            marginals.LogNormalizer = logNormalizer;
            return true;
        }

        protected override Posterior Describe(Combination last, bool lasting)
        {
            var posterior = new CouplingPosterior(
                last, inverse, () => correlationSpace ??= Block<double>.Create(Size, Size));
            return lasting ? posterior : posterior.Formed();
        }

        /// <summary>Puts the lower part of column j of A into the workspace.</summary>
        private void FillColumn(int j, double precision)
        {
            Span<double> target = inverse.Column(j)[j..];
            target.Clear();
            Vectors.AddScaled(target, -1, couplings.Column(j)[j..]);
            target[0] += precision;
        }

        /// <summary>(J Σ)ᵢᵢ = (W Jᵢ) · Wᵢ, which equals τσ² − 1 because A Σ = I.</summary>
        private double Reaction(int i)
        {
            Span<double> sum = column.AsSpan(i);
            sum.Clear();
            for (int j = 0; j < Size; j++)
            {
                if (couplings[j, i] != 0)
                {
                    int from = Math.Max(i, j);
                    Vectors.AddScaled(column.AsSpan(from), couplings[j, i], inverse.Column(j)[from..]);
                }
            }

            return Vectors.Dot(sum, inverse.Column(i)[i..]);
        }
    }
}
