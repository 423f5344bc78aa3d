using Wick.Numeric.Dense;
using Wick.Numeric.Sampling;

namespace Wick.Numeric.Inference.Exact;

/// <summary>
/// Sums exp(½ xᵀJx + θᵀx) over every choice of one term from each factor, where a term is a point mass or a Gaussian.
/// Each variable in turn is integrated out, which leaves a problem of the same form for the rest.
/// </summary>
internal sealed class Enumeration
{
    /// <summary>A branch this far below another in logs adds nothing to a double.</summary>
    private const double Negligible = 40;

    private readonly GaussianComponent[][] terms;
    private readonly Level[] levels;
    private readonly CancellationToken cancellationToken;
    private bool diverges;

    private Enumeration(GaussianComponent[][] terms, CancellationToken cancellationToken)
    {
        (this.terms, this.cancellationToken) = (terms, cancellationToken);
        levels = [.. Enumerable.Range(0, terms.Length + 1).Select(size => new Level(size))];
    }

    /// <summary>Null if a term's integral diverges.</summary>
    /// <param name="couplings">J.</param>
    /// <param name="fields">θ.</param>
    /// <param name="terms">Each factor's terms, of variance 0 for a point mass and +∞ for a constant.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static Moments? Sum(
        Block<double> couplings, double[] fields, GaussianComponent[][] terms, CancellationToken cancellationToken)
    {
        var sum = new Enumeration(terms, cancellationToken);
        int n = fields.Length;
        Level top = sum.levels[n];
        couplings.CopyTo(top.Couplings);
        fields.CopyTo(top.Fields, 0);
        sum.Visit(n, top.Couplings);
        Product.Mirror(top.Covariance);
        return sum.diverges ? null : new Moments(top.LogMass, top.Mean, top.Covariance.Diagonal(), top.Covariance);
    }

    /// <summary>Finds the mass and the moments of the first variables, given their level's fields.</summary>
    private void Visit(int size, Block<double> couplings)
    {
        int last = size - 1;
        Level level = levels[size], rest = levels[last];
        if (size > 8)
        {
            cancellationToken.ThrowIfCancellationRequested();
        }

        level.LogMass = double.NegativeInfinity;
        foreach (var (logWeight, centre, variance) in terms[last])
        {
            // Given the rest, x − centre has the precision 1/v − J, and its exponent has the slope θ + J centre + J x.
            double own = couplings[last, last], slope = level.Fields[last] + own * centre;
            double spread = variance == 0 ? 0 : 1 / (1 / variance - own);
            double log = logWeight + centre * (level.Fields[last] + own * centre / 2) + slope * slope * spread / 2;
            if (variance > 0)
            {
                diverges |= !(spread > 0 && spread < double.PositiveInfinity);
                log += Math.Log(double.IsFinite(variance) ? spread / variance : Math.Tau * spread) / 2;
            }

            for (int i = 0; i < last; i++)
            {
                level.Gain[i] = couplings[last, i] * spread;
                rest.Fields[i] = level.Fields[i] + couplings[last, i] * (centre + slope * spread);
                for (int j = 0; j <= i && variance > 0; j++)
                {
                    rest.Couplings[i, j] = couplings[i, j] + level.Gain[i] * couplings[last, j];
                }
            }

            if (last > 0 && !diverges)
            {
                Visit(last, variance > 0 ? rest.Couplings : couplings);
            }

            level.Add(log + rest.LogMass, centre + slope * spread, spread, rest);
        }
    }

    /// <summary>The problem of the first few variables, and its answer. Matrices hold their lower triangles.</summary>
    private sealed class Level(int size)
    {
        private readonly double[] gap = new double[size];
        private readonly double[] cross = new double[size];

        public Block<double> Couplings { get; } = Block<double>.Create(size, size);

        public double[] Fields { get; } = new double[size];

        /// <summary>How the last variable's mean moves with each of the rest.</summary>
        public double[] Gain { get; } = new double[size];

        public double LogMass { get; set; }

        public double[] Mean { get; } = new double[size];

        public Block<double> Covariance { get; } = Block<double>.Create(size, size);

        /// <summary>Adds a branch in which the last variable is mean + gain · rest + noise of this variance.</summary>
        public void Add(double log, double mean, double variance, Level rest)
        {
            if (!(log > LogMass - Negligible))
            {
                return;
            }

            int last = size - 1;
            for (int i = 0; i < last; i++)
            {
                (cross[i], gap[i]) = (0, rest.Mean[i] - Mean[i]);
                for (int j = 0; j < last && variance > 0; j++)
                {
                    cross[i] += rest.Covariance[Math.Max(i, j), Math.Min(i, j)] * Gain[j];
                }
            }

            cross[last] = variance + Vectors.Dot(cross.AsSpan(0, last), Gain);
            gap[last] = mean + Vectors.Dot(rest.Mean, Gain) - Mean[last];
            double ratio = Math.Exp(-Math.Abs(log - LogMass)), minor = ratio / (1 + ratio), major = 1 / (1 + ratio);
            var (kept, added) = log > LogMass ? (minor, major) : (major, minor);
            LogMass = Math.Max(log, LogMass) + Math.Log(1 + ratio);
            for (int j = 0; j < size; j++)
            {
                Mean[j] += added * gap[j];
                for (int i = j; i < size; i++)
                {
                    double branch = i == last ? cross[j] : rest.Covariance[i, j];
                    Covariance[i, j] = kept * (Covariance[i, j] + added * gap[i] * gap[j]) + added * branch;
                }
            }
        }
    }
}
