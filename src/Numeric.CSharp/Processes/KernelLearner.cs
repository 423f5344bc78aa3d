using Wick.Numeric.Gaussians;
using Wick.Numeric.Optimization;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Processes;

/// <summary>
/// Maximizes log Z_EP over the logs of a kernel's free hyperparameters, starting each EP from the last one's sites.
/// </summary>
internal sealed class KernelLearner
{
    /// <summary>How far the log of a hyperparameter may move from the value that the data's scale suggests.</summary>
    private const double Range = 9;

    /// <summary>log Z_EP is stationary in the sites, so the search needs them less exactly than the corrections do.</summary>
    private const double SearchTolerance = 1e-5;
    private const int SearchSweeps = 400;

    // Up to this many points, this many shorter lengthscales are tried even after the evidence has begun to fall.
    private const int ScannedSize = 500;
    private const int ScannedSteps = 4;

    /// <summary>A change in the evidence that counts as none.</summary>
    private const double Flat = 0.01;

    private const string StillRising = "The search for hyperparameters stopped while the evidence was still rising.";

    private readonly TrainingSet data;
    private readonly Kernel kernel;
    private readonly InferenceOptions options;
    private readonly CancellationToken cancellationToken;
    private readonly int[] free;
    private readonly double[] suggested;
    private (double[] Logs, double LogZ, ProcessPrior Prior, FixedPoint Point)? last;
    private Sites? sites;
    private int evaluations;
    private int sweeps;

    private KernelLearner(TrainingSet data, Kernel kernel, InferenceOptions options, CancellationToken cancellationToken)
    {
        (this.data, this.kernel, this.options, this.cancellationToken) = (data, kernel, options, cancellationToken);
        free = [.. Enumerable.Range(0, kernel.Hyperparameters.Count).Where(h => kernel.Hyperparameters[h].Value is null)];
        double[] values = kernel.Suggest(data.Points, OutputScale(data));
        suggested = [.. free.Select(h => Math.Log(values[h]))];
    }

    /// <summary>
    /// The kernel with every value set, the sites to start its EP from, the sweeps spent, and notes for the user.
    /// </summary>
    public sealed record Learned(Kernel Kernel, Sites? Sites, int Sweeps, string[] Notes);

    public static Learned Learn(TrainingSet data, Kernel kernel, InferenceOptions options, CancellationToken cancellationToken) =>
        kernel.Hyperparameters.All(parameter => parameter.Value is not null)
            ? new Learned(kernel, null, 0, [])
            : new KernelLearner(data, kernel, options, cancellationToken).Learn();

    private Learned Learn()
    {
        double[] lower = [.. suggested.Select(log => log - Range)], upper = [.. suggested.Select(log => log + Range)];
        (double[] Logs, double LogZ, bool Settled, Sites? Sites)? best = null;
        foreach (double[] start in FindStarts().Where(start => double.IsFinite(LogZAt(start))))
        {
            var (top, settled) = new BoundedLbfgs(LogZAt, Gradient, lower, upper).Maximize(start);
            double height = LogZAt(top);
            best = best?.LogZ >= height ? best : (top, height, settled, sites);
        }

        if (best is not { } found)
        {
            const string Failure = "The hyperparameters were not learned, because EP found no fixed point to start from.";
            return new Learned(KernelAt(suggested), null, sweeps, [Failure]);
        }

        string? note = Runaway(found.Logs, found.LogZ) ?? (found.Settled ? null : StillRising);
        return new Learned(KernelAt(found.Logs), found.Sites, sweeps, note is null ? [] : [note]);
    }

    /// <summary>
    /// The two highest peaks of the evidence over ever shorter lengthscales. Under sharp factors a smooth function may have no
    /// mass, and outliers give a rough one a peak of its own. A large problem stops at the first peak.
    /// </summary>
    private List<double[]> FindStarts()
    {
        List<(double[] Logs, double LogZ)> scan = [(suggested, LogZAt(suggested))];
        while (scan.Count < Range - 2 && free.Any(h => Is(h, Kernel.Lengthscale)))
        {
            bool pastPeak = scan.Exists(step => step.LogZ > scan[^1].LogZ);
            if (pastPeak && (data.Factors.Length > ScannedSize || scan.Count > ScannedSteps))
            {
                break;
            }

            double[] logs = Moved(suggested, Kernel.Lengthscale, -scan.Count);
            scan.Add((logs, LogZAt(logs)));
        }

        return [.. scan
            .Where((step, k) => (k == 0 || step.LogZ > scan[k - 1].LogZ + Flat)
                && (k == scan.Count - 1 || step.LogZ + Flat >= scan[k + 1].LogZ))
            .OrderByDescending(step => step.LogZ).Take(2).Select(step => step.Logs)];
    }

    /// <summary>A note if the evidence has no maximum in the amplitude.</summary>
    private string? Runaway(double[] logs, double logZ)
    {
        double[] moves =
            [.. Enumerable.Range(0, free.Length).Where(k => Is(free[k], Kernel.Amplitude)).Select(k => logs[k] - suggested[k])];
        if (moves.Any(move => move > 2) && LogZAt(Moved(logs, Kernel.Amplitude, 1)) - logZ is > -Flat and double gain)
        {
            return gain > 0.5 ? StillRising
                : "The evidence does not fall as the amplitude grows, as happens when the classes are separable. "
                + "The search stopped on that plateau; larger amplitudes give nearly the same classifier.";
        }

        return moves.Length > 0 && moves.All(move => move < -2) && LogZAt(Moved(logs, Kernel.Amplitude, -1)) > logZ - Flat
            ? "The evidence does not fall as the amplitude shrinks: the inputs explain none of the observations."
            : null;
    }

    private bool Is(int hyperparameter, string name) => kernel.Hyperparameters[hyperparameter].Name == name;

    private double[] Moved(double[] logs, string name, double step) =>
        [.. logs.Select((log, k) => Is(free[k], name) ? log + step : log)];

    private Kernel KernelAt(double[] logs) =>
        kernel.With(
            [.. kernel.Hyperparameters.Select((parameter, h) => parameter.Value ?? Math.Exp(logs[Array.IndexOf(free, h)]))]);

    private double LogZAt(double[] logs)
    {
        if (last?.Logs == logs)
        {
            return last.Value.LogZ;
        }

        last = null;
        InferenceOptions searching = options with
        {
            Tolerance = Math.Max(options.Tolerance, SearchTolerance),
            MaxSweeps = Math.Min(options.MaxSweeps, SearchSweeps),
            Progress = null,
        };
        ProcessPrior prior = data.PriorOf(KernelAt(logs), cancellationToken);
        FixedPoint point = ExpectationPropagation.Solve(data.ProblemOf(prior), searching, sites, cancellationToken);
        double logZ = point.Converged ? point.LogZ : double.NegativeInfinity;
        sites = double.IsFinite(logZ) ? point.Sites : sites;
        last = (logs, logZ, prior, point);
        sweeps += point.Sweeps;

        // The number of evaluations is not known ahead, so the share done only approaches 1.
        evaluations++;
        options.Progress?.Report(new InferenceProgress("learning", evaluations, evaluations / (evaluations + 5.0 + free.Length)));
        return logZ;
    }

    private double[] Gradient()
    {
        double[] gradient = last!.Value.Prior.Gradient(last.Value.Point, cancellationToken);
        return [.. free.Select(h => gradient[h])];
    }

    /// <summary>
    /// The standard deviation under which some of the observations, taken as independent, are most likely. Class labels are
    /// equally likely under any, and get 1.
    /// </summary>
    private static double OutputScale(TrainingSet data)
    {
        int[] sample = [.. Enumerable.Range(0, data.Factors.Length).Where(i => i % (data.Factors.Length / 32 + 1) == 0)];
        double Score(double scale)
        {
            try
            {
                return sample.Sum(i => data.Factors[i].LogMass(data.Mean[i], scale * scale));
            }
            catch (WickException)
            {
                return double.NegativeInfinity;
            }
        }

        // Far below the observations' size a heavy-tailed score is flat, so every decade is tried rather than climbed to.
        double best = 1, bestScore = Score(best);
        foreach (var (ratio, steps) in new[] { (10, 15), (1.25, 8) })
        {
            double centre = best;
            for (int k = 1; k <= 2 * steps; k++)
            {
                double scale = centre * Math.Pow(ratio, k % 2 == 0 ? -k / 2 : (k + 1) / 2), score = Score(scale);
                (best, bestScore) = score > bestScore + 0.01 ? (scale, score) : (best, bestScore);
            }
        }

        return best;
    }
}
