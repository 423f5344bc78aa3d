using Wick.Numeric.Gallery;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Learning;

/// <summary>
/// An ordinal model: a level is seen when x plus unit noise lies between its two cut points. The unknowns are the
/// first cut and the gaps after it, which keeps the cuts in order. Beside an intercept the first cut is zero instead:
/// the intercept is a weight, and so passes its uncertainty on to the coefficients.
/// </summary>
internal sealed class CutPoints : Likelihood
{
    /// <summary>Added to each level's count, so that an empty level has a width to start from.</summary>
    private const double Smoothing = 0.5;

    private readonly int[] levels;
    private readonly FactorKind interval;

    /// <summary>The first cut, if it is not an unknown.</summary>
    private readonly double[] given;

    private CutPoints(int[] levels, Unknown[] unknowns, bool startsAtZero, FactorKind interval)
        : base(FactorsAt(interval, levels, [.. unknowns.Select(unknown => unknown.Start)])) =>
        (this.levels, this.interval, given, Unknowns) =
            (levels, interval, startsAtZero ? [0] : [], unknowns[(startsAtZero ? 1 : 0)..]);

    public override Unknown[] Unknowns { get; }

    /// <summary>Starts from the cuts that give the levels their shares when x has unit variance.</summary>
    public static CutPoints Of(int[] levels, int count, bool startsAtZero = false, FactorKind? interval = null)
    {
        var unknowns = new Unknown[count - 1];
        double below = 0, last = 0;
        for (int k = 0; k < unknowns.Length; k++)
        {
            below += (levels.AsSpan().Count(k) + Smoothing) / (levels.Length + count * Smoothing);
            double cut = MathNet.Numerics.Distributions.Normal.InvCDF(0, Math.Sqrt(2), below);
            unknowns[k] = k == 0 ? Unknown.Anywhere("cut1", cut, 1) : new Unknown($"cut{k + 1}", cut - last);
            unknowns[k] = unknowns[k] with { Prior = Law.Flat, IsReportedAsIs = false };
            last = cut;
        }

        return new CutPoints(levels, unknowns, startsAtZero, interval ?? NoisyIntervalFactor.FactorKind);
    }

    /// <summary>The factor of each level, from a kind of factor with a lower and an upper limit.</summary>
    public static Factor[] Between(FactorKind interval, IEnumerable<double> cuts)
    {
        double[] edges = [double.NegativeInfinity, .. cuts, double.PositiveInfinity];
        return [.. edges.Skip(1).Select((upper, k) => interval.Create(("lower", edges[k]), ("upper", upper)))];
    }

    public override Likelihood Adding(IReadOnlyList<string> names) =>
        throw new WickException($"An ordinal model learns its cut points, and has no parameter '{names[0]}'.");

    public override Factor[] At(double[] values) => FactorsAt(interval, levels, [.. given, .. values]);

    public override double[] Gradient(SiteProblem problem, FixedPoint point)
    {
        double[][] shares = SiteGradients(problem, point, ["lower", "upper"]);
        var byCut = new double[given.Length + Unknowns.Length + 2];
        for (int i = 0; i < levels.Length; i++)
        {
            byCut[levels[i]] += shares[0][i];
            byCut[levels[i] + 1] += shares[1][i];
        }

        // A gap moves its own cut and all later ones.
        return [.. Unknowns.Select((_, k) => byCut[(given.Length + k + 1)..^1].Sum())];
    }

    public override IReadOnlyDictionary<string, double> Describe(double[] values) =>
        Cuts([.. given, .. values]).Select((cut, k) => ($"cut{k + 1}", cut)).ToDictionary().AsReadOnly();

    /// <summary>A gap closes only for a level that is never seen, which is no surprise.</summary>
    public override string? Explain(double[] values) => null;

    private static double[] Cuts(double[] values) => [.. values.Select((_, k) => values.Take(k + 1).Sum())];

    private static Factor[] FactorsAt(FactorKind interval, int[] levels, double[] values)
    {
        Factor[] byLevel = Between(interval, Cuts(values));
        return Array.ConvertAll(levels, level => byLevel[level]);
    }
}
