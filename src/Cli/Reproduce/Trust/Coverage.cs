using MathNet.Numerics.Distributions;
using Wick.Cli.Reproduce.Contract;
using Wick.Data;
using Wick.Numeric;
using Wick.Numeric.Dense;

namespace Wick.Cli.Reproduce.Trust;

/// <summary>
/// How often glm's default 95% interval of a slope holds the truth. bench/peers/coverage.R has the same studies.
/// </summary>
internal sealed class Coverage() : Experiment(
    "coverage", "How often the 95% intervals of small studies hold the truth.")
{
    /// <summary>y is made of the linear predictor. With groups, x is a treatment that half of them get.</summary>
    private static readonly Study[] Studies =
    [
        new("6 rows", 6, 0, 1, 2, (eta, random) => Normal.Sample(random, eta, 1), new()),
        new("6 clusters of 5", 30, 6, 0, 1, (eta, random) => Normal.Sample(random, eta, 1), new()),
        new("8 binary clusters of 15", 120, 8, -0.5, 1, (eta, random) =>
            Bernoulli.Sample(random, 1 / (1 + Math.Exp(-eta))),
            new() { Factor = "logistic" }),
        new("40 rare counts", 40, 0, -1.5, 0.7, (eta, random) => Poisson.Sample(random, Math.Exp(eta)),
            new() { Factor = "poisson" }),
        new("40 rows, 70% censored", 40, 0, -0.75, 1, (eta, random) => Math.Max(0, Normal.Sample(random, eta, 1)),
            new() { Factor = "censored", Parameters = new Dictionary<string, double> { ["lower"] = 0 } }),
        new("a strong ordinal, 100 rows", 100, 0, 0, 3, (eta, random) =>
            Math.Clamp(Math.Floor(Normal.Sample(random, eta, 1) / 2) + 2, 0, 3),
            new() { Factor = "ordinal" }),
    ];

    public override Findings Run(ExperimentSettings settings)
    {
        int count = settings.Models ?? 400, done = 0;
        var table = new TextTable("study", "tables", "hold the truth", "reliable");
        foreach (var (s, study) in Studies.Index())
        {
            var outcomes = new (bool Holds, bool IsReliable)[count];
            Workers.For(count, double.MaxValue, k =>
            {
                GlmFit fit = study.Draw(new Random(unchecked(settings.Seed + 1_000_003 * s + 7919 * k)))
                    .Fit(null, settings.Token);
                outcomes[k] = (
                    fit.Coefficients[1].Lower <= study.Slope && study.Slope <= fit.Coefficients[1].Upper,
                    fit.Result.Verdict == Verdict.Reliable);
                int step = Interlocked.Increment(ref done);
                settings.Progress.Report(new InferenceProgress(Name, step, (double)step / (count * Studies.Length)));
            });
            table.Row(
                study.Name, count, Cell.Number(outcomes.Average(own => own.Holds ? 1 : 0), "0.000"),
                Cell.Number(outcomes.Average(own => own.IsReliable ? 1 : 0), "0.000"));
        }

        return new Findings(new Report().Heading("The coverage of the slope's 95% interval").Add(table));
    }

    private sealed record Study(
        string Name, int Rows, int Groups, double Intercept, double Slope, Func<double, Random, double> Observe,
        ModelDescription Description)
    {
        public GlmModel Draw(Random random)
        {
            double[] effects = [.. Normal.Samples(random, 0, 1).Take(Groups)];
            double[] groups = [.. Enumerable.Range(0, Rows).Select(i => (double)(i % Math.Max(Groups, 1)))];
            double[] x = Array.ConvertAll(groups, group => Groups > 0 ? group % 2 : Normal.Sample(random, 0, 1));
            double[] y = [.. x.Select((own, i) =>
                Observe(Intercept + Slope * own + effects.ElementAtOrDefault((int)groups[i]), random))];
            return new GlmModel(
                new Table(Column.FromNumbers("x", x), Column.FromNumbers("g", groups), Column.FromNumbers("y", y)),
                Description with { Formula = Groups > 0 ? "y ~ x + (1 | g)" : "y ~ x" });
        }
    }
}
