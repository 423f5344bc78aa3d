using Wick.Numeric.Dense;
using Wick.Numeric.Learning;

namespace Wick.Numeric.Processes.Search;

/// <summary>The free hyperparameters of one kernel in a sum or product, by their places among the unknowns.</summary>
/// <param name="Kind">The kernel's kind.</param>
/// <param name="Lengthscales">Its lengthscales.</param>
/// <param name="Amplitude">Its amplitude, or −1.</param>
/// <param name="Period">Its period, or −1.</param>
/// <param name="Periods">The periods that the data suggest.</param>
internal sealed record Leaf(string Kind, int[] Lengthscales, int Amplitude, int Period, double[] Periods)
{
    /// <summary>Whether the lengthscale is a distance over which the function changes.</summary>
    public bool IsLocal => Kind is not ("periodic" or "linear" or "constant");
}

/// <summary>The hyperparameters of a kernel that have no value. They come first among a model's unknowns.</summary>
internal sealed class KernelUnknowns
{
    /// <summary>The peaks of the periodogram that are tried, each also as the overtone of a longer period.</summary>
    private const int PeaksTried = 3;

    /// <summary>The periodogram takes time in the square of its points.</summary>
    private const int MostPeriodogramPoints = 1500;

    /// <summary>
    /// A large step in the period shifts the wave at the far end of the data by this share of a cycle.
    /// </summary>
    private const double PhaseStep = 0.25;

    /// <summary>How far the log of a lengthscale may fall below that of the spread over the number of points.</summary>
    private const double BelowGaps = 2;

    private readonly Kernel kernel;
    private readonly int[] free;

    /// <param name="kernel">The kernel.</param>
    /// <param name="inputs">Its inputs.</param>
    /// <param name="spread">The likely standard deviation of the function.</param>
    /// <param name="guess">The function at a point, as its own observation suggests.</param>
    public KernelUnknowns(Kernel kernel, Block<double> inputs, Func<double> spread, Func<int, double> guess)
    {
        this.kernel = kernel;
        IReadOnlyList<Hyperparameter> all = kernel.Hyperparameters;
        free = [.. Enumerable.Range(0, all.Count).Where(h => all[h].Value is null)];
        double[] suggested = free.Length == 0 ? [] : kernel.Suggest(inputs, spread());

        // A lengthscale may be as short as the gaps between the points, and a little shorter.
        Depth = free.Length == 0 ? 0 : Math.Max(Math.Log(inputs.Rows), LogGapsInSpread(inputs));
        double depth = Depth + BelowGaps;
        Unknowns = [.. free.Select(
            h => new Unknown(all[h].Name, suggested[h]) { Depth = all[h].Name == Kernel.Lengthscale ? depth : 0 })];
        int first = 0;
        foreach (Kernel leaf in kernel.Leaves)
        {
            int[] own = [.. Enumerable.Range(first, leaf.Hyperparameters.Count(entry => entry.Value is null))];
            int[] Named(string name) => [.. own.Where(k => Unknowns[k].Name == name)];
            int period = leaf.IsTrusted ? Named(Kernel.Period).FirstOrDefault(-1) : -1;
            double[] periods = period < 0 ? [] : FindPeriods(period, leaf, inputs, guess);
            Leaves.Add(
                new Leaf(
                    leaf.Kind, Named(Kernel.Lengthscale), Named(Kernel.Amplitude).FirstOrDefault(-1), period, periods));
            first += own.Length;
        }
    }

    public Unknown[] Unknowns { get; }

    /// <summary>The log of the number of typical gaps between points in their spread.</summary>
    public double Depth { get; }

    public List<Leaf> Leaves { get; } = [];

    public int[] Named(string name) => [.. Enumerable.Range(0, free.Length).Where(k => Unknowns[k].Name == name)];

    public Kernel At(double[] values) => free.Length == 0 ? kernel : kernel.With(
        [.. kernel.Hyperparameters.Select((parameter, h) => parameter.Value ?? values[Array.IndexOf(free, h)])]);

    /// <summary>The gradient in the unknowns, from that in the logs of all hyperparameters.</summary>
    public IEnumerable<double> Gradient(double[] inLogs, double[] values) =>
        free.Select((h, k) => inLogs[h] / values[k]);

    /// <summary>
    /// Points that come in clusters, as in seasons, have far shorter gaps than their number suggests.
    /// </summary>
    private static double LogGapsInSpread(Block<double> inputs) => Enumerable.Range(0, inputs.Columns).Min(j =>
    {
        double[] sorted = inputs.Column(j).ToArray();
        Array.Sort(sorted);
        double[] gaps = [.. LatentScale.Sample(sorted.Length - 1, 1000).Select(i => sorted[i + 1] - sorted[i])
            .Where(gap => gap > 0).Order()];
        return gaps is [] ? double.PositiveInfinity : Math.Log((sorted[^1] - sorted[0]) / gaps[gaps.Length / 2] / 2);
    }) is var least && double.IsFinite(least) ? least : 0;

    private double[] FindPeriods(int place, Kernel leaf, Block<double> inputs, Func<int, double> guess)
    {
        double[] times = inputs.Column(leaf.Columns?[0] ?? 0).ToArray();
        int[] rows = [.. Enumerable.Range(0, times.Length).OrderBy(i => times[i])];

        // In a long series, its first stretch shows the short periods and a random sample the long ones.
        List<int[]> samples = [[.. rows.Take(MostPeriodogramPoints)]];
        if (rows.Length > MostPeriodogramPoints)
        {
            samples.Add(new Random(0).GetItems(rows, MostPeriodogramPoints));
        }

        double[] peaks = [.. samples.SelectMany(sample =>
            Periodogram.Peaks([.. sample.Select(i => times[i])], [.. sample.Select(guess)], PeaksTried))];
        if (peaks.Length > 0)
        {
            // A second season starts from the second peak.
            double start = peaks[Leaves.Count(earlier => earlier.Period >= 0) % peaks.Length];
            Unknowns[place] =
                Unknowns[place] with { Start = start, Unit = PhaseStep * start / (times.Max() - times.Min()) };
        }

        return [.. peaks, .. peaks.Select(period => 2 * period)];
    }
}
