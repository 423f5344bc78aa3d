using System.Diagnostics;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Inference;

/// <summary>
/// Looks for other fixed points of a model that may have several modes. No term of the series sees a mode that EP
/// missed, so the one with the most mass is kept, and the others count towards the error estimate.
/// </summary>
internal static class Restarts
{
    /// <summary>Fixed points are the same mode if no mean differs by more than this many deviations.</summary>
    private const double SameMode = 0.5;

    /// <summary>The first fixed point is kept unless another has a log Z higher by this much.</summary>
    private const double Better = 0.1;

    /// <summary>The precision, over a variable's range squared, with which a restart draws it to a value.</summary>
    private const double Pull = 400;

    public static FixedPoint Improve(FixedPoint first, InferenceOptions options, CancellationToken cancellationToken)
    {
        if (!MayHaveModes(first))
        {
            return first;
        }

        long started = Stopwatch.GetTimestamp();
        SiteProblem problem = first.Problem;
        List<FixedPoint> modes = first.Converged ? [first] : [];
        FixedPoint best = first;
        Sites fresh = problem.Part.NewWorkspace().Start(problem.Factors);
        var random = new Random(options.Seed);
        int restarts = Math.Clamp(400 / problem.Size, 2, 32);
        for (int restart = 0; restart < restarts; restart++)
        {
            options.Progress?.Report(new InferenceProgress("other modes", restart, (double)restart / restarts));
            FixedPoint? found = ExpectationPropagation.TryFrom(
                problem, options with { Progress = null }, Shake(best, fresh, restart, random), cancellationToken);
            if (found is not null && double.IsFinite(found.LogZ) && !modes.Exists(mode => AreSame(mode, found)))
            {
                modes.Add(found);
                best = !best.Converged || found.LogZ > best.LogZ + Better ? found : best;
            }
        }

        double others = modes.Where(mode => !ReferenceEquals(mode, best)).Sum(mode => Math.Exp(mode.LogZ - best.LogZ));
        string[] note = others < 0.01 ? [] :
            ["EP has more than one fixed point here. This is the one with the most mass; "
                + "the error estimate includes the others'."];
        return best with
        {
            Seconds = first.Seconds + Stopwatch.GetElapsedTime(started).TotalSeconds,
            OtherModes = Math.Max(first.OtherModes, 2 * Math.Log(1 + others)),
            Notes = [.. best.Converged == first.Converged ? first.Notes : [], .. note],
        };
    }

    /// <summary>Log-concave factors give one mode, and never a negative site.</summary>
    private static bool MayHaveModes(FixedPoint point)
    {
        bool suspect = false;
        for (int i = 0; i < point.Size; i++)
        {
            suspect |= point.Problem.Factors[i].Values is not null
                || point.Sites.Precision[i] * point.Variance[i] < -1e-6;
        }

        return suspect && point.Size > 1 && double.IsFinite(point.LogZ);
    }

    /// <summary>
    /// Fresh sites at first. After that, in turn, a random third of the variables are held where they were, or a couple
    /// of discrete ones are drawn to random values.
    /// </summary>
    private static Sites Shake(FixedPoint best, Sites fresh, int restart, Random random)
    {
        var sites = new Sites(fresh.Count);
        fresh.CopyTo(sites);
        for (int i = 0; i < sites.Count && restart > 0; i++)
        {
            if (restart % 2 == 1 && best.Problem.Factors[i].Values is { Count: > 1 } values)
            {
                if (random.Next(sites.Count) < 2)
                {
                    sites.Precision[i] += Pull / Math.Pow(values[^1] - values[0], 2);
                    sites.Shift[i] =
                        sites.Precision[i] * (values[random.Next(values.Count)] - best.Problem.Part.Origin[i]);
                }
            }
            else if (random.Next(3) == 0)
            {
                sites.Precision[i] = Math.Max(best.Sites.Precision[i], fresh.Precision[i]);
                sites.Shift[i] = sites.Precision[i] * best.Marginals.Offset[i];
            }
        }

        return sites;
    }

    private static bool AreSame(FixedPoint a, FixedPoint b) => Enumerable.Range(0, a.Size).All(i =>
        Math.Abs(a.Mean[i] - b.Mean[i]) <= SameMode * Math.Sqrt(a.Variance[i] + b.Variance[i]));
}
