using Wick.Numeric.Ising.Conditioning;
using Wick.Numeric.Ising.Estimates;
using Wick.Numeric.Ising.Systems;
using Wick.Numeric.Sampling;
using Wick.Numeric.Special;

namespace Wick.Numeric.Ising.Sampling;

/// <summary>
/// Importance sampling of a connected system, stratified by its branches so that each mode has a guide of its own.
/// </summary>
internal static class SpinSampler
{
    private const int Batch = 248;

    /// <summary>The values of spins in a batch, which is smaller for a very large tree.</summary>
    private const int MostEntries = 1 << 22;

    /// <summary>The share of the draws that is spread evenly, in case a branch's weight was misjudged.</summary>
    private const double EvenShare = 0.1;

    private const int FewestDraws = 8;

    /// <summary>Below this many effective draws, their scatter says little about what they missed.</summary>
    private const double FewEffectiveDraws = 30;

    /// <summary>The operations of one draw: its exps and logs, and the field from the earlier spins.</summary>
    public static double WorkOfDraw(SpinSystem system) =>
        system.Count * (system.Count + 800.0) + 4.0 * system.Bonds.Length;

    public static RandomEstimate Sample(
        IReadOnlyList<Branch> branches,
        long samples,
        int seed,
        IProgress<InferenceProgress>? progress,
        CancellationToken cancellationToken)
    {
        var random = new Random(seed);
        var annealed = new Mixture(branches.Select(branch => branch.Population?.LogZ ?? branch.Estimate.LogZ));
        var strata = new (double LogZ, double Error, double[] Mean, double Noise)[branches.Count];
        Action<long> report = Replicates.Counter(progress, "sampling", samples);
        foreach ((int k, Branch branch) in branches.Index())
        {
            long draws = (long)Math.Max(
                FewestDraws, samples * ((1 - EvenShare) * annealed.Shares[k] + EvenShare / branches.Count));
            var guide = new SpinGuide(branch.Tree, branch.Sites, cancellationToken);
            Tally tally = Run(guide, branch.Tree.Model.Count, draws, random, report, cancellationToken);
            double[] mean = [.. branch.Tree.Model.Forest.Nodes.Select(node => Math.Clamp(tally.Mean(node), -1, 1))];
            double scatter = Math.Max(0, 1 / tally.EffectiveDraws - 1.0 / draws) * draws / (draws - 1);
            double foreseen = branch.Population is null
                ? 0
                : Foreseen(guide.LogWeights(branch.Population, cancellationToken), tally.LogMean, draws);

            // A state that the guide gives less than one chance in all the draws may always have been missed.
            double error = Math.Sqrt(Math.Max(scatter, foreseen) + 1.0 / draws / draws);
            double noise = Enumerable.Range(0, mean.Length).Sum(tally.Variance) / tally.EffectiveDraws;
            strata[k] = (tally.LogMean, error, branch.Reduction.ExpandOdd(mean), noise);
        }

        var total = new Mixture(strata.Select(stratum => stratum.LogZ));
        double standardError = total.StandardError(k => strata[k].Error);

        // Where the guide fails outright, the annealed log Z is the only measure of how far off the draws are.
        double gap = Math.Abs(annealed.LogTotal - total.LogTotal);
        double check = annealed.StandardError(k => branches[k].Population?.StandardError ?? 0);
        bool failed = standardError * standardError * FewEffectiveDraws > 1
            || gap > ModeCheck.Significant * double.Hypot(standardError, check);
        standardError = failed ? Math.Max(standardError, double.Hypot(gap, check)) : standardError;
        return new RandomEstimate(total.LogTotal, standardError, total.Average(k => strata[k].Mean))
        {
            NoiseOfMeans = total.Average(k => total.Shares[k] * strata[k].Noise)
                + total.NoiseOfAverage(k => strata[k].Mean, k => strata[k].Error),
            IsForecastable = !failed,
        };
    }

    /// <summary>
    /// The relative variance that annealed states predict. They come in their true proportions, so they include states
    /// whose weights are too rare and too large to show in the draws. The mean of w/Z over them is the mean of (w/Z)²
    /// over draws; and those that the draws would hardly ever reach are a bias of their whole share.
    /// </summary>
    private static double Foreseen(double[] logWeights, double logZ, long draws)
    {
        double reachable = draws / 3.0;
        double[] ratios = [.. logWeights.Select(logWeight => Math.Exp(logWeight - logZ))];
        double unreached = ratios.Average(ratio => Math.Min(1, Math.Pow(ratio / reachable, 2)));
        return (ratios.Average(ratio => Math.Min(ratio, reachable)) - 1) / draws + unreached * unreached;
    }

    private static Tally Run(
        SpinGuide guide, int spins, long draws, Random random, Action<long> report, CancellationToken cancellationToken)
    {
        const int BatchesAtOnce = 32;
        var total = new Tally(spins);
        int batch = Math.Clamp(MostEntries / (spins + 1), 1, Batch);
        for (long left = draws; left > 0; left -= batch * BatchesAtOnce)
        {
            cancellationToken.ThrowIfCancellationRequested();
            int round = (int)Math.Min(left, batch * BatchesAtOnce);
            Tally[] tallies = Replicates.Run(
                (round + batch - 1) / batch, random, (double)round * spins * (spins + 200.0),
                (k, seed) => guide.Draw(Math.Min(batch, round - k * batch), new Random(seed), cancellationToken));
            Array.ForEach(tallies, total.Add);
            report(round);
        }

        return total;
    }
}
