using Wick.Numeric.Dense;
using Wick.Numeric.Ising.Conditioning;
using Wick.Numeric.Ising.Estimates;
using Wick.Numeric.Sampling;

namespace Wick.Numeric.Ising.Sampling;

/// <summary>
/// Importance sampling of a connected system, stratified by its branches so that each mode has a guide of its own.
/// </summary>
internal static class SpinSampler
{
    private const int Batch = 248;

    /// <summary>The share of the draws that is spread evenly, in case a branch's weight was misjudged.</summary>
    private const double EvenShare = 0.1;

    private const int FewestDraws = 8;

    /// <summary>Below this many effective draws, their scatter says little about what they missed.</summary>
    private const double FewEffectiveDraws = 30;

    public static SampledEstimate Sample(
        IReadOnlyList<Branch> branches, int seed, InferenceOptions options, CancellationToken cancellationToken)
    {
        var random = new Random(seed);
        var annealed = new Mixture(branches.Select(branch => branch.Population?.LogZ ?? branch.Estimate.LogZ));
        var strata = new (double LogZ, double Error, double[] Mean)[branches.Count];
        int done = 0;
        foreach ((int k, Branch branch) in branches.Index())
        {
            int draws = (int)Math.Max(
                FewestDraws, options.Samples * ((1 - EvenShare) * annealed.Shares[k] + EvenShare / branches.Count));
            var guide = new SpinGuide(branch.Tree, branch.Sites, cancellationToken);
            Tally tally = Run(guide, branch.Tree.Model.Count, draws, random, more =>
            {
                done += more;
                options.Progress?.Report(
                    new InferenceProgress("sampling", done, Math.Min(1, (double)done / options.Samples)));
            }, cancellationToken);
            double[] mean = [.. branch.Tree.Model.Forest.Nodes.Select(node => Math.Clamp(tally.Mean(node), -1, 1))];
            double scatter = Math.Max(0, 1 / tally.EffectiveDraws - 1.0 / draws) * draws / (draws - 1);
            double foreseen = branch.Population is null
                ? 0
                : Foreseen(guide.LogWeights(branch.Population, cancellationToken), tally.LogMean, draws);

            // A state that the guide gives less than one chance in all the draws may always have been missed.
            double error = Math.Sqrt(Math.Max(scatter, foreseen) + 1.0 / draws / draws);
            strata[k] = (tally.LogMean, error, branch.Reduction.ExpandOdd(mean));
        }

        var total = new Mixture(strata.Select(stratum => stratum.LogZ));
        double standardError = total.StandardError(k => strata[k].Error);

        // Where the guide fails outright, the annealed log Z is the only measure of how far off the draws are.
        double gap = Math.Abs(annealed.LogTotal - total.LogTotal);
        double check = annealed.StandardError(k => branches[k].Population?.StandardError ?? 0);
        bool thin = standardError * standardError * FewEffectiveDraws > 1;
        if (gap > ModeCheck.Significant * double.Hypot(standardError, check) || thin)
        {
            standardError = Math.Max(standardError, double.Hypot(gap, check));
        }

        double[] pooled = total.Average(k => strata[k].Mean);
        return new SampledEstimate { LogZ = total.LogTotal, StandardError = standardError, Mean = pooled };
    }

    /// <summary>
    /// The relative variance that annealed states predict. They come in their true proportions, so they include states
    /// whose weights are too rare and too large to show in the draws. The mean of w/Z over them is the mean of (w/Z)²
    /// over draws; and those that the draws would hardly ever reach are a bias of their whole share.
    /// </summary>
    private static double Foreseen(double[] logWeights, double logZ, int draws)
    {
        double reachable = draws / 3.0;
        double[] ratios = [.. logWeights.Select(logWeight => Math.Exp(logWeight - logZ))];
        double unreached = ratios.Average(ratio => Math.Min(1, Math.Pow(ratio / reachable, 2)));
        return (ratios.Average(ratio => Math.Min(ratio, reachable)) - 1) / draws + unreached * unreached;
    }

    /// <summary>
    /// Each batch has its own seed and the tallies are added in order, so threads do not change the result.
    /// </summary>
    private static Tally Run(
        SpinGuide guide, int spins, int draws, Random random, Action<int> report, CancellationToken cancellationToken)
    {
        const int BatchesAtOnce = 32;
        var total = new Tally(spins);
        for (int left = draws; left > 0; left -= Batch * BatchesAtOnce)
        {
            cancellationToken.ThrowIfCancellationRequested();
            int round = Math.Min(left, Batch * BatchesAtOnce);
            var tallies = new Tally[(round + Batch - 1) / Batch];
            int[] seeds = [.. tallies.Select(_ => random.Next())];
            Workers.For(tallies.Length, round * spins * (spins + 200.0), k =>
                tallies[k] = guide.Draw(Math.Min(Batch, round - k * Batch), new Random(seeds[k]), cancellationToken));
            Array.ForEach(tallies, total.Add);
            report(round);
        }

        return total;
    }
}
