using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Propagation;
using Wick.Numeric.Sampling;

namespace Wick.Numeric.Inference;

/// <summary>Sites from which EP may reach another mode than the one that it has.</summary>
internal sealed class ModeStarts(SiteProblem problem, FixedPoint first, Random random)
{
    /// <summary>The precision, over a variable's range squared, with which it is drawn to one of its values.</summary>
    private const double Pull = 400;

    /// <summary>A factor is overruled where it is this much lower in logs at q's mean than at its own peak.</summary>
    private const double Overruled = 1.5;

    /// <summary>Sites that q correlates by more than this with an overruled one may be what overrules it.</summary>
    private const double Neighbour = 0.05;

    /// <summary>The overruled factors that are ranked, at N evaluations each.</summary>
    public const int MostRanked = 400;

    /// <summary>
    /// Heavy tails overrule up to this share of the factors. More may together prefer a distant mode.
    /// </summary>
    private const double MostOutliers = 1.0 / 3;

    private readonly Sites fresh = problem.Part.NewWorkspace().Start(problem.Factors);
    private readonly Wish[]?[] wishes = new Wish[problem.Size][];

    /// <summary>Where a factor by itself would have its variable.</summary>
    public sealed record Wish(int Variable, double Location, double Variance);

    /// <summary>
    /// Fresh sites at first. After that, in turn, a random third of the variables are held where they were, or a couple
    /// of discrete ones are drawn to random values.
    /// </summary>
    public Sites Shaken(FixedPoint best, int restart)
    {
        Sites sites = fresh.Clone();
        for (int i = 0; i < sites.Count && restart > 0; i++)
        {
            if (restart % 2 == 1 && problem.Factors[i].Values is { Count: > 1 } values)
            {
                if (random.Next(sites.Count) < 2)
                {
                    sites.Precision[i] += Pull / Math.Pow(values[^1] - values[0], 2);
                    sites.Shift[i] = sites.Precision[i] * (values[random.Next(values.Count)] - problem.Part.Origin[i]);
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

    /// <summary>The wishes that a mode overrules, as it does an outlier's, with the most promising first.</summary>
    public List<Wish> OverruledBy(FixedPoint point) => [.. Enumerable.Range(0, problem.Size).SelectMany(WishesOf)
        .Where(wish => !IsMet(wish, point))
        .OrderBy(wish => Math.Abs(wish.Location - point.Mean[wish.Variable]) / Math.Sqrt(point.Variance[wish.Variable]))
        .Take(MostRanked).OrderByDescending(wish => LogDensityGranting(wish, point))];

    /// <summary>Whether each factor has one peak at most, and a mode meets most of those.</summary>
    public bool OverrulesOnlyOutliers(FixedPoint point)
    {
        Workers.ForRanges(problem.Size, Iterate.SitesInTask, Iterate.TiltOperations * problem.Size, (from, to) =>
        {
            for (int i = from; i < to; i++)
            {
                WishesOf(i);
            }
        });
        return Array.TrueForAll(wishes, own => own!.Length <= 1)
            && !Array.Exists(problem.Factors, Densities.HasPointMass)
            && wishes.Count(own => own is [var wish] && !IsMet(wish, point)) <= MostOutliers * problem.Size;
    }

    public bool IsMet(Wish wish, FixedPoint point)
    {
        var (i, location, _) = wish;
        Factor factor = problem.Factors[i];
        double nearer = (location + point.Mean[i]) / 2;
        double low = Math.Min(factor.LogMass(point.Mean[i], 0), factor.LogMass(nearer, 0));
        return problem.Power(i) * (factor.LogMass(location, 0) - low) < Overruled;
    }

    /// <summary>A mode's sites with one wish granted, and those that may stand against it dropped.</summary>
    public Sites Granting(Wish wish, FixedPoint point)
    {
        Sites sites = fresh.Clone();
        Span<double> correlations = Column(point, wish.Variable);
        for (int i = 0; i < sites.Count; i++)
        {
            if (Math.Abs(correlations[i]) < Neighbour && point.Sites.Precision[i] > fresh.Precision[i])
            {
                sites.Take(i, point.Sites);
            }
        }

        return Grant(sites, [wish]);
    }

    /// <summary>Sites that grant these wishes and know nothing else.</summary>
    public Sites Granting(IEnumerable<Wish> granted) => Grant(fresh.Clone(), granted);

    /// <summary>
    /// The wishes of a few random factors. So few often agree with each other, and so pick out one mode.
    /// </summary>
    public Sites GrantingFew() => Granting(Enumerable.Range(0, 1 + random.Next(Math.Min(problem.Size, 6)))
        .Select(_ => WishesOf(random.Next(problem.Size))).Where(own => own.Length > 0)
        .Select(own => own[random.Next(own.Length)]));

    /// <summary>Sites that hold each variable at a point, as tightly as a mode holds it.</summary>
    public Sites Holding(double[] point, FixedPoint mode) => Granting(
        point.Select((x, i) => new Wish(i, x, mode.Variance[i])).Where(wish => wish.Variance > 0));

    private static Span<double> Column(FixedPoint point, int variable)
    {
        var column = Block<double>.Create(point.Size, 1);
        point.Posterior.Columns([variable], column);
        return column.Column(0);
    }

    private Sites Grant(Sites sites, IEnumerable<Wish> granted)
    {
        foreach (var (i, location, variance) in granted)
        {
            sites.Precision[i] = fresh.Precision[i] + problem.Power(i) / variance;
            sites.Shift[i] = sites.Precision[i] * (location - problem.Part.Origin[i]);
        }

        return sites;
    }

    /// <summary>
    /// The factor's peaks. One that has none, as a label has not, wishes for what it makes of the prior.
    /// </summary>
    private Wish[] WishesOf(int i)
    {
        Factor factor = problem.Factors[i];
        if (wishes[i] is null && first.Variance[i] > 0 && !factor.IsLogConcave() && !Densities.HasPointMass(factor))
        {
            double range = first.Range(i);
            wishes[i] = [.. new FactorShape(factor, first.Mean[i], range).Peaks()
                .Select(peak => new Wish(i, peak.Location, peak.Width * peak.Width))];
            Span<double> moments = stackalloc double[2];
            if (wishes[i] is [] && double.IsFinite(factor.Tilt(problem.Part.Origin[i], range * range, moments)))
            {
                wishes[i] = [new Wish(i, moments[0], moments[1] / 4)];
            }
        }

        return wishes[i] ??= [];
    }

    /// <summary>log p, less a constant, at the point to which q would move if the wish were granted.</summary>
    private double LogDensityGranting(Wish wish, FixedPoint point)
    {
        double move = (wish.Location - point.Mean[wish.Variable]) / Math.Sqrt(point.Variance[wish.Variable]);
        double log = -move * move / 2;
        Span<double> correlations = Column(point, wish.Variable);
        for (int i = 0; i < problem.Size; i++)
        {
            double step = move * correlations[i] * Math.Sqrt(point.Variance[i]);
            if (Math.Abs(correlations[i]) > Neighbour / 10)
            {
                Factor factor = problem.Factors[i];
                log += problem.Power(i) * (factor.LogMass(point.Mean[i] + step, 0) - factor.LogMass(point.Mean[i], 0))
                    + step * (point.Marginals.CavitySlope[i] + point.Sites.Precision[i] * step / 2);
            }
        }

        return log;
    }
}
