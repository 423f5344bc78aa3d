using MathNet.Numerics.Distributions;
using MathNet.Numerics.Integration;
using MathNet.Numerics.LinearAlgebra;
using Wick.Numeric;

namespace Wick.Cli.Reproduce.Processes;

/// <summary>
/// A stationary Markov chain of unit variance, with this correlation between neighbours, held between two limits.
/// </summary>
internal sealed record MarkovBox(int Size, double Correlation, double Lower, double Upper)
{
    /// <summary>A standard normal variable has no mass to speak of beyond this.</summary>
    private const double Reach = 8;

    /// <summary>The paper's case: the kernel exp(−|s − s′| / 2) at even points of [0, 1], within ±a.</summary>
    public static MarkovBox OfPaper(int size, double a) => new(size, Math.Exp(-0.5 / (size - 1)), -a, a);

    public GaussianBox ToBox() => new(
        Grid.Of(Size, Size, (i, j) => Math.Pow(Correlation, Math.Abs(i - j))),
        Enumerable.Repeat(Lower, Size), Enumerable.Repeat(Upper, Size));

    /// <summary>The transfer operator on Gauss nodes that resolve one step of the chain.</summary>
    public Truth Exact()
    {
        double step = Math.Sqrt(1 - Correlation * Correlation);
        double from = Math.Max(Lower, -Reach), to = Math.Min(Upper, Reach);
        var rule = new GaussLegendreRule(from, to, 24 + (int)(2.5 * (to - from) / step));
        Vector<double> x = Vector<double>.Build.Dense(rule.Abscissas);
        Vector<double> prior = x.MapIndexed((k, at) => rule.Weights[k] * Normal.PDF(0, 1, at));
        var transfer = Matrix<double>.Build.Dense(
            x.Count, x.Count, (i, j) => rule.Weights[j] * Normal.PDF(Correlation * x[i], step, x[j]));

        // survival[n] is, up to a scale, the chance of n more steps inside. The chain is reversible, so it serves both
        // ways.
        List<Vector<double>> survival = [Vector<double>.Build.Dense(x.Count, 1)];
        double logScale = 0;
        while (survival.Count < Size)
        {
            Vector<double> next = transfer * survival[^1];
            logScale += Math.Log(next.Maximum());
            survival.Add(next / next.Maximum());
        }

        Vector<double>[] marginals =
            [.. survival.Select(
                (before, n) => prior.PointwiseMultiply(before).PointwiseMultiply(survival[Size - 1 - n]).Normalize(1))];
        double[] mean = [.. marginals.Select(p => p * x)];
        return new Truth(logScale + Math.Log(prior * survival[^1]), mean,
            [.. marginals.Select((p, n) => p * (x - mean[n]).PointwisePower(2))]);
    }
}
