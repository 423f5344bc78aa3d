using System.Collections.ObjectModel;
using Wick.Numeric.Corrections;
using Wick.Numeric.Dense;
using Wick.Numeric.Ising.Estimates;
using Wick.Numeric.Ising.Systems;

namespace Wick.Numeric.Ising;

/// <summary>Presents an <see cref="Estimate"/> as a result. A spin's variance always follows from its mean.</summary>
internal static class IsingResults
{
    public static IsingResult From(Estimate estimate, InferenceOptions options)
    {
        double[] mean = Bounded(estimate.Mean), meanEP = Bounded(estimate.MeanEP);
        double[] variance = Array.ConvertAll(mean, Spin.Variance), varianceEP = Array.ConvertAll(meanEP, Spin.Variance);
        Block<double>? correlation =
            options.FullCovariance ? Standardize(estimate.Covariance, estimate, diagonal: 1) : null;
        var plain = new IsingResult
        {
            LogZ = estimate.LogZ,
            LogZEP = estimate.LogZEP,
            Mean = mean.AsReadOnly(),
            MeanEP = meanEP.AsReadOnly(),
            Variance = variance.AsReadOnly(),
            VarianceEP = varianceEP.AsReadOnly(),
            Covariance = correlation is { } best ? CovarianceRows.Scale(best, variance) : null,
            CovarianceEP = correlation is { } own ? CovarianceRows.Scale(own, varianceEP) : null,
            Converged = estimate.Converged,
            Sweeps = estimate.Sweeps,
            ErrorEstimate = double.PositiveInfinity,
            Method = estimate.Method,
            Notes = estimate.Notes,
            Seconds = estimate.Seconds,
        };
        if (estimate.MeanShift is not { } meanShift)
        {
            return plain;
        }

        // No estimate is finer than the rounding of log Z, or than what stopping at the tolerance leaves in it.
        double resolution =
            1e-13 * (mean.Length + Math.Abs(estimate.LogZ)) + mean.Length * Math.Pow(options.Tolerance, 2);
        IsingResult corrected = plain with
        {
            LogR = estimate.Terms.Values.Sum(),
            Terms = Sorted(options.Orders.ToDictionary(order => order, estimate.Terms.GetValueOrDefault)),
            MeanShift = meanShift.AsReadOnly(),
            VarianceShift =
                (estimate.VarianceShift ?? [.. meanEP.Zip(meanShift, (m, shift) => 0 - 2 * m * shift)]).AsReadOnly(),
            ThirdOrder = estimate.ThirdOrder is { Count: > 0 } sums ? Sorted(sums) : null,
            LargestEigenvalue = estimate.LargestEigenvalue,
            ErrorEstimate = options.EstimateError ? estimate.Error + resolution : null,
            ErrorSources = options.EstimateError ? Sources(estimate) : [],
        };
        return correlation is { } matrix && estimate.CovarianceShift is { } shiftOf
            ? WithCovarianceShift(corrected, matrix, shiftOf, estimate)
            : corrected;
    }

    public static EdgeCorrelation[] Correlations(Estimate estimate, IEnumerable<(int First, int Second)> edges) =>
        [.. edges.Select(edge => new EdgeCorrelation(edge.First, edge.Second, Math.Clamp(
            estimate.Covariance(edge.First, edge.Second) + estimate.MeanEP[edge.First] * estimate.MeanEP[edge.Second],
            -1, 1)))];

    private static IReadOnlyList<ErrorSource> Sources(Estimate estimate) =>
        ErrorBudget.LargestSources(
            estimate.ErrorBySpin, Math.Max(estimate.ErrorBySpin.Sum(), estimate.Error), least: 1e-12);

    private static IsingResult WithCovarianceShift(
        IsingResult result, Block<double> correlation, Func<int, int, double> shiftOf, Estimate estimate)
    {
        Block<double> shift = Standardize(shiftOf, estimate, diagonal: null);
        double applied = result.Mean.Zip(result.MeanEP, (to, from) => Math.Abs(to - from)).Sum();
        double full = result.MeanShift!.Sum(Math.Abs);
        return result with
        {
            CovarianceShift = CovarianceRows.Scale(shift, [.. result.VarianceEP]),
            Covariance =
                CovarianceRows.Shift(correlation, shift, full > 1e-9 ? applied / full : 1, [.. result.Variance]),
        };
    }

    /// <summary>A matrix in units of q's standard deviations. A fixed spin has none, and gets zeros.</summary>
    private static Block<double> Standardize(Func<int, int, double> matrix, Estimate estimate, double? diagonal)
    {
        int count = estimate.Mean.Length;
        double[] scales =
            [.. Enumerable.Range(0, count).Select(
                i => estimate.Covariance(i, i) is > 0 and var v ? 1 / Math.Sqrt(v) : 0)];
        var block = Block<double>.Create(count, count);
        for (int j = 0; j < count; j++)
        {
            for (int i = j; i < count; i++)
            {
                block[i, j] = block[j, i] = (i == j ? diagonal : null) ?? matrix(i, j) * scales[i] * scales[j];
            }
        }

        return block;
    }

    private static double[] Bounded(double[] means) => Array.ConvertAll(means, mean => Math.Clamp(mean, -1, 1));

    private static ReadOnlyDictionary<int, double> Sorted(IReadOnlyDictionary<int, double> sums) =>
        sums.OrderBy(sum => sum.Key).ToDictionary().AsReadOnly();
}
