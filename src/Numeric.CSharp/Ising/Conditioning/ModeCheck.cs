using Wick.Numeric.Ising.Annealing;
using Wick.Numeric.Ising.Estimates;
using Wick.Numeric.Ising.Trees;

namespace Wick.Numeric.Ising.Conditioning;

/// <summary>
/// Holds an answer against an annealed population. EP's own terms describe the mode that it settled in, and cannot show
/// that there is another. Only differences well beyond the population's noise count.
/// </summary>
internal static class ModeCheck
{
    private const string MissedMass =
        "Annealing found states that EP weighs wrongly, such as another mode. The error estimate includes them.";

    /// <summary>A difference counts from this many standard errors.</summary>
    public const double Significant = 3.5;

    /// <summary>A missed share p of the mass moves log Z by −log(1 − p), which is below 2p until p is 0.8.</summary>
    private const double ErrorPerMissedShare = 2;

    /// <summary>The standard errors by which a gap to the annealed log Z may fall short of the true error.</summary>
    public const double GapMargin = 2;

    /// <summary>An error of 0.1 is seven such standard errors, and so is significant with room to spare.</summary>
    private const double ConfirmingError = 0.014;

    /// <summary>The operations that confirming may take: about two seconds.</summary>
    private const double MostConfirmingWork = 2e10;

    /// <summary>Resampling leaves copies, so a population counts as about half as many independent states.</summary>
    private const double IndependentStates = Population.Size / 2.0;

    /// <summary>
    /// With log N added for the N spins that are tested, noise passes this log likelihood ratio once in 200.
    /// </summary>
    private const double SignificantLogRatio = 4;

    /// <summary>The answer with the disagreement added to its error, and shared among the spins that show it.</summary>
    /// <param name="estimate">A converged answer.</param>
    /// <param name="tree">Its tree distribution, unless it is factorized.</param>
    /// <param name="population">States of the same system.</param>
    /// <param name="fitted">The fitted constants.</param>
    public static Estimate Apply(Estimate estimate, TreeDistribution? tree, Population population, Calibration fitted)
    {
        double[] flips =
            tree is null ? new double[estimate.Mean.Length] : RareFlips.Overlooked(tree, population, fitted);
        double own = estimate.Error + ErrorPerMissedShare * flips.Sum() + fitted.UnseenFlips;
        double[] excess =
            [.. estimate.Mean.Select((mean, spin) => Disagreement(mean, population.Mean[spin], population, fitted))];
        double worst = excess.DefaultIfEmpty().Max(), gap = Math.Abs(estimate.LogZ - population.LogZ);
        double scale = worst > 0 ? ErrorPerMissedShare * worst / excess.Sum(value => value * value) : 0;
        double rounding = Rounding(estimate);
        double total =
            gap > Significant * population.StandardError + rounding ? gap + GapMargin * population.StandardError : 0;
        double error = Math.Max(Math.Max(own + ErrorPerMissedShare * worst, total), population.ErrorFromLostModes);

        // The shifts refine EP's own mode, which can lead away from the mean over all modes.
        double Distance(double[] mean) => mean.Zip(population.Mean, (a, b) => Math.Abs(a - b)).Sum();
        bool misleading = worst + total > 0 && Distance(estimate.Mean) > Distance(estimate.MeanEP);
        return estimate with
        {
            Mean = misleading ? estimate.MeanEP : estimate.Mean,
            Error = error,
            ErrorBySpin = [.. estimate.ErrorBySpin.Select(
                (part, spin) => part + ErrorPerMissedShare * flips[spin] + scale * excess[spin] * excess[spin])],
            Notes = Math.Max(worst, total) > 0.01 ? [.. estimate.Notes, MissedMass] : estimate.Notes,
        };
    }

    /// <summary>
    /// A diverging series can suggest any error at all. A healthy population shows how large it can really be.
    /// </summary>
    public static Estimate Capped(Estimate estimate, Population population)
    {
        double most = 2 * (Math.Abs(estimate.LogZ - population.LogZ) + Significant * population.StandardError);
        return population.ErrorFromLostModes > 0
            ? estimate
            : estimate with { Error = Math.Min(estimate.Error, 1 + most) };
    }

    /// <summary>
    /// Holds an estimate that is too small for a population to test against slow annealing, where that is quick. An
    /// error that would make <c>reliable</c> untrue is then many standard errors.
    /// </summary>
    public static Estimate Confirmed(
        Estimate estimate,
        Population population,
        int seed,
        IProgress<InferenceProgress>? progress,
        CancellationToken cancellationToken)
    {
        double slowness = Math.Ceiling(Math.Pow(population.StandardError / ConfirmingError, 2) / Annealed.Runs);
        double affordable = Math.Floor(MostConfirmingWork / (Annealed.Runs * population.Work));
        if (estimate.Error > (Significant + GapMargin) * population.StandardError || affordable < 1)
        {
            return estimate;
        }

        RandomEstimate annealed =
            Annealed.Of(population, (int)Math.Clamp(slowness, 1, affordable), seed, progress, cancellationToken);
        double gap = Math.Abs(estimate.LogZ - annealed.LogZ);
        bool differs = gap > Significant * annealed.StandardError + Rounding(estimate);
        return differs && gap + annealed.Error > estimate.Error
            ? estimate with { Error = gap + annealed.Error, Notes = [.. estimate.Notes.Append(MissedMass).Distinct()] }
            : estimate;
    }

    private static double Rounding(Estimate estimate) => 1e-9 * (1 + Math.Abs(estimate.LogZ));

    /// <summary>The difference in a spin's probability, or 0 if noise can explain it.</summary>
    private static double Disagreement(double mean, double sampledMean, Population population, Calibration fitted)
    {
        const double Least = 1e-12;
        double side = mean > 0 ? -1 : 1;
        double expected = Math.Max((1 + side * mean) / 2, Least);
        double found = Math.Clamp((1 + side * sampledMean) / 2, Least, 1 - Least);
        double states = 1 / (1 / IndependentStates + population.StandardError * population.StandardError);

        // A likelihood ratio for states that were drawn, and their own scatter for the mirror images, which are all
        // weighed.
        double divergence = found * Math.Log(found / expected) + (1 - found) * Math.Log((1 - found) / (1 - expected));
        double noise = Math.Sqrt(Math.Max(0, population.MeanSquare - sampledMean * sampledMean) / states) / 2;
        bool significant = states * divergence > SignificantLogRatio + Math.Log(population.Mean.Length)
            || (found > fitted.ExplainedOdds * expected && found - expected > Significant * noise);
        return significant ? Math.Abs(found - expected) : 0;
    }
}
