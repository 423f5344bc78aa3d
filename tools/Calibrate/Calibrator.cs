using System.Text.RegularExpressions;
using MathNet.Numerics.Statistics;
using Wick.Numeric;
using static System.FormattableString;

namespace Wick.Calibrate;

/// <summary>Fits the table on some families, and measures it on the others.</summary>
/// <param name="size">The problems of each continuous family. Slower kinds get a share of that.</param>
internal sealed class Calibrator(int size)
{
    /// <summary>Sampling a problem, or solving an Ising model, takes many times as long as correcting one.</summary>
    private readonly int fewer = Math.Max(1, size / 8);

    /// <summary>The stages, in the order in which they depend on each other.</summary>
    public Stage[] Stages()
    {
        LatentProblem[][] latent = Array.ConvertAll(LatentFamilies.Fitted, family => family.Take(size));
        Func<Calibration, Outcome>[] corrected = [.. latent.SelectMany(family => family).Select(Corrected)];
        SpinProblem[] spins = [.. SpinFamilies.Fitted.SelectMany(family => family.Take(fewer))];
        Func<Calibration, Outcome>[] trees = Array.ConvertAll(spins, OnTree);
        return
        [
            new(
                [
                    nameof(Calibration.Margin), nameof(Calibration.LeastDamping), nameof(Calibration.Sharpness),
                    nameof(Calibration.SlowTail), nameof(Calibration.SlowTailOfTwins), nameof(Calibration.TwinPower),
                    nameof(Calibration.FourVertices), nameof(Calibration.CancelledSkew),
                ],
                corrected,
                Stage.OfEstimate),
            new(
                [
                    nameof(Calibration.SignedNext), nameof(Calibration.SignedOrders), nameof(Calibration.SignedTail),
                    nameof(Calibration.NeighbourPower), nameof(Calibration.SignedShift),
                    nameof(Calibration.UnsignedShare),
                ],
                [.. LatentFamilies.LongFitted.SelectMany(family => family.Take(2 * fewer)).Select(Corrected)],
                Stage.OfEstimate),
            new([nameof(Calibration.Saturation), nameof(Calibration.SaturationOfTwins)], corrected, Stage.OfMeans),
            new(
                [nameof(Calibration.WeakestGuide), nameof(Calibration.LargeCorrection)],
                [.. latent.SelectMany(family => family[..fewer]).Select(Sampled)],
                Stage.OfSampler),
            new([nameof(Calibration.QuietVariance)], trees, Stage.OfMeans),
            new(
                [
                    nameof(Calibration.NextOrdersOfTrees), nameof(Calibration.Cancellation),
                    nameof(Calibration.ExplainedOdds), nameof(Calibration.ExplainedOddsOfGroups),
                ],
                trees,
                Stage.OfEstimate),
            new(
                [nameof(Calibration.UnseenFlips)],
                [.. SpinFamilies.NearlyFrozen.Take(4 * fewer).Select(InBranches)],
                Stage.OfEstimate),
        ];
    }

    /// <summary>
    /// A Markdown table for the families that no fit has seen, with a row for each of the given tables.
    /// </summary>
    public IEnumerable<string> Report(params (string Name, Calibration Table)[] tables)
    {
        yield return "| Left out | Table | Problems | Covered | Estimate / error | `reliable` | Of those, off by > 0.1 "
            + "| Error of the means |";
        yield return "|---|---|--:|--:|--:|--:|--:|--:|";
        foreach ((string family, Func<Calibration, Outcome>[] problems) in LeftOut())
        {
            foreach ((string name, Calibration table) in tables)
            {
                Outcome[] all = [.. problems.AsParallel().AsOrdered().Select(run => run(table))];
                Outcome[] reliable = Array.FindAll(all, outcome => outcome.Estimate <= 0.1);
                double covered = all.Average(outcome => outcome.Error <= outcome.Estimate ? 100 : 0);
                double ratio = all.Where(one => one.Error > 0).Select(one => one.Estimate / one.Error).Median();
                double means = all.Average(outcome => outcome.ErrorOfMeans);
                yield return Invariant($"| {family} | {name} | {all.Length} | {covered:0.0}% | {ratio:0.0} | ")
                    + Invariant($"{reliable.Length} | {reliable.Count(one => one.Error > 0.1)} | {means:0.00000} |");
            }
        }
    }

    /// <summary>The source of the table, with other values.</summary>
    public static string Rewrite(string source, Calibration table) => Stage.AllConstants.Aggregate(
        source,
        (text, constant) => Regex.Replace(
            text,
            $@"(?<=double {constant.Name} {{ get; init; }} = )[^;]+",
            Invariant($"{constant.GetValue(table)}").Replace("E-0", "e-", StringComparison.Ordinal)));

    private static Func<Calibration, Outcome> Corrected(LatentProblem problem) => problem.Corrected;

    private static Func<Calibration, Outcome> Sampled(LatentProblem problem) => problem.Sampled;

    /// <summary>One solve on a tree, which is also what each of auto's branches is.</summary>
    private static Func<Calibration, Outcome> OnTree(SpinProblem problem) =>
        table => problem.Solved(table, IsingStructure.Tree);

    private static Func<Calibration, Outcome> InBranches(SpinProblem problem) =>
        table => problem.Solved(table, IsingStructure.Auto, new IsingOptions().Effort);

    private IEnumerable<(string, Func<Calibration, Outcome>[])> LeftOut()
    {
        List<LatentProblem> sampled = [];
        foreach (Family<LatentProblem> family in LatentFamilies.LeftOut)
        {
            LatentProblem[] problems = family.Take(size);
            sampled.AddRange(problems.Take(2 * fewer));
            yield return (family.Name, Array.ConvertAll(problems, Corrected));
        }

        yield return ("all those, sampled", [.. sampled.Select(Sampled)]);
        foreach (Family<LatentProblem> family in LatentFamilies.LongLeftOut)
        {
            yield return (family.Name, Array.ConvertAll(family.Take(2 * fewer), Corrected));
        }

        List<SpinProblem> spins = [];
        foreach (Family<SpinProblem> family in SpinFamilies.LeftOut)
        {
            SpinProblem[] problems = family.Take(fewer);
            spins.AddRange(problems);
            yield return ($"{family.Name}, `auto`", Array.ConvertAll(problems, InBranches));
        }

        yield return ("all those, `tree`", [.. spins.Select(OnTree)]);
    }
}
