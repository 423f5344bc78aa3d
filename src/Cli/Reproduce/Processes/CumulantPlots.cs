using Wick.Cli.Plots;
using Wick.Cli.Reproduce.Contract;
using Wick.Numeric;

namespace Wick.Cli.Reproduce.Processes;

/// <summary>The paper's plots of the moments of a truncated Gaussian and the cumulants of a step.</summary>
internal sealed class CumulantPlots()
    : Experiment("cumulants", "Moments of a truncated Gaussian, and cumulants of a step")
{
    public override Findings Run(ExperimentSettings settings)
    {
        double[] variances = [.. Grid.Even(-2, 3, 60).Select(power => Math.Pow(10, power))];
        double[][] moments =
            [.. variances.Select(variance => RawMoments(Cumulants(new IntervalFactor(-1, 1), 0.5, variance)))];
        var truncated = new Plot("N(0.5, σ²) cut to (−1, 1)", "σ²", "moment", logX: true);
        var table = new TextTable("moment", "σ² = 0.01", "σ² = 1000", "uniform");
        Ink[] inks = [Ink.Blue, Ink.Orange, Ink.Green, Ink.Purple];
        for (int order = 1; order <= inks.Length; order++)
        {
            truncated.Line($"order {order}", variances, moments.Select(m => m[order - 1]), inks[order - 1]);
            table.Row(order, moments[0][order - 1], moments[^1][order - 1], order % 2 == 0 ? 1.0 / (order + 1) : 0);
        }

        double[] means = Grid.Even(-3, 3, 61), deviations = Grid.Even(0.1, 3, 59);
        Plot Step(int order)
        {
            double[,] values = Grid.Of(means.Length, deviations.Length, (i, j) =>
                Cumulants(new ProbitFactor(1, scale: 0), means[i], deviations[j] * deviations[j])[order - 1]);
            double largest = values.Cast<double>().Max(Math.Abs);
            return new Plot($"Cumulant {order} of N(μ, σ²) cut to x > 0", "μ", "σ")
                .HeatMap($"c{order}", means, deviations, values, (-largest, largest));
        }

        var report =
            new Report().Heading("The moments of N(0.5, σ²) cut to (−1, 1) approach a uniform distribution's")
                .Add(table);
        return new Findings(report, truncated, Step(3), Step(4));
    }

    private static double[] Cumulants(Factor factor, double mean, double variance)
    {
        var cumulants = new double[4];
        factor.Tilt(mean, variance, cumulants);
        return cumulants;
    }

    /// <summary>mₙ = Σₖ C(n − 1, k − 1) cₖ mₙ₋ₖ.</summary>
    private static double[] RawMoments(double[] cumulants)
    {
        List<double> moments = [1];
        for (int n = 1; n <= cumulants.Length; n++)
        {
            moments.Add(Enumerable.Range(1, n)
                .Sum(
                    k => MathNet.Numerics.SpecialFunctions.Binomial(n - 1, k - 1) * cumulants[k - 1] * moments[n - k]));
        }

        return [.. moments.Skip(1)];
    }
}
