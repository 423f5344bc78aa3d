using Wick.Numeric.Dense;

namespace Wick.Numeric.Sampling;

/// <summary>Independent runs of a random method, whose scatter gives its standard error.</summary>
internal static class Replicates
{
    /// <summary>Gives each run its index and a seed of its own, so that threads do not change the results.</summary>
    public static T[] Run<T>(int count, Random seeds, double operations, Func<int, int, T> run)
    {
        var results = new T[count];
        int[] own = Array.ConvertAll(results, _ => seeds.Next());
        Workers.For(count, operations, k => results[k] = run(k, own[k]));
        return results;
    }

    /// <summary>The standard error of the runs' mean, given each one's deviation from it.</summary>
    public static double StandardError(int count, Func<int, double> deviation)
    {
        double squares = 0;
        for (int k = 0; k < count; k++)
        {
            double own = deviation(k);
            squares += own * own;
        }

        return Math.Sqrt(squares / count / (count - 1));
    }

    /// <summary>Counts the steps that any thread has done, and reports them as a share of the total.</summary>
    public static Action<long> Counter(IProgress<InferenceProgress>? progress, string stage, double total)
    {
        long done = 0;
        return more =>
        {
            long all = Interlocked.Add(ref done, more);
            progress?.Report(new InferenceProgress(stage, (int)Math.Min(all, int.MaxValue), Math.Min(1, all / total)));
        };
    }
}
