namespace Wick.Numeric.Special;

/// <summary>The integral over a range, and the log of its error.</summary>
internal sealed record Panel(double From, double To, Mass Mass, double LogError);

/// <summary>
/// A rule with nodes on a panel's ends, so that no cliff can hide between two panels. Every other node makes a coarser
/// rule, whose difference from it bounds the error.
/// </summary>
internal sealed class ClenshawCurtis(int intervals)
{
    private readonly double[] nodes = NodesOf(intervals);
    private readonly double[] fineWeights = WeightsOf(intervals);
    private readonly double[] coarseWeights = WeightsOf(intervals / 2);

    private static ClenshawCurtis Fine { get; } = new(32);

    private static ClenshawCurtis Coarse { get; } = new(16);

    /// <summary>
    /// 33 nodes for ten digits and more. Otherwise 17, which waste less on each of many small panels.
    /// </summary>
    public static ClenshawCurtis For(double tolerance) => tolerance < 1e-9 ? Fine : Coarse;

    public Panel Integrate(Func<double, Mass> integrand, double from, double to)
    {
        double half = (to - from) / 2, difference = 0;

        // A cliff may stand exactly on an end, so the ends are taken from just inside.
        double inset = Math.Min(1e-13 * half + 4e-16 * Math.Max(Math.Abs(from), Math.Abs(to)), half / intervals);
        Mass panel = Mass.None;
        Span<double> logs = stackalloc double[intervals + 1];
        for (int k = 0; k <= intervals && half > 0; k++)
        {
            Mass value = integrand(Math.Clamp(from + half * (1 + nodes[k]), from + inset, to - inset));
            panel.Add(value, Math.Log(half * fineWeights[k]));
            logs[k] = value.Log;
        }

        for (int k = 0; k <= intervals && double.IsFinite(panel.Log); k++)
        {
            difference += (fineWeights[k] - (k % 2 == 0 ? coarseWeights[k / 2] : 0)) * Math.Exp(logs[k] - panel.Log);
        }

        return new Panel(from, to, panel, panel.Log + Math.Log(Math.Abs(half * difference)));
    }

    private static double[] NodesOf(int intervals)
    {
        var nodes = new double[intervals + 1];
        for (int k = 0; k <= intervals; k++)
        {
            nodes[k] = -Math.Cos(Math.PI * k / intervals);
        }

        return nodes;
    }

    /// <summary>
    /// wₖ = (2/n) (1 − Σⱼ 2 cos(2πjk/n) / (4j² − 1)), where the last term and the end weights count half.
    /// </summary>
    private static double[] WeightsOf(int intervals)
    {
        var weights = new double[intervals + 1];
        for (int k = 0; k <= intervals; k++)
        {
            double sum = 1;
            for (int j = 1; j <= intervals / 2; j++)
            {
                sum -= (2 * j == intervals ? 1 : 2) * Math.Cos(Math.Tau * j * k / intervals) / (4 * j * j - 1);
            }

            weights[k] = (k % intervals == 0 ? 1 : 2) * sum / intervals;
        }

        return weights;
    }
}
