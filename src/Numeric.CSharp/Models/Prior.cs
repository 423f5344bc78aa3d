using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Gaussians.LowRank;
using Wick.Numeric.Gaussians.Priors;

namespace Wick.Numeric.Models;

/// <summary>A Gaussian prior whose covariance is known to be positive semi-definite.</summary>
/// <param name="Covariance">K, in full.</param>
/// <param name="Mean">The mean.</param>
/// <param name="LowRank">F with K = F Fᵀ, if K has low rank.</param>
/// <param name="Note">What was done to the caller's matrix, if anything.</param>
internal sealed record Prior(
    Block<double> Covariance, double[] Mean, PivotedCholesky? LowRank = null, string? Note = null)
{
    /// <summary>
    /// The most negative eigenvalue of the correlation matrix, over √N, that is put down to printed digits.
    /// </summary>
    private const double PrintedRounding = 1e-6;

    /// <summary>A correlation matrix whose eigenvalues are all above this has full rank.</summary>
    private const double FullRank = 1e-12;

    /// <summary>The most negative eigenvalue, over N, that double precision explains.</summary>
    private const double MachineRounding = 1e-14;

    public int Size => Mean.Length;

    public GaussianPart Part { get; } =
        LowRank is null ? new DensePrior(Covariance, Mean) : new LowRankPrior(LowRank.Root, Mean, () => Covariance);

    /// <summary>Checks a caller's covariance and mean.</summary>
    public static Prior From(double[,] covariance, IEnumerable<double>? mean)
    {
        Block<double> matrix = Inputs.Symmetric(covariance, nameof(covariance));
        return Checked(matrix, Inputs.Vector(mean, matrix.Rows, nameof(mean)), nameof(covariance));
    }

    /// <summary>Checks that a symmetric matrix is a covariance, and finds its rank if that is low.</summary>
    public static Prior Checked(Block<double> covariance, double[] mean, string name)
    {
        int n = covariance.Rows;
        Block<double> correlation = CorrelationOf(covariance, name);
        if (Cholesky.FirstBadPivot(correlation, jitter: -FullRank) < 0)
        {
            return new Prior(covariance, mean);
        }

        double jitter = MachineRounding * n, most = PrintedRounding * Math.Sqrt(n);
        if (Cholesky.FirstBadPivot(correlation, jitter) < 0)
        {
            return new Prior(covariance, mean, PivotedCholesky.Of(covariance, LowRankPrior.HighestRank(n)));
        }

        if (Cholesky.FirstBadPivot(correlation, most) is >= 0 and int row)
        {
            throw new WickException(
                $"{name} is not positive semi-definite: {name}[{row}, {row}] is too small for the covariances of "
                + $"variable {row} with variables 0 to {row - 1}. If the matrix is singular, "
                + "give it with more digits.");
        }

        while (jitter < most && Cholesky.FirstBadPivot(correlation, jitter) >= 0)
        {
            jitter = Math.Min(10 * jitter, most);
        }

        for (int i = 0; i < n; i++)
        {
            covariance[i, i] *= 1 + jitter;
        }

        return new Prior(covariance, mean, Note: $"The {name} is indefinite by no more than rounding, "
            + FormattableString.Invariant($"so each variance was raised by {jitter:0.#e0} of itself."));
    }

    /// <summary>A result with this prior's note, if it has one.</summary>
    public InferenceResult Noted(InferenceResult result) =>
        Note is null ? result : result with { Notes = [Note, .. result.Notes] };

    private static Block<double> CorrelationOf(Block<double> covariance, string name)
    {
        int n = covariance.Rows;
        var deviation = new double[n];
        for (int i = 0; i < n; i++)
        {
            deviation[i] = covariance[i, i] >= 0 ? Math.Sqrt(covariance[i, i])
                : throw WickException.From(
                    $"{name}[{i}, {i}] is {covariance[i, i]}, but a variance cannot be negative.");
        }

        var correlation = Block<double>.Create(n, n);
        for (int j = 0; j < n; j++)
        {
            correlation[j, j] = 1;
            for (int i = j + 1; i < n; i++)
            {
                double entry = covariance[i, j], bound = deviation[i] * deviation[j];
                if (Math.Abs(entry) > bound * (1 + PrintedRounding))
                {
                    throw new WickException($"{name} is not positive semi-definite: {name}[{j}, {i}] is "
                        + FormattableString.Invariant($"{entry}; the variances allow ±{bound:g6}."));
                }

                correlation[i, j] = entry == 0 ? 0 : entry / bound;
            }
        }

        return correlation;
    }
}
