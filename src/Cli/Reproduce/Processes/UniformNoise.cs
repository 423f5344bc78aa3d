using Wick.Cli.Plots;
using Wick.Cli.Reproduce.Contract;
using Wick.Compilation;
using Wick.Numeric;

namespace Wick.Cli.Reproduce.Processes;

/// <summary>
/// The paper's quantized regression, under a prior that does not suit the data and under a learned one. The paper does
/// not give its data, so these are a rounded curve.
/// </summary>
internal sealed class UniformNoise()
    : Experiment("gp-uniform", "Predictions under uniform noise, with a poor prior and a learned one")
{
    private const double HalfWidth = 0.5;

    public override Findings Run(ExperimentSettings settings)
    {
        var random = new Random(settings.Seed);
        double[] s = [.. Grid.Even(0, 10, 20).Select(at => at + 0.3 * random.NextDouble())];
        double[] y = [.. s.Select(at => Math.Round(1.4 * Math.Sin(0.9 * at) + 0.15 * at))];
        double[] grid = Grid.Even(-0.5, 10.8, 200);
        Factor[] factors = [.. y.Select(value => new UniformFactor(value, HalfWidth))];
        FactorType normal = FactorType.Load("gaussian");
        Factor[] gaussianNoise =
            [.. y.Select(value => normal.Create(("y", value), ("scale", HalfWidth / Math.Sqrt(3))))];
        var table = new TextTable(
            "prior", "lengthscale", "amplitude", "log Z (EP)", "log R", "largest mean shift / σ",
            "largest variance shift / σ²");
        var shifts = new List<Plot>();
        Plot Draw(string prior, Kernel kernel)
        {
            GaussianProcessFit fit = new GaussianProcess(Grid.Column(s), factors, kernel).Fit(null, settings.Token);
            IReadOnlyList<Prediction> curve = fit.Predict(Grid.Column(grid), settings.Token);
            IReadOnlyList<Prediction> gaussian =
                new GaussianProcess(Grid.Column(s), gaussianNoise, fit.Kernel)
                .Fit(null, settings.Token).Predict(Grid.Column(grid), settings.Token);
            double?[] row =
            [
                .. fit.Kernel.Hyperparameters.Select(h => h.Value), fit.Result.LogZEP, fit.Result.LogR,
                curve.Max(p => Math.Abs(p.MeanShift ?? 0) / Math.Sqrt(p.VarianceEP)),
                curve.Max(p => Math.Abs(p.VarianceShift ?? 0) / p.VarianceEP),
            ];
            table.Row([prior, .. row.Select(value => Cell.Number(value, "0.000"))]);
            shifts.Add(new Plot("Its corrections", "s", "best estimate less EP's")
                .Line("mean, in σ", grid, curve.Select(p => (p.Mean - p.MeanEP) / Math.Sqrt(p.VarianceEP)), Ink.Blue)
                .Line("variance, in σ²", grid, curve.Select(p => p.Variance / p.VarianceEP - 1), Ink.Purple));
            return new Plot($"The prior is {prior}", "s", "x(s), with two standard deviations")
                .Strokes(
                    "allowed", s, y.Select(value => value - HalfWidth), y.Select(value => value + HalfWidth), Ink.Grey)
                .Band(null, grid, curve.Select(p => p.Mean - 2 * Math.Sqrt(p.Variance)),
                    curve.Select(p => p.Mean + 2 * Math.Sqrt(p.Variance)), Ink.Blue)
                .Line("Gaussian noise", grid, gaussian.Select(p => p.Mean), Ink.Green)
                .Line("EP", grid, curve.Select(p => p.MeanEP), Ink.Orange)
                .Line("corrected", grid, curve.Select(p => p.Mean), Ink.Blue, dashed: true)
                .RangeY(-2.5, 4);
        }

        Plot[] panels =
            [Draw("too smooth", Kernel.SquaredExponential(6, 10)), Draw("learned", Kernel.SquaredExponential())];
        return new Findings(
            new Report().Heading("Regression on 20 values rounded to whole numbers").Add(table),
            [.. panels, .. shifts]);
    }
}
