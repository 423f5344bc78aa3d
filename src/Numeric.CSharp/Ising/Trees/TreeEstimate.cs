using System.Diagnostics;
using Wick.Numeric.Corrections;
using Wick.Numeric.Dense;
using Wick.Numeric.Ising.Estimates;
using Wick.Numeric.Ising.Systems;

namespace Wick.Numeric.Ising.Trees;

/// <summary>Turns a fixed point on a forest into an answer, with the error that its own terms suggest.</summary>
internal static class TreeEstimate
{
    public const string NoFixedPoint = "EP did not converge, so there is no correction.";

    private static readonly SpinFactor Support = new();

    /// <param name="point">Where EP stopped.</param>
    /// <param name="guarded">
    /// Whether the reported terms, like the best means, treat nearly frozen parents as fixed.
    /// </param>
    /// <param name="options">The orders, and whether to estimate the error.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static Estimate Of(
        TreeFixedPoint point, bool guarded, InferenceOptions options, CancellationToken cancellationToken)
    {
        long started = Stopwatch.GetTimestamp();
        TreeDistribution tree = point.Tree;
        Forest forest = tree.Model.Forest;
        double[] meanEP = forest.BySpin(tree.Mean);
        Estimate plain = new()
        {
            LogZ = point.LogZ,
            LogZEP = point.LogZ,
            Mean = meanEP,
            MeanEP = meanEP,
            Covariance = point.Gaussian is not null || options.FullCovariance
                ? BySpin(forest, point.Gaussian?.Covariance ?? tree.Covariance())
                : (i, j) => tree.Covariance(forest.Nodes[i], forest.Nodes[j]),
            ErrorBySpin = new double[forest.Count],
            Error = double.PositiveInfinity,
            Sweeps = point.Sweeps,
            Method = EstimateMethod.PlainEP,
            Seconds = new Timings(point.Seconds, 0, 0),
        };
        if (tree.Model.IsExact)
        {
            return plain with
            {
                Terms = options.Orders.ToDictionary(order => order, _ => 0.0),
                MeanShift = new double[forest.Count],
                LargestEigenvalue = Spectrum.LargestOfCorrelation(tree.Deviation, tree.MultiplyByCovariance),
                Method = options.Orders.Count > 0 ? EstimateMethod.CorrectedEP : EstimateMethod.PlainEP,
                Error = 0,
            };
        }

        if (point.Gaussian is not { } q)
        {
            return plain with { Notes = [NoFixedPoint] };
        }

        var safe = new TreeCorrection(tree, q, options.Calibration.QuietVariance, cancellationToken);
        TreeCorrection reported =
            guarded ? safe : new TreeCorrection(tree, q, 100 * tree.Model.LeastVariance, cancellationToken);
        Dictionary<int, double> terms = options.Orders.ToDictionary(order => order, reported.Term);
        double[] shift = forest.BySpin(safe.MeanShift(options.Orders));
        Estimate corrected = plain with
        {
            LogZ = point.LogZ + terms.Values.Sum(),
            Terms = terms,
            MeanShift = guarded ? shift : forest.BySpin(reported.MeanShift(options.Orders)),
            LargestEigenvalue = Spectrum.LargestOfCorrelation(q.Covariance),
            Method = terms.Count > 0 ? EstimateMethod.CorrectedEP : EstimateMethod.PlainEP,
            Error = 0,
        };
        double correcting = Stopwatch.GetElapsedTime(started).TotalSeconds, damping = 1;

        if (options.EstimateError)
        {
            double leading = Math.Abs(safe.Term(3)) + Math.Abs(safe.Term(4));
            damping = ErrorBudget.DampingOf(leading, safe.Term(5) + safe.Term(6));
            double[] sizes = [.. safe.Sizes(3).Zip(safe.Sizes(4), (third, fourth) => third + fourth)];
            double error = Math.Abs(terms.Values.Sum() - safe.Term(3) - safe.Term(4))
                + Remainder(safe, leading, options.Calibration);
            corrected =
                corrected with { Error = error, ErrorBySpin = forest.BySpin(ShareAmongSpins(tree, q, sizes, error)) };
        }

        return corrected with
        {
            Mean = [.. meanEP.Select((mean, i) =>
                SafeMoments.Shift(mean, Spin.Variance(mean), damping * shift[i], 0, Support).Mean)],
            Seconds =
                new Timings(point.Seconds, correcting, Stopwatch.GetElapsedTime(started).TotalSeconds - correcting),
        };
    }

    private static Func<int, int, double> BySpin(Forest forest, Block<double> byNode) =>
        (i, j) => byNode[forest.Nodes[i], forest.Nodes[j]];

    /// <summary>What orders 3 and 4 leave out: the next two, and a guard against sums that happen to cancel.</summary>
    private static double Remainder(TreeCorrection correction, double leading, Calibration fitted) =>
        fitted.NextOrdersOfTrees * (Math.Abs(correction.Term(5)) + Math.Abs(correction.Term(6)))
        + fitted.Cancellation * (leading + correction.Sizes(5).Sum() + correction.Sizes(6).Sum());

    /// <summary>
    /// Shares the error among the spins, by how much of each node's terms fixing that spin would explain away.
    /// </summary>
    private static double[] ShareAmongSpins(TreeDistribution tree, TreeGaussian q, double[] sizes, double error)
    {
        int[] parents = tree.Model.Forest.Parents;
        double[] parts = new double[sizes.Length];
        for (int spin = 0; spin < parts.Length; spin++)
        {
            for (int node = 0; node < parts.Length; node++)
            {
                double own = q.Cross[node, spin];
                double above = parents[node] == Forest.None
                    ? 0
                    : q.Covariance[parents[node], spin] / tree.Deviation[parents[node]];
                parts[spin] += sizes[node] * (own * own + above * above) / q.Covariance[spin, spin];
            }
        }

        double total = parts.Sum();
        return Array.ConvertAll(parts, part => total > 0 ? part / total * error : 0);
    }
}
