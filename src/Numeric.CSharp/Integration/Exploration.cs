using Wick.Numeric.Dense;
using Wick.Numeric.Sampling;

namespace Wick.Numeric.Integration;

/// <summary>
/// Turns a costly log density into a cloud of cheap points. The axes of its Hessian are walked both ways. Then points
/// are drawn through the product of those profiles, and a surface is fitted to what the product leaves unexplained.
/// Where that stays wrong, as in a funnel, the draws adapt to their own weights and are the cloud themselves.
/// </summary>
internal sealed class Exploration
{
    /// <summary>
    /// A density is narrow if no coordinate has a larger sd. It is then nearly the product of its profiles.
    /// </summary>
    private const double Narrow = 0.12;

    /// <summary>Below this sd it is nearly Gaussian too, and one step each way shows its profile.</summary>
    private const double VeryNarrow = 0.04;

    private const int CloudPoints = 4096;
    private const int MostCloudPoints = 1 << 16;
    private const int MostFitted = 256;
    private const int MostDraws = 1 << 14;

    /// <summary>The error of a quantile of a lattice of n points is about this over √n sds.</summary>
    private const double ErrorOfLattice = 2;

    /// <summary>An error of ε in a log density moves a mean by ε sds at most, and as a rule by far less.</summary>
    private const double ErrorOfSurface = 0.7;

    /// <summary>The surface need not follow the density further from the product of the profiles than this.</summary>
    private const double MostResidual = 6;

    private readonly Func<double[], double> logDensity;
    private readonly Frame frame;
    private readonly double top;
    private readonly double cost;
    private readonly Profile[] profiles;
    private readonly Random random;
    private readonly List<(Proposal Proposal, int Count)> used = [];
    private readonly List<double[]> drawn = [];
    private readonly List<double> heights = [];

    /// <param name="logDensity">The log density, or −∞. It is called from several threads.</param>
    /// <param name="frame">Its mode and its axes there.</param>
    /// <param name="cost">The operations of one call.</param>
    /// <param name="seed">The seed.</param>
    public Exploration(Func<double[], double> logDensity, Frame frame, double cost, int seed)
    {
        (this.logDensity, this.frame, this.cost, random) = (logDensity, frame, cost, new Random(seed));
        top = logDensity(frame.Centre);
        double widest = frame.Deviations().Max();
        var (step, fall) = widest < VeryNarrow ? (2, 1) : widest < Narrow ? (1.7, 4) : (1.2, 7);
        var walks = new Profile.Walk[2 * Size];
        Workers.For(walks.Length, cost * walks.Length, k => walks[k] = Profile.WalkOut(
            z => Height([.. Enumerable.Range(0, Size).Select(j => j == k / 2 ? z : 0)]), k % 2 == 0 ? -step : step,
            fall));
        profiles = [.. walks.Chunk(2).Select(sides => new Profile(sides, Math.Max(0.5, 1 - 2.0 / Size)))];

        // A Gaussian falls by step² / 2 at the first step, and has fallen far enough by the second.
        IsNarrow = widest < Narrow && walks.All(walk => walk is { IsCut: false, Steps.Count: <= 3 });
        ErrorOfProfiles = Size == 1 && widest >= VeryNarrow ? 0.02 : widest < VeryNarrow ? 1.5 * widest : widest / 2;
    }

    public bool IsNarrow { get; }

    private int Size => frame.Centre.Length;

    /// <summary>
    /// What the cubic terms that the profiles miss may move a quantile by. They are as large as the sds.
    /// </summary>
    private double ErrorOfProfiles { get; }

    /// <summary>
    /// Works until the cloud's error meets the goal, or the next round would pass the budget of operations.
    /// </summary>
    /// <param name="goal">The error, in sds.</param>
    /// <param name="budget">The operations.</param>
    /// <param name="rivals">Other maxima, which get draws of their own if they matter and are out of sight.</param>
    /// <param name="judge">The error of what is wanted from a cloud in coordinates.</param>
    public Cloud Run(double goal, double budget, IEnumerable<double[]> rivals, Func<Cloud, double> judge)
    {
        Cloud Judged(Cloud cloud) => cloud with { Error = judge(InCoordinates(cloud)) };
        Proposal[] others = [.. rivals.Select(frame.ToAxes)
            .Where(z => Height(z) is > -MostResidual and var height && height > Product(z) + 2)
            .Select(z => Proposal.About(Frame.Unit(z)))];
        var product = Proposal.Through(profiles);
        int points = (int)Math.Clamp(Math.Pow(3 * ErrorOfLattice / goal, 2), CloudPoints, MostCloudPoints);
        if (others is [] && (Size == 1 || (IsNarrow && ErrorOfProfiles <= goal)))
        {
            return InCoordinates(
                Judged(Cheap([(product, 1)], Size == 1 ? points / 4 : points, _ => 0, ErrorOfProfiles)));
        }

        Cloud? best = null;
        int count = (int)Math.Clamp(budget / 20 / cost, 6 + 3 * Size, Math.Min(16 * Size, MostFitted / 2));
        for (Proposal next = product; ; count = drawn.Count)
        {
            foreach (Proposal proposal in others.Prepend(next))
            {
                Draw(proposal, count / (1 + others.Length) + 1);
            }

            var direct = Cloud.Of(drawn, drawn.Select((z, i) => heights[i] - Proposal.LogDensityOf(used, z)));
            direct = Judged(direct with { IsOfDraws = true });
            Cloud? fitted = others is [] && drawn.Count <= MostFitted + Size ? Judged(Fitted(direct, points)) : null;
            best = new[] { fitted ?? best, direct }.OfType<Cloud>().MinBy(cloud => cloud.Error)!;
            if (best.Error <= goal || 2 * drawn.Count * cost > budget || 2 * drawn.Count > MostDraws)
            {
                return InCoordinates(best);
            }

            // The product serves for as long as the weights are even. Every other round keeps to it all the same.
            bool isUneven = direct.EffectivePoints < drawn.Count / 2.0 && used[^1].Proposal == product;
            next = isUneven && Frame.Of(best) is { } found ? Proposal.About(found) : drawn.Count > MostFitted / 2
                && Frame.Of(best) is { } wide ? Proposal.About(wide) : product;
        }
    }

    private double Height(double[] z) => logDensity(frame.FromAxes(z)) - top;

    private double Product(double[] z)
    {
        double sum = 0;
        for (int k = 0; k < z.Length; k++)
        {
            sum += profiles[k].At(z[k]);
        }

        return sum;
    }

    private void Draw(Proposal proposal, int count)
    {
        double[][] points = proposal.Draw(count, Size, random);
        var found = new double[points.Length];
        Workers.For(points.Length, cost * points.Length, i => found[i] = Height(points[i]));
        used.Add((proposal, points.Length));
        drawn.AddRange(points);
        heights.AddRange(found);
    }

    private Cloud Fitted(Cloud direct, int points)
    {
        // Each profile is straightened into a normal, so that one reach suits a long tail and a cliff.
        double[] Straightened(double[] z) =>
            [.. z.Select((own, k) => NormalDraws.Quantile(Math.Clamp(profiles[k].ShareBelow(own), 1e-4, 1 - 1e-4)))];

        // The limits lie about 2 below the typical height, so the weights are tempered and lower points count less.
        double[] matter = direct.Tilted(i => Math.Min(-heights[i], MostResidual + Size) / 4).Weights;
        double[] residuals = [.. drawn.Select((z, i) => heights[i] - Product(z) is var gap && !double.IsNaN(gap)
            ? Math.Clamp(gap, -MostResidual, MostResidual)
            : 0)];
        double[] noise = [.. heights.Select(
            height => 1e-3 + Math.Pow(Math.Clamp(-height - Size / 2.0 - 3, 0, 30) / MostResidual, 2))];
        var surface = Surface.Through([.. drawn.Select(Straightened)], residuals, noise, matter);
        return Cheap(used, points, z => surface.At(Straightened(z)), ErrorOfSurface * surface.Error);
    }

    /// <summary>A cloud of the product of the profiles times the exponential of a residual.</summary>
    private Cloud Cheap(
        List<(Proposal Proposal, int Count)> proposals, int count, Func<double[], double> residual, double error)
    {
        double each = (double)count / proposals.Sum(entry => entry.Count);
        List<(Proposal Proposal, double[][] Points)> lots = [.. proposals.GroupBy(entry => entry.Proposal).Select(
            same => (same.Key, same.Key.Draw((int)(each * same.Sum(entry => entry.Count)), Size, random)))];
        List<(Proposal, int)> shares = [.. lots.Select(lot => (lot.Proposal, lot.Points.Length))];
        double[][] points = [.. lots.SelectMany(lot => lot.Points)];
        var cloud = Cloud.Of(points, points.Select(z => Product(z) + residual(z) - Proposal.LogDensityOf(shares, z)));
        double noise = Size == 1 ? 0 : ErrorOfLattice / Math.Sqrt(cloud.EffectivePoints);
        return cloud with { Error = double.Hypot(error, noise) };
    }

    private Cloud InCoordinates(Cloud cloud) => cloud with
    {
        Points = Array.ConvertAll(cloud.Points, frame.FromAxes),
        LogMass = cloud.LogMass + top - frame.HalfLogDeterminant,
    };
}
