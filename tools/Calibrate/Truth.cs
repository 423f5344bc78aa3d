using MathNet.Numerics.Distributions;
using MathNet.Numerics.Integration;
using MathNet.Numerics.LinearAlgebra;
using Wick.Numeric;

namespace Wick.Calibrate;

/// <summary>log Z and the means, by a method that owes nothing to the series.</summary>
/// <param name="LogZ">log Z.</param>
/// <param name="Mean">The means.</param>
/// <param name="Slack">How far log Z itself may be off.</param>
internal sealed record Truth(double LogZ, IReadOnlyList<double> Mean, double Slack)
{
    /// <summary>The rules below have no mass beyond this many deviations, and are then good to this.</summary>
    private const double Reach = 8;
    private const double SlackOfQuadrature = 1e-7;

    private const int Draws = 50_000;

    /// <summary>The variances of a chain.</summary>
    public IReadOnlyList<double> Variance { get; private init; } = [];

    /// <summary>
    /// A stationary Markov chain, by the transfer operator. Its factors are smooth on their supports.
    /// </summary>
    public static Truth OfChain(double correlation, double deviation, Factor[] factors)
    {
        double step = deviation * Math.Sqrt(1 - correlation * correlation);
        double from = Math.Max(factors[0].Lower, -Reach * deviation);
        double to = Math.Min(factors[0].Upper, Reach * deviation);
        var rule = new GaussLegendreRule(from, to, 24 + (int)(2.5 * (to - from) / Math.Min(step, 0.5)));
        var x = Vector<double>.Build.Dense(rule.Abscissas);
        var transfer = Matrix<double>.Build.Dense(
            x.Count, x.Count, (i, j) => Normal.PDF(correlation * x[i], step, x[j]));
        Vector<double>[] weights = Array.ConvertAll(
            factors, factor => x.MapIndexed((k, at) => rule.Weights[k] * Math.Exp(factor.LogDensity(at)!.Value)));

        var forward = new Vector<double>[factors.Length];
        double logZ = 0;
        for (int n = 0; n < factors.Length; n++)
        {
            Vector<double> before = n == 0 ? x.Map(at => Normal.PDF(0, deviation, at)) : forward[n - 1] * transfer;
            forward[n] = before.PointwiseMultiply(weights[n]);
            logZ += Math.Log(forward[n].Sum());
            forward[n] = forward[n].Normalize(1);
        }

        double[] mean = new double[factors.Length], variance = new double[factors.Length];
        var backward = Vector<double>.Build.Dense(x.Count, 1);
        for (int n = factors.Length - 1; n >= 0; n--)
        {
            Vector<double> marginal = forward[n].PointwiseMultiply(backward).Normalize(1);
            mean[n] = marginal * x;
            variance[n] = marginal * (x - mean[n]).PointwisePower(2);
            backward = (transfer * backward.PointwiseMultiply(weights[n])).Normalize(1);
        }

        return new Truth(logZ, mean, SlackOfQuadrature) { Variance = variance };
    }

    /// <summary>x = loading × z + noise. Given z the variables are independent, which leaves one integral.</summary>
    public static Truth OfCommonFactor(double[] loadings, double[] noiseVariances, Factor[] factors)
    {
        const double Spacing = 0.04;
        double[] moments = new double[2];
        return Average(Line(Spacing).Select(z =>
        {
            double log = Normal.PDFLn(0, 1, z) + Math.Log(Spacing);
            double[] mean = new double[factors.Length];
            for (int i = 0; i < mean.Length; i++)
            {
                log += factors[i].Tilt(loadings[i] * z, noiseVariances[i], moments);
                mean[i] = moments[0];
            }

            return (log, mean);
        }));
    }

    /// <summary>x = A w for two standard normal weights, by the trapezoid rule in the plane.</summary>
    public static Truth OfPlane(double[][] rows, Factor[] factors)
    {
        const double Spacing = 0.1;
        return Average(
            from u in Line(Spacing)
            from v in Line(Spacing)
            where u * u + v * v < Reach * Reach
            let x = Array.ConvertAll(rows, row => row[0] * u + row[1] * v)
            let prior = Normal.PDFLn(0, 1, u) + Normal.PDFLn(0, 1, v) + 2 * Math.Log(Spacing)
            select (prior + factors.Select((factor, i) => factor.LogDensity(x[i])!.Value).Sum(), x));
    }

    /// <summary>
    /// The share of all orders of some values that keep these pairs, by a sum over the sets that may come first. The
    /// means are the gaps between the expected order statistics, which Blom's formula gives to about 0.01.
    /// </summary>
    public static Truth OfOrder(int count, (int Below, int Above)[] pairs)
    {
        int[] needs = new int[count];
        Array.ForEach(pairs, pair => needs[pair.Above] |= 1 << pair.Below);
        IEnumerable<int> Next(int set) =>
            Enumerable.Range(0, count).Where(k => (set >> k & 1) == 0 && (needs[k] & ~set) == 0);
        double[] before = new double[1 << count], after = new double[1 << count], values = new double[count];
        (before[0], after[^1]) = (1, 1);
        for (int set = 0; set < before.Length; set++)
        {
            foreach (int k in before[set] > 0 ? Next(set) : [])
            {
                before[set | 1 << k] += before[set];
            }
        }

        for (int set = before.Length - 2; set >= 0; set--)
        {
            foreach (int k in before[set] > 0 ? Next(set) : [])
            {
                after[set] += after[set | 1 << k];
                values[k] += before[set] * after[set | 1 << k] / before[^1]
                    * Normal.InvCDF(0, 1, (int.PopCount(set) + 0.625) / (count + 0.25));
            }
        }

        double logZ = Math.Log(before[^1]) - MathNet.Numerics.SpecialFunctions.FactorialLn(count);
        return new Truth(logZ, [.. pairs.Select(pair => values[pair.Above] - values[pair.Below])], SlackOfQuadrature);
    }

    /// <summary>
    /// By the sampler, whose Z has no bias whatever the constants are. It is allowed two standard errors.
    /// </summary>
    public static Truth Sampled(LatentGaussianModel model, int seed)
    {
        SampledEstimate sampled = model.Solve(new() { Samples = Draws, Seed = seed }).Sampled!;
        return new Truth(sampled.LogZ, sampled.Mean, 2 * sampled.StandardError);
    }

    /// <summary>The part of an error in log Z that the truth's own cannot explain.</summary>
    public double ErrorOf(double logZ) => Math.Max(0, Math.Abs(logZ - LogZ) - Slack);

    private static IEnumerable<double> Line(double spacing) =>
        Enumerable.Range(0, (int)(2 * Reach / spacing) + 1).Select(k => k * spacing - Reach);

    private static Truth Average(IEnumerable<(double Log, double[] Values)> nodes)
    {
        (double Log, double[] Values)[] all = [.. nodes];
        double largest = all.Max(node => node.Log);
        var sum = Vector<double>.Build.Dense(all[0].Values.Length);
        double total = 0;
        foreach ((double log, double[] values) in all.Where(node => node.Log > largest - 40))
        {
            total += Math.Exp(log - largest);
            sum += Math.Exp(log - largest) * Vector<double>.Build.Dense(values);
        }

        return new Truth(largest + Math.Log(total), [.. sum / total], SlackOfQuadrature);
    }
}
