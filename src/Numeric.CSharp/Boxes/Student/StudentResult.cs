using System.Collections.ObjectModel;
using Wick.Numeric.Boxes.Geometry;
using Wick.Numeric.Boxes.Solving;
using Wick.Numeric.Special;

namespace Wick.Numeric.Boxes.Student;

/// <summary>Makes one result of the Gaussian boxes of a t, each of which describes s × (x − location).</summary>
internal sealed class StudentResult(BoxComponent[] components, ScaleGrid grid, double[] location)
{
    /// <summary>
    /// A moment this small beside its deviations is zero by symmetry, and has no sign to diverge with.
    /// </summary>
    private const double Symmetric = 1e-3;

    private const string NoMoments =
        "With so few degrees of freedom, a variable that the limits do not bound has an infinite variance.";

    /// <summary>1 for a variable that grows as 1 / s, and 0 for one that the limits bound.</summary>
    private readonly int[] growth = GrowthOf(components, grid.Step);

    public InferenceResult Describe(double logZ, double error, bool wasSampled)
    {
        double[] shares = Weigh(part => part.LogZ).Shares, sharesEP = Weigh(part => part.LogZEP).Shares;
        var best = Mix(shares, part => new(part.Mean, part.Variance, part.Covariance));
        var plain = Mix(sharesEP, part => new(part.MeanEP, part.VarianceEP, part.CovarianceEP));
        InferenceResult heaviest = Part(Array.IndexOf(shares, shares.Max()));
        var terms = Average(sharesEP, part => part.Terms);
        EstimateMethod method = Enumerable.Range(0, shares.Length)
            .GroupBy(k => Part(k).Method, k => shares[k] * Part(k).ErrorEstimate!.Value)
            .MaxBy(group => group.Where(error => error > 0).Sum())!.Key;
        bool converged = double.IsFinite(error) && heaviest.Converged;
        return new InferenceResult
        {
            LogZ = logZ,
            ErrorEstimate = error,
            Method = method,
            Mean = best.Mean,
            Variance = best.Variance,
            Covariance = best.Covariance,
            LogZEP = LogSum(part => part.LogZEP),
            MeanEP = plain.Mean,
            VarianceEP = plain.Variance,
            CovarianceEP = plain.Covariance,
            LogR = terms?.Values.Sum(),
            Terms = terms,
            ThirdOrder = Average(sharesEP, part => part.ThirdOrder),
            Converged = converged,
            Sweeps = Distinct().Sum(part => part.Sweeps),
            ErrorSources = method == heaviest.Method ? heaviest.ErrorSources : [],
            Sampled = wasSampled && Distinct().Any(part => part.Sampled is not null) ? Sampled() : null,
            Notes =
                [.. converged ? [] : heaviest.Notes, .. best.Variance.All(double.IsFinite) ? [] : new[] { NoMoments }],
            Seconds = new Timings(
                Distinct().Sum(part => part.Seconds.Fit), Distinct().Sum(part => part.Seconds.Correction),
                Distinct().Sum(part => part.Seconds.ErrorEstimate)),
        };
    }

    /// <summary>The variance of s x stays as s falls if x is unbounded, and otherwise falls as s².</summary>
    private static int[] GrowthOf(BoxComponent[] components, double step) =>
        [.. components[0].Solution.Result.VarianceEP.Zip(
            components[Math.Min(1, components.Length - 1)].Solution.Result.VarianceEP,
            (first, second) => first > second * Math.Exp(-step) ? 1 : 0)];

    private InferenceResult Part(int k) => components[k].Solution.Result;

    private IEnumerable<InferenceResult> Distinct() =>
        components.Select(component => component.Solution).DistinctBy(box => box.Limits).Select(box => box.Result);

    private double LogSum(Func<InferenceResult, double> logZ)
    {
        double log = Weigh(logZ).LogTotal;
        if (log < -Math.Log(2))
        {
            return log;
        }

        // Near 1, what each node lacks is summed instead, with all that lies beyond the first.
        double LogMass(long node) =>
            node < grid.First || !grid[node].HasMass ? grid.LogMass(node) : logZ(grid[node].Result);
        double Lacking(long node) => -Math.Exp(grid.LogWeight(node)) * Elementary.ExpM1(LogMass(node));
        return Elementary.Log1P(-grid.Sum(Lacking, grid.Last, 0).Sum);
    }

    private Mixture Weigh(Func<InferenceResult, double> logZ) =>
        new(components.Select(component => component.LogWeight + logZ(component.Solution.Result)));

    private ReadOnlyDictionary<int, double>? Average(
        double[] shares, Func<InferenceResult, IReadOnlyDictionary<int, double>?> terms) =>
        terms(Part(Array.IndexOf(shares, shares.Max())))?.Keys.ToDictionary(
            order => order,
            order => shares.Select((share, k) => share * (terms(Part(k))?.GetValueOrDefault(order) ?? 0)).Sum())
            .AsReadOnly();

    private SampledEstimate Sampled()
    {
        double[] shares = Weigh(part => part.Sampled?.LogZ ?? part.LogZ).Shares;
        double[] errors = [.. shares.Select((share, k) => share * (Part(k).Sampled?.StandardError ?? 0))];
        var moments = Mix(
            shares, part => new(part.Sampled?.Mean ?? part.Mean, part.Sampled?.Variance ?? part.Variance, null));
        return new SampledEstimate
        {
            LogZ = LogSum(part => part.Sampled?.LogZ ?? part.LogZ),
            StandardError = grid.IsScaleFree ? errors.Sum() : errors.Aggregate(double.Hypot),
            Mean = moments.Mean,
            Variance = moments.Variance,
        };
    }

    private Moments Mix(double[] shares, Func<InferenceResult, Moments> select)
    {
        Moments[] parts = Array.ConvertAll(components, component => select(component.Solution.Result));
        double[] mean = new double[location.Length], variance = new double[location.Length];
        double Offset(int k, int i) => parts[k].Mean[i] / components[k].Scale;
        double Spread(int k, int i, int j) =>
            (i == j ? parts[k].Variance[i] : parts[k].Covariance![i][j]) / components[k].Scale / components[k].Scale;

        // The first share holds all nodes beyond it as if they were alike. This adds what their growth adds.
        double Beyond(double value, int order, double size) =>
            order == 0 || (double.IsInfinity(grid.Continuation(order)) && Math.Abs(value) <= Symmetric * size) ? 0
                : double.IsInfinity(grid.Continuation(order)) ? Math.CopySign(double.PositiveInfinity, value)
                : value * shares[0] * (grid.Continuation(order) - grid.Continuation(0)) / (1 + grid.Continuation(0));
        double BeyondMean(int i) => Beyond(Offset(0, i), growth[i], Math.Sqrt(Spread(0, i, i)));
        double Covariance(int i, int j)
        {
            double sum = Beyond(
                Spread(0, i, j) + Offset(0, i) * Offset(0, j), growth[i] + growth[j],
                Math.Sqrt(Spread(0, i, i)) * Math.Sqrt(Spread(0, j, j)));
            if (!double.IsFinite(sum + mean[i] + mean[j]))
            {
                return Math.CopySign(double.PositiveInfinity, sum);
            }

            for (int k = 0; k < parts.Length; k++)
            {
                sum += shares[k] * (Spread(k, i, j) + (Offset(k, i) - mean[i]) * (Offset(k, j) - mean[j]));
            }

            return sum - BeyondMean(i) * mean[j] - BeyondMean(j) * mean[i];
        }

        for (int i = 0; i < mean.Length; i++)
        {
            mean[i] = BeyondMean(i);
            for (int k = 0; k < parts.Length; k++)
            {
                mean[i] += shares[k] * Offset(k, i);
            }

            variance[i] = Covariance(i, i);
        }

        return new Moments(
            [.. mean.Zip(location, (offset, origin) => origin + offset)], variance.AsReadOnly(),
            parts[0].Covariance is null ? null : SymmetricRows.Of(mean.Length, Covariance));
    }

    private sealed record Moments(
        IReadOnlyList<double> Mean, IReadOnlyList<double> Variance, IReadOnlyList<IReadOnlyList<double>>? Covariance);
}
