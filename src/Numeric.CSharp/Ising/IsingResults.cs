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
            options.FullCovariance ? Standardize(estimate.Covariance, estimate.Covariance, mean.Length, 1) : null;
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
            ErrorEstimate = options.EstimateError || double.IsInfinity(estimate.Error)
                ? estimate.Error + Resolution(estimate, options)
                : null,
            Method = estimate.Method,
            Notes = estimate.Notes,
            Seconds = estimate.Seconds,
        };
        IsingResult result = estimate.MeanShift is { } meanShift
            ? WithCorrection(plain, meanShift, estimate, correlation, options)
            : plain;
        return options.FullCovariance && estimate.BestCovariance is { } better
            ? result with { Covariance = CovarianceRows.Scale(Standardize(better, better, mean.Length, 1), variance) }
            : result;
    }

    public static EdgeCorrelation[] Correlations(Estimate estimate, IEnumerable<(int First, int Second)> edges)
    {
        double[] mean = estimate.BestCovariance is null ? estimate.MeanEP : estimate.Mean;
        Func<int, int, double> covariance = estimate.BestCovariance ?? estimate.Covariance;
        double Product(int i, int j) => Math.Clamp(covariance(i, j) + mean[i] * mean[j], -1, 1);
        return [.. edges.Select(
            edge => new EdgeCorrelation(edge.First, edge.Second, Product(edge.First, edge.Second)))];
    }

    /// <summary>
    /// No estimate is finer than the rounding of log Z, to which each spin's term adds up to a unit in the last place,
    /// or than what stopping at the tolerance leaves.
    /// </summary>
    private static double Resolution(Estimate estimate, InferenceOptions options) =>
        (1e-13 + 2e-16 * estimate.Mean.Length) * (estimate.Mean.Length + Math.Abs(estimate.LogZ))
        + (estimate.Method == EstimateMethod.Exact ? 0 : estimate.Mean.Length * Math.Pow(options.Tolerance, 2));

    private static IsingResult WithCorrection(
        IsingResult plain, double[] meanShift, Estimate estimate, Block<double>? correlation, InferenceOptions options)
    {
        IsingResult corrected = plain with
        {
            LogR = estimate.Terms.Values.Sum(),
            Terms = Sorted(options.Orders.ToDictionary(order => order, estimate.Terms.GetValueOrDefault)),
            MeanShift = meanShift.AsReadOnly(),
            VarianceShift = (estimate.VarianceShift
                ?? [.. plain.MeanEP.Zip(meanShift, (m, shift) => 0 - 2 * m * shift)]).AsReadOnly(),
            ThirdOrder = estimate.ThirdOrder is { Count: > 0 } sums ? Sorted(sums) : null,
            LargestEigenvalue = estimate.LargestEigenvalue,
            ErrorSources = options.EstimateError ? Sources(estimate) : [],
        };
        return correlation is { } matrix && estimate.CovarianceShift is { } shiftOf
            ? WithCovarianceShift(corrected, matrix, shiftOf, estimate)
            : corrected;
    }

    private static IReadOnlyList<ErrorSource> Sources(Estimate estimate) =>
        ErrorBudget.LargestSources(
            estimate.ErrorBySpin, Math.Max(estimate.ErrorBySpin.Sum(), estimate.Error), least: 1e-12);

    private static IsingResult WithCovarianceShift(
        IsingResult result, Block<double> correlation, Func<int, int, double> shiftOf, Estimate estimate)
    {
        Block<double> shift = Standardize(shiftOf, estimate.Covariance, result.Mean.Count, diagonal: null);
        double applied = result.Mean.Zip(result.MeanEP, (to, from) => Math.Abs(to - from)).Sum();
        double full = result.MeanShift!.Sum(Math.Abs);
        return result with
        {
            CovarianceShift = CovarianceRows.Scale(shift, [.. result.VarianceEP]),
            Covariance =
                CovarianceRows.Shift(
                    correlation, shift, full > 1e-9 ? Math.Min(1, applied / full) : 1, [.. result.Variance]),
        };
    }

    /// <summary>A matrix in units of a covariance's deviations. A fixed spin has none, and gets zeros.</summary>
    private static Block<double> Standardize(
        Func<int, int, double> matrix, Func<int, int, double> covariance, int count, double? diagonal)
    {
        double[] scales =
            [.. Enumerable.Range(0, count).Select(i => covariance(i, i) is > 0 and var v ? 1 / Math.Sqrt(v) : 0)];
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
