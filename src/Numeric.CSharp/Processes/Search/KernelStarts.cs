using Wick.Numeric.Learning;

namespace Wick.Numeric.Processes.Search;

/// <summary>The places from which a kernel's evidence is climbed.</summary>
/// <param name="kernel">The kernel's unknowns.</param>
/// <param name="start">The value that the data's scale suggests for every unknown of the model.</param>
/// <param name="noise">The place of the noise's scale among them, or −1.</param>
/// <param name="size">The number of points.</param>
/// <param name="isChain">
/// Whether they are a series that costs the same at any lengthscale. Its every scale is tried, since a slow drift has a
/// peak of its own far above the lengthscale that matters.
/// </param>
internal sealed class KernelStarts(KernelUnknowns kernel, double[] start, int noise, int size, bool isChain)
{
    /// <summary>The lengthscales of a scan, each e times shorter than the last; more for a long series.</summary>
    private const int MostScanned = 7;

    /// <summary>Up to this many points, a scan takes a few steps even after the evidence has begun to fall.</summary>
    private const int SmallSize = 500;

    private const int StepsIfSmall = 4;

    /// <summary>The log of the factor on a lengthscale that leaves its feature little say, but some gradient.</summary>
    private const double Muted = 2.5;

    /// <summary>Random starts are compared in groups of this many, and the best of each is climbed.</summary>
    private const int Draws = 6;

    /// <summary>The groups of random starts for each kernel in a sum or product.</summary>
    private const int GroupsPerLeaf = 3;

    /// <summary>Terms of a sum start with amplitude ∝ lengthscale to this power: slower changes are larger.</summary>
    private const double AmplitudeExponent = 0.7;

    /// <summary>The log of the factor on the shortest lengthscale that is drawn, unless for a chain.</summary>
    private const double Shortest = -3.5;

    /// <summary>The log of the factor on a dispersion or a shape that takes most of the noise away.</summary>
    private const double Quieter = 4;

    /// <summary>Periods whose logs differ by less than this are one peak.</summary>
    private const double SamePeriod = 0.05;

    /// <summary>The same search, whatever the seed of the fit.</summary>
    private readonly Random random = new(0);

    /// <summary>Whether the evidence is likely to have several maxima.</summary>
    public bool IsRugged => kernel.Leaves.Count(leaf => leaf.Lengthscales.Length > 0) > 1
        || kernel.Leaves.Exists(leaf => leaf.Lengthscales.Length > 1 || leaf.Period >= 0);

    /// <summary>A copy with the values in some places multiplied by exp(step). A place of −1 is none.</summary>
    public static double[] Moved(double[] values, IEnumerable<int> places, double step)
    {
        double[] moved = [.. values];
        foreach (int k in places.Where(k => k >= 0))
        {
            moved[k] *= Math.Exp(step);
        }

        return moved;
    }

    /// <summary>
    /// The two highest peaks of the evidence over ever shorter lengthscales. Under sharp factors a smooth function may
    /// have no mass, and outliers give a rough one a peak of its own. A costly problem stops at the first peak.
    /// </summary>
    public IEnumerable<double[]> Scan(Func<double[], double> evidence)
    {
        int[] lengthscales = kernel.Named(Kernel.Lengthscale);
        List<(double[] Values, double LogZ)> scan = [(start, evidence(start))];
        while (scan.Count < Math.Max(MostScanned, kernel.Depth) && lengthscales.Length > 0)
        {
            bool pastPeak = scan.Exists(step => step.LogZ > scan[^1].LogZ);
            if (pastPeak && !isChain && (size > SmallSize || scan.Count > StepsIfSmall))
            {
                break;
            }

            double[] values = Moved(start, lengthscales, -scan.Count);
            scan.Add((values, evidence(values)));
        }

        return [.. scan
            .Where((step, k) => (k == 0 || step.LogZ > scan[k - 1].LogZ + Learner.Flat)
                && (k == scan.Count - 1 || step.LogZ + Learner.Flat >= scan[k + 1].LogZ))
            .OrderByDescending(step => step.LogZ).Take(2).Select(step => step.Values)];
    }

    /// <summary>
    /// Rougher functions with less noise, for a parameter that sets the noise in a direction that is not known.
    /// </summary>
    public IEnumerable<IEnumerable<double[]>> Rougher(Func<double[]> best, int shape)
    {
        IEnumerable<double[]> Group(double step) => Enumerable.Range(2, MostScanned - 2).Select(k => Moved(
            Moved(With(start, shape, best()[shape]), [shape], step), kernel.Named(Kernel.Lengthscale), -k));
        return shape < 0 || kernel.Named(Kernel.Lengthscale) is [] ? [] : [Group(-Quieter), Group(Quieter)];
    }

    /// <summary>Groups of further starts, the most promising first.</summary>
    public IEnumerable<IEnumerable<double[]>> Alternatives(Func<double[]> best)
    {
        Leaf[] perFeature = [.. kernel.Leaves.Where(leaf => leaf.Lengthscales.Length > 1)];
        foreach (Leaf leaf in perFeature)
        {
            yield return leaf.Lengthscales.SelectMany(k => Alone(leaf, k));
            yield return [Moved(start, leaf.Lengthscales, 1)];
        }

        foreach (Leaf leaf in kernel.Leaves.Where(leaf => leaf.Periods.Length > 1))
        {
            yield return leaf.Periods
                .Where(period => Math.Abs(Math.Log(period / best()[leaf.Period])) > SamePeriod)
                .Select(period => With(best(), leaf.Period, period));
        }

        for (int group = 0; group < GroupsPerLeaf * kernel.Leaves.Count; group++)
        {
            yield return Enumerable.Range(0, Draws).Select(_ => Redrawn(best(), kernel.Leaves, withNoise: true));
        }

        Leaf[] local = [.. kernel.Leaves.Where(leaf => leaf is { IsLocal: true, Lengthscales.Length: > 0 })];
        foreach (var (first, second) in local.SelectMany((leaf, k) => local.Skip(k + 1).Select(other => (leaf, other))))
        {
            yield return [Swapped(best(), first, second)];
        }

        foreach (Leaf leaf in kernel.Leaves.Count > 1 ? kernel.Leaves : [])
        {
            yield return Enumerable.Range(0, Draws).Select(_ => Redrawn(best(), [leaf], withNoise: false));
        }

        foreach (Leaf leaf in perFeature)
        {
            yield return leaf.Lengthscales.Select(k => Toggled(best(), k));
        }
    }

    private static double[] With(double[] values, int place, double value) =>
        [.. values.Select((own, k) => k == place ? value : own)];

    /// <summary>Two terms that have each taken the other's job, as a climb cannot mend.</summary>
    private static double[] Swapped(double[] values, Leaf first, Leaf second)
    {
        double[] swapped = [.. values];
        foreach (var (a, b) in first.Lengthscales.Zip(second.Lengthscales).Append((first.Amplitude, second.Amplitude)))
        {
            if (a >= 0 && b >= 0)
            {
                (swapped[a], swapped[b]) = (values[b], values[a]);
            }
        }

        return swapped;
    }

    /// <summary>One feature matters, over its whole spread or a part of it, and the others are muted.</summary>
    private IEnumerable<double[]> Alone(Leaf leaf, int place)
    {
        double[] muted = Moved(start, leaf.Lengthscales, Muted);
        double spread = start[place] / Math.Sqrt(leaf.Lengthscales.Length);
        return [With(muted, place, spread), With(muted, place, spread / Math.E)];
    }

    /// <summary>A feature that was muted gets its say back, and any other is muted.</summary>
    private double[] Toggled(double[] values, int place) =>
        With(values, place, values[place] > Math.E * start[place] ? start[place] : start[place] * Math.Exp(Muted));

    /// <summary>
    /// Random values for some kernels, over the logs of the factors by which optima differ from the start.
    /// </summary>
    private double[] Redrawn(double[] values, List<Leaf> leaves, bool withNoise)
    {
        double[] drawn = [.. values];
        void Set(int place, double step)
        {
            if (place >= 0)
            {
                drawn[place] = start[place] * Math.Exp(step);
            }
        }

        foreach (Leaf leaf in leaves)
        {
            double length = leaf.IsLocal ? Between(Math.Min(Shortest, isChain ? 1 - kernel.Depth : 0), 1.5)
                : Between(-1, 1);
            foreach (int place in leaf.Lengthscales)
            {
                Set(place, length + (leaf.Lengthscales.Length > 1 ? Between(0, Muted) : 0));
            }

            double height = kernel.Leaves.Count == 1 ? 0
                : leaf.IsLocal ? AmplitudeExponent * Math.Max(length, Shortest) : -1;
            Set(leaf.Amplitude, height + Between(-1, 1));
        }

        Set(withNoise ? noise : -1, Between(-3, 1));
        return drawn;
    }

    private double Between(double low, double high) => low + (high - low) * random.NextDouble();
}
