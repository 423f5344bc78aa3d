using Wick.Numeric.Fitting;
using Wick.Numeric.Learning;
using Wick.Numeric.Sparse;

namespace Wick.Numeric.Terms;

/// <summary>
/// A stationary autoregression in each level of a group: sd × z, where z has unit variance and the correlation ρ^gap.
/// Each time that a level was seen at has a weight, which is tied to the one before. The unknowns are sd and ρ.
/// </summary>
internal sealed class SeriesTerm : DesignTerm
{
    /// <summary>The search starts with this correlation over a usual gap.</summary>
    private const double StartingCorrelation = 0.5;

    /// <summary>
    /// Times closer than this share of a usual gap are one, since so tight a tie would be all rounding.
    /// </summary>
    private const double LeastGap = 1e-6;

    private readonly string name;
    private readonly double resolution;

    /// <summary>The time over which the correlation is ρ: 1, unless a usual gap is shorter.</summary>
    private readonly double step;

    /// <summary>The first weight of each level, and then the number of weights.</summary>
    private readonly int[] starts;
    private readonly double[] times;

    /// <param name="name">What the term is called, such as ar1(t|g).</param>
    /// <param name="rows">Each row's time and level.</param>
    /// <param name="levels">The number of levels.</param>
    /// <param name="units">The scale of the linear predictor.</param>
    public SeriesTerm(string name, TermRows rows, int levels, LatentUnits units)
        : base(rows, units)
    {
        IndexLists rowsOf = IndexLists.OfSingles(rows.Levels!).Transposed(levels);
        double[][] seen = [.. Enumerable.Range(0, levels).Select(
            level => rowsOf[level].ToArray().Select(i => rows.Numbers[i, 0]).Distinct().Order().ToArray())];
        double[] gaps = [.. seen.SelectMany(own => own.Skip(1).Zip(own, (later, earlier) => later - earlier)).Order()];
        double usual = gaps.Length > 0 ? gaps[gaps.Length / 2] : throw new WickException(
            $"{name} has only one time in each series, so its correlation cannot be learned. Make it a random effect.");
        (this.name, step, starts) = (name, usual < 1 - LeastGap ? usual : 1, new int[levels + 1]);
        resolution = LeastGap * step;
        List<double> kept = [];
        for (int level = 0; level < levels; starts[++level] = kept.Count)
        {
            foreach (double time in seen[level])
            {
                if (kept.Count == starts[level] || time - kept[^1] > resolution)
                {
                    kept.Add(time);
                }
            }
        }

        // A negative ρ has no power over a part of a step, and over even steps it cannot be told from −ρ.
        times = [.. kept];
        MayAlternate = gaps.Select(Steps).All(double.IsInteger) && gaps.Select(Steps).Any(double.IsOddInteger);
        Unknowns =
        [
            SdOf(name, size: 1),
            new Unknown($"rho({name})", Math.Pow(StartingCorrelation, step / usual), MayAlternate ? -1 : 0, 1),
        ];
    }

    public override Unknown[] Unknowns { get; }

    /// <summary>
    /// Whether ρ may be negative, so that only times a whole number of steps apart have a correlation.
    /// </summary>
    public bool MayAlternate { get; }

    /// <summary>The level and the time of each weight.</summary>
    public IEnumerable<(int Level, double Time)> Weights => Enumerable.Range(0, starts.Length - 1)
        .SelectMany(level => times[starts[level]..starts[level + 1]].Select(time => (level, time)));

    /// <summary>Whether a further time has a correlation with its level's at every value of ρ.</summary>
    public bool Admits(int level, double time) =>
        !MayAlternate || level < 0 || double.IsInteger(Steps(Math.Abs(time - times[starts[level]])));

    /// <summary>
    /// A time that was not seen is bridged between the weights on either side, and has the variance left.
    /// </summary>
    public override Linear At(TermRows rows, double[] values)
    {
        var (sd, rho, left) = (values[0], values[1], new double[rows.Count]);
        return new Linear(SparseRows.Of(rows.Count, times.Length, (i, take) =>
        {
            var (level, time) = (rows.Levels![i], rows.Numbers[i, 0]);
            var (first, end) = level < 0 ? (0, 0) : (starts[level], starts[level + 1]);
            int found = Array.BinarySearch(times, first, end - first, time - resolution);
            int next = found < 0 ? ~found : found;
            if (next < end && times[next] <= time + resolution)
            {
                take(next, sd);
                return;
            }

            double before = next > first ? Math.Pow(rho, Steps(time - times[next - 1])) : 0;
            double after = next < end ? Math.Pow(rho, Steps(times[next] - time)) : 0;
            double across = Unexplained(before * after);
            if (next > first)
            {
                take(next - 1, sd * before * Unexplained(after) / across);
            }

            if (next < end)
            {
                take(next, sd * after * Unexplained(before) / across);
            }

            left[i] = sd * sd * Unexplained(before) * Unexplained(after) / across;
        }), null, left);
    }

    /// <summary>The innovations (z − r z′) / √(1 − r²), for the weight z′ before z and their correlation r.</summary>
    public override WeightPrior Ties(double[] values)
    {
        double[] gaps = Gaps();
        return new WeightPrior(SparseRows.Of(times.Length, times.Length, (j, take) =>
        {
            double r = gaps[j] > 0 ? Math.Pow(values[1], gaps[j]) : 0, scale = 1 / Math.Sqrt(Unexplained(r));
            take(j, scale);
            if (gaps[j] > 0)
            {
                take(j - 1, -r * scale);
            }
        }), []);
    }

    public override Linear Effects(double[] values) =>
        new(SparseRows.Of(times.Length, times.Length, (j, take) => take(j, values[0])));

    /// <summary>The slope of log Z is the mean under q of that of the log prior of sd × z.</summary>
    public override double[] Gradient(double[] values, TermPosterior q)
    {
        double bySd = q.Energy(Ties(values).Rows) - times.Length, byRho = 0;
        foreach (var (j, gap) in Gaps().Index().Where(entry => entry.Item > 0))
        {
            double r = Math.Pow(values[1], gap), left = Unexplained(r);
            double earlier = q.Product(j - 1, j - 1), both = q.Product(j, j - 1);
            double innovation = q.Product(j, j) - r * (2 * both - r * earlier);
            byRho += gap * Math.Pow(values[1], gap - 1) * (r + both - r * earlier - r * innovation / left) / left;
        }

        return [bySd / values[0], byRho];
    }

    public override IEnumerable<string> Explain(double[] values, IReadOnlyList<Term> all) => ExplainSd(name, 0, values);

    public override IEnumerable<string> Notes(Factor[] factors, Func<Prediction[]> effects)
    {
        if (step != 1)
        {
            yield return FormattableString.Invariant(
                $"rho({name}) is the correlation over a time of {step:G4}, the median gap.");
        }

        if (Units.Observation is { Type: ObservationType.Label } && times.Length == factors.Length)
        {
            yield return $"Each time of {name} has one label, so its sd can hardly be told from the noise.";
        }
    }

    /// <summary>1 − r².</summary>
    private static double Unexplained(double r) => (1 - r) * (1 + r);

    /// <summary>A gap in steps, without the rounding that keeps it from being whole.</summary>
    private double Steps(double gap) =>
        gap / step is var steps && Math.Abs(steps - Math.Round(steps)) <= LeastGap ? Math.Round(steps) : steps;

    /// <summary>The steps since the weight before; 0 at the start of a series.</summary>
    private double[] Gaps()
    {
        double[] gaps = [.. times.Select((time, j) => j == 0 ? 0 : Steps(time - times[j - 1]))];
        Array.ForEach(starts[..^1], first => gaps[first] = 0);
        return gaps;
    }
}
