using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Wick.Cli.Reproduce.Contract;
using Wick.Cli.Reproduce.Processes;
using Wick.Numeric;

namespace Wick.Cli.Reproduce.Trust;

/// <summary>
/// Measures the sampler's error, and the honesty of its standard error, on boxes whose probability is known.
/// </summary>
internal sealed class SamplerAccuracy()
    : Experiment("sampler", "The sampler's error on boxes, beside that of minimax tilting")
{
    public override Findings Run(ExperimentSettings settings)
    {
        int runs = settings.Models ?? 200, draws = Math.Max(settings.Samples ?? 10_000, 1), done = 0;
        MarkovBox markov = MarkovBox.OfPaper(100, 1);

        // The last figure is the error of Botev's minimax tilting with 10,000 draws, as a root mean square over five
        // seeds.
        (string Name, (GaussianBox Box, double LogP) Problem, double Tilting)[] cases =
        [
            ("correlation 0.5, N = 10, above 0", Equicorrelated(10, 0), 2e-3),
            ("correlation 0.5, N = 100, above 0", Equicorrelated(100, 0), 8e-3),
            ("correlation 0.5, N = 100, above 2", Equicorrelated(100, 2), 8e-3),
            ("Markov, N = 100, within ±1", (markov.ToBox(), markov.Exact().LogZ), 2e-3),
        ];
        var table = new TextTable("box", "log P", "RMS error", "minimax tilting", "within 2 standard errors");
        foreach (var (name, (box, logP), tilting) in cases)
        {
            SampledEstimate[] estimates = [.. Enumerable.Range(0, runs).Select(run =>
            {
                settings.Progress.Report(Name, done, (double)done++ / (runs * cases.Length));
                return box.Solve(
                    new() { Samples = draws, Seed = unchecked(settings.Seed * runs + run) }, settings.Token).Sampled!;
            })];
            table.Row(
                name,
                Cell.Number(logP, "0.0000"),
                Cell.Number(Math.Sqrt(estimates.Average(e => Math.Pow(e.LogZ - logP, 2))), "0.0000"),
                Cell.Number(tilting, "0.000"),
                Cell.Number(estimates.Average(e => Math.Abs(e.LogZ - logP) <= 2 * e.StandardError ? 1 : 0), "0.0%"));
        }

        return new Findings(new Report().Heading($"Error in log P with {draws} draws, over {runs} seeds").Add(table));
    }

    /// <summary>With correlation ½, x = (z + noise) / √2, and P = ∫ φ(z) Φ(z − √2 limit)ᴺ dz.</summary>
    private static (GaussianBox, double) Equicorrelated(int size, double limit) => (
        new GaussianBox(Grid.Of(size, size, (i, j) => i == j ? 1 : 0.5), Enumerable.Repeat(limit, size),
            Enumerable.Repeat(double.PositiveInfinity, size)),
        Math.Log(Integrate.GaussLegendre(
            z => Normal.PDF(0, 1, z) * Math.Pow(Normal.CDF(0, 1, z - Math.Sqrt(2) * limit), size), -10, 14, 256)));
}
