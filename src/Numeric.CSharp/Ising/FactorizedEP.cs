using MathNet.Numerics.LinearAlgebra;
using Wick.Numeric.Corrections;
using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Ising.Annealing;
using Wick.Numeric.Ising.Elimination;
using Wick.Numeric.Ising.Estimates;
using Wick.Numeric.Ising.Systems;
using Wick.Numeric.Ising.Trees;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Ising;

/// <summary>Factorized EP for spins, and the expansions that only it has.</summary>
internal sealed class FactorizedEP
{
    /// <summary>Spins with less variance than this are left out of the expansions, to which they add nothing.</summary>
    private const double Frozen = 1e-12;

    private readonly FixedPoint point;
    private readonly InferenceOptions options;
    private readonly CancellationToken cancellationToken;
    private readonly TreeFixedPoint climbed;

    /// <summary>
    /// Starts the general solver from the fixed point of a forest with no edges. That solver only ever climbs, so it
    /// gets past the saddles between mirror states, where plain EP wanders.
    /// </summary>
    public FactorizedEP(SpinSystem system, InferenceOptions options, CancellationToken cancellationToken)
    {
        (this.options, this.cancellationToken) = (options, cancellationToken);
        var couplings = Block<double>.Create(system.Count, system.Count);
        foreach ((int first, int second, double coupling) in system.Bonds)
        {
            couplings[first, second] = couplings[second, first] = coupling;
        }

        var problem = new SiteProblem(
            new CouplingPart(couplings, system.Fields), [.. Enumerable.Repeat(new SpinFactor(), system.Count)]);
        climbed = TreeSolver.Solve(
            new TreeModel(system, new Forest(system.Count, [])).Start(),
            options,
            () => new Population(system, options.Seed, options.Progress, cancellationToken).Best(),
            cancellationToken);
        InferenceOptions rest = options with { MaxSweeps = Math.Max(0, options.MaxSweeps - climbed.Sweeps) };
        point = ExpectationPropagation.Solve(problem, rest, SitesOf(climbed, system), cancellationToken);
    }

    public bool Converged => point.Converged;

    public double LogZ => point.LogZ;

    public Estimate Estimate()
    {
        Correction? correction = Correction.Of(point, options, cancellationToken);
        double[] meanEP = Array.ConvertAll(point.Mean, mean => Math.Clamp(mean, -1, 1));
        double[] deviation = Array.ConvertAll(point.Variance, Math.Sqrt);
        Func<int, int, double> Scaled(Block<double> matrix) => (i, j) => matrix[i, j] * deviation[i] * deviation[j];
        Timings seconds = correction?.Seconds ?? new Timings(point.Seconds, 0, 0);
        return new Estimate
        {
            LogZ = point.LogZ + (correction?.LogR ?? 0),
            LogZEP = point.LogZ,
            Mean = correction?.Mean ?? meanEP,
            MeanEP = meanEP,
            MeanShift = Converged ? correction?.MeanShift ?? new double[point.Size] : null,
            VarianceShift = correction?.VarianceShift,
            Covariance = Scaled(point.Posterior.Correlation),
            CovarianceShift = correction?.CovarianceShift is { } shift ? Scaled(shift) : null,
            Terms = correction?.Terms ?? new Dictionary<int, double>(),
            ThirdOrder = correction?.Budget?.ThirdOrderSums,
            Error = Converged ? correction?.ErrorEstimate ?? 0 : double.PositiveInfinity,
            ErrorBySpin = correction?.Budget?.BySite() ?? new double[point.Size],
            LargestEigenvalue = Spectrum.LargestOfCorrelation(point.Posterior.Correlation),
            Sweeps = climbed.Sweeps + point.Sweeps,
            Method = correction?.Terms.Count > 0 ? EstimateMethod.CorrectedEP : EstimateMethod.PlainEP,
            Notes = !Converged ? [TreeEstimate.NoFixedPoint]
                : correction?.Note is { } note ? [.. point.Notes, note]
                : point.Notes,
            Seconds = seconds with { Fit = seconds.Fit + climbed.Seconds },
        };
    }

    /// <summary>
    /// R − 1 by the ε-expansion: the sum over pairs of ⟨q(xₘ, xₙ) / (q(xₘ) q(xₙ))⟩ − 1 under the tilted distributions.
    /// </summary>
    public double EpsilonSum()
    {
        double sum = 0;
        int[] active = Active();
        foreach (int m in active)
        {
            cancellationToken.ThrowIfCancellationRequested();
            foreach (int n in active.TakeWhile(n => n < m))
            {
                double rho = point.Posterior.Correlation[m, n], rest = Math.Max(1 - rho * rho, 1e-300);
                for (int state = 0; state < 4; state++)
                {
                    (double a, double logFirst) = Standardized(m, state < 2 ? 1 : -1);
                    (double b, double logSecond) = Standardized(n, state % 2 == 0 ? 1 : -1);
                    double logRatio = (rho * a * b - rho * rho * (a * a + b * b) / 2) / rest - Math.Log(rest) / 2;
                    sum += Math.Exp(logFirst + logSecond + logRatio) - Math.Exp(logFirst + logSecond);
                }
            }
        }

        return sum;
    }

    /// <summary>
    /// log R(λ), where q's correlations are scaled by λ². With z for the standardized spins, R(λ) is the mean of
    /// N(z; 0, C_λ) / N(z; 0, I) under the tilted distributions, which is the sum of another Ising model.
    /// </summary>
    public double LogR(double lambda)
    {
        int[] active = Active();
        int count = active.Length;
        if (count < 2)
        {
            return 0;
        }

        var scaled = Matrix<double>.Build.Dense(
            count, count, (i, j) => i == j ? 1 : lambda * lambda * point.Posterior.Correlation[active[i], active[j]]);
        var factor = new Block<double>(scaled.ToColumnMajorArray(), 0, count, count, 1, count);
        if (!Cholesky.TryFactor(factor, cancellationToken))
        {
            throw WickException.From(
                $"R(λ) does not exist at λ = {lambda}: q's scaled correlations are not positive definite.");
        }

        var precision = scaled.Inverse();
        double constant = -Cholesky.HalfLogDeterminant(factor);
        double[] fields = new double[count];
        List<Bond> bonds = [];
        for (int i = 0; i < count; i++)
        {
            double mean = point.Mean[active[i]];
            fields[i] += Math.Atanh(mean);
            constant -= Spin.LogSum(Math.Atanh(mean));
            for (int j = 0; j < count; j++)
            {
                // This entry's part of −½ zᵀ(C_λ⁻¹ − I) z, multiplied out in x.
                double other = point.Mean[active[j]];
                double weight =
                    ((i == j ? 1 : 0) - precision[i, j]) / (2 * Math.Sqrt(Spin.Variance(mean) * Spin.Variance(other)));
                bonds.Add(new Bond(i, j, weight));
                fields[i] -= 2 * weight * other;
                constant += weight * mean * other;
            }
        }

        return ExactMoments.Of(new SpinSystem(fields, bonds, constant), options.Progress, cancellationToken).LogZ;
    }

    /// <summary>The sites of the same q: its precision is diag(1/σ² − T) − J, and its mean that of the spins.</summary>
    private static Sites? SitesOf(TreeFixedPoint point, SpinSystem system)
    {
        if (point.Sites is null)
        {
            return null;
        }

        var sites = new Sites(system.Count);
        for (int spin = 0; spin < system.Count; spin++)
        {
            sites.Precision[spin] = Math.Pow(point.Tree.Deviation[spin], -2) - point.Sites[spin];
            sites.Shift[spin] =
                sites.Precision[spin] * point.Tree.Mean[spin] - system.LocalField(spin, point.Tree.Mean);
        }

        return sites;
    }

    private int[] Active() =>
        [.. Enumerable.Range(0, point.Size).Where(spin => Spin.Variance(point.Mean[spin]) > Frozen)];

    private (double Z, double LogProbability) Standardized(int spin, int value)
    {
        double mean = point.Mean[spin];
        return ((value - mean) / Math.Sqrt(Spin.Variance(mean)), Math.Log((1 + value * mean) / 2));
    }
}
