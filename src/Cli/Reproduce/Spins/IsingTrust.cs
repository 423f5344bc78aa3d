using MathNet.Numerics.Statistics;
using Wick.Cli.Reproduce.Contract;
using Wick.Numeric;

namespace Wick.Cli.Reproduce.Spins;

/// <summary>Measures auto against the paper's best, and each structure's error estimate against the truth.</summary>
internal sealed class IsingTrust()
    : Experiment("ising-trust", "Auto, the error estimates and the sampler in the Ising settings")
{
    public override Findings Run(ExperimentSettings settings)
    {
        IsingStructure[] structures = Enum.GetValues<IsingStructure>();
        int draws = Math.Max(settings.Samples ?? 10_000, 1);
        Trial[][] trials = Setting.Measure(PaperFigures.Settings, settings, instance =>
        {
            var options = new InferenceOptions { Seed = instance.Seed };
            IsingResult Solve(IsingStructure structure) =>
                instance.Model.Solve(new() { Structure = structure }, options, settings.Token);
            return new Trial(
                instance.Model.SolveExactly(settings.Token),
                structures.ToDictionary(structure => structure, Solve),
                instance.Model.Solve(null, options with { Samples = draws }, settings.Token).Sampled!);
        });

        var auto = new TextTable(
            "setting", "log Z", "paper", "log Z / paper", "marginals", "paper", "marginals / paper",
            "covered", "estimate / error");
        foreach ((PaperFigures paper, Trial[] family) in PaperFigures.All.Zip(trials))
        {
            double marginals = family.Average(
                trial => Instance.MarginalError(trial.Results[IsingStructure.Auto].Mean, trial.Exact));
            auto.Row([
                paper.Setting.Name,
                .. Beside(family.Average(trial => trial.Error(IsingStructure.Auto)), paper.LogZ.Min()),
                .. Beside(marginals, Math.Min(paper.Marginals.Min(), paper.LogDeterminant)),
                .. Honesty(family, IsingStructure.Auto)]);
        }

        Trial[] all = [.. trials.SelectMany(family => family)];
        return new Findings(new Report()
            .Heading($"Mean errors of auto and of the paper's best method, over {trials[0].Length} models a setting")
            .Add(auto)
            .Heading("The error estimate and the errors of the moments, over all settings")
            .Add(ByStructure(all, structures))
            .Heading($"The sampler, with {draws} draws").Add(Sampler(all)));
    }

    private static TextTable ByStructure(Trial[] trials, IsingStructure[] structures)
    {
        var table = new TextTable(
            "structure", "covered", "estimate / error", "reliable", "off by > 0.1",
            "mean (EP)", "mean", "variance (EP)", "variance");
        foreach (IsingStructure structure in structures)
        {
            Trial[] reliable = Array.FindAll(trials, trial => trial.Results[structure].Verdict == Verdict.Reliable);
            Cell Gap(Func<IsingResult, IEnumerable<double>> moment, Func<double, double> ofMean) => Cell.Number(
                trials.Average(
                    trial => moment(trial.Results[structure]).Zip(trial.Exact.Mean, (a, m) => Math.Abs(a - ofMean(m)))
                        .Average()),
                "0.00000");
            table.Row([
                structure.ToString().ToLowerInvariant(),
                .. Honesty(trials, structure),
                reliable.Length,
                reliable.Count(trial => trial.Error(structure) > 0.1),
                Gap(result => result.MeanEP, mean => mean),
                Gap(result => result.Mean, mean => mean),
                Gap(result => result.VarianceEP, mean => 1 - mean * mean),
                Gap(result => result.Variance, mean => 1 - mean * mean)]);
        }

        return table;
    }

    private static TextTable Sampler(Trial[] trials)
    {
        static double Error(Trial trial) => Math.Abs(trial.Sampled.LogZ - trial.Exact.LogZ);
        return new TextTable("root-mean-square error of log Z", "within two standard errors").Row(
            Cell.Number(trials.Select(Error).RootMeanSquare(), "0.0000"),
            Cell.Number(trials.Average(trial => Error(trial) <= 2 * trial.Sampled.StandardError ? 1 : 0), "0.0%"));
    }

    private static Cell[] Beside(double ours, double paper) =>
        [Cell.Number(ours, "0.0e+0"), Cell.Number(paper, "0.0000").In(Tone.Faint), Cell.Number(ours / paper, "0.000")];

    /// <summary>
    /// The share of the true errors that the estimate covers, and the median of the estimate over the error.
    /// </summary>
    private static Cell[] Honesty(Trial[] trials, IsingStructure structure)
    {
        double[] ratios =
            [.. trials.Select(trial => trial.Results[structure].ErrorEstimate!.Value / trial.Error(structure))];
        return [Cell.Number(ratios.Average(ratio => ratio >= 1 ? 1 : 0), "0.0%"), Cell.Number(ratios.Median(), "0.0")];
    }

    private sealed record Trial(
        ExactSolution Exact, Dictionary<IsingStructure, IsingResult> Results, SampledEstimate Sampled)
    {
        public double Error(IsingStructure structure) => Math.Abs(Results[structure].LogZ - Exact.LogZ);
    }
}
