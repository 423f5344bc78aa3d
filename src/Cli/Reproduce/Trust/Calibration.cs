using MathNet.Numerics.Statistics;
using Wick.Cli.Reproduce.Contract;
using Wick.Cli.Reproduce.Processes;
using Wick.Numeric;

namespace Wick.Cli.Reproduce.Trust;

/// <summary>
/// Measures how well the error estimate covers the true error, and what the damped shifts do for the moments.
/// </summary>
internal sealed class Calibration()
    : Experiment("trust", "Error estimates and moments against the truth, for boxes and classifiers")
{
    public override Findings Run(ExperimentSettings settings)
    {
        int models = settings.Models ?? 200, done = 0;
        var sampling =
            new InferenceOptions { Samples = Math.Max(settings.Samples ?? 100_000, 1), Seed = settings.Seed };
        var errors =
            new TextTable(
                "family", "EP's error", "corrected", "covered", "estimate / error", "reliable",
                "of those, off by > 0.1");
        var moments = new TextTable("family", "mean (EP)", "mean", "variance (EP)", "variance");
        foreach (var (name, draw) in Families.All)
        {
            var random = new Random(settings.Seed);
            (InferenceResult Result, Truth Truth)[] cases = [.. Enumerable.Range(0, models).Select(_ =>
            {
                settings.Progress.Report(name, done, (double)done++ / (models * Families.All.Length));
                Families.Problem problem = draw(random);
                return (problem.Solve(new(), settings.Token),
                    problem.Exact ?? AsTruth(problem.Solve(sampling, settings.Token).Sampled!));
            })];

            static double Error((InferenceResult Result, Truth Truth) c) => Math.Abs(c.Result.LogZ - c.Truth.LogZ);
            var reliable = cases.Where(c => c.Result.Verdict == Verdict.Reliable).ToArray();
            errors.Row(
                name,
                Cell.Number(cases.Average(c => Math.Abs(c.Result.LogZEP - c.Truth.LogZ)), "0.0000"),
                Cell.Number(cases.Average(Error), "0.0000"),
                Cell.Number(
                    cases.Average(c => Error(c) <= c.Result.ErrorEstimate + 2 * c.Truth.StandardError + 1e-12 ? 1 : 0),
                    "0.0%"),
                Cell.Number(cases.Where(c => Error(c) > 2 * c.Truth.StandardError)
                    .Select(c => c.Result.ErrorEstimate!.Value / Error(c)).Median(), "0.0"),
                reliable.Length,
                reliable.Count(c => Error(c) > 0.1));

            Cell Gap(
                Func<InferenceResult, IEnumerable<double>> estimate, Func<Truth, IEnumerable<double>> truth,
                double power) =>
                Cell.Number(
                    cases.Average(c => estimate(c.Result).Zip(truth(c.Truth), c.Truth.Variance).Average(
                        x => Math.Abs(x.First - x.Second) / Math.Pow(x.Third, power))),
                    "0.0000");
            moments.Row(
                name, Gap(r => r.MeanEP, t => t.Mean, 0.5), Gap(r => r.Mean, t => t.Mean, 0.5),
                Gap(r => r.VarianceEP, t => t.Variance, 1), Gap(r => r.Variance, t => t.Variance, 1));
        }

        return new Findings(new Report()
            .Heading($"Mean absolute error of log Z, and its estimate, on {models} problems a family").Add(errors)
            .Paragraph(
                "A sampled truth is allowed two standard errors, and the median ratio leaves out errors within them.")
            .Heading("Mean absolute error of the moments, in true standard deviations and variances").Add(moments));
    }

    private static Truth AsTruth(SampledEstimate sampled) =>
        new(sampled.LogZ, sampled.Mean, sampled.Variance, sampled.StandardError);
}
