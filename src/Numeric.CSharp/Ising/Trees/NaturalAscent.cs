using Wick.Numeric.Dense;

namespace Wick.Numeric.Ising.Trees;

/// <summary>
/// L-BFGS over tree distributions. The gradient is taken in their moments and the step in their parameters, so that
/// with no history a step is EP's own damped update. (MathNet's has no such metric, and would not see nearly frozen
/// spins.)
/// </summary>
internal sealed class NaturalAscent
{
    private const int Depth = 24;

    // How far a parameter may move beyond the span of EP's full update.
    private const double Reach = 1;

    private readonly List<(double[] Parameters, double[] Moments, double[] Fall, double Curvature)> history = [];
    private double damping = 0.7;

    /// <summary>The parameters to try next, at a multiple of the full step.</summary>
    public double[] Propose(TreeDistribution tree, double[] gradient, double length)
    {
        double[] step = [.. gradient], weights = new double[history.Count];
        for (int k = history.Count - 1; k >= 0; k--)
        {
            weights[k] = Vectors.Dot(history[k].Moments, step) / history[k].Curvature;
            Vectors.AddScaled(step, -weights[k], history[k].Fall);
        }

        step = Array.ConvertAll(step, value => damping * value);
        double[] moments = tree.MomentChange(step);
        for (int k = 0; k < history.Count; k++)
        {
            double weight = weights[k] - Vectors.Dot(history[k].Fall, moments) / history[k].Curvature;
            Vectors.AddScaled(step, weight, history[k].Parameters);
            Vectors.AddScaled(moments, weight, history[k].Moments);
        }

        // The function is blind to the parameters of frozen spins, so only these limits keep them from running away.
        length /= step.Select((value, i) => Math.Abs(value) / (Math.Abs(gradient[i]) + 2 * Reach)).Append(1).Max();
        return [.. tree.Parameters.Select((parameter, i) =>
            parameter + Math.Clamp(
                length * step[i], Math.Min(0, gradient[i]) - Reach, Math.Max(0, gradient[i]) + Reach))];
    }

    /// <summary>
    /// Learns from a step that climbed. Returns false if the slope grew, as it does on leaving a saddle.
    /// </summary>
    public bool Record(TreeDistribution from, double[] fromGradient, TreeDistribution to, double[] toGradient)
    {
        double[] moments = Difference([.. to.Mean, .. to.Product], [.. from.Mean, .. from.Product]);
        double[] fall = Difference(fromGradient, toGradient);
        double curvature = Vectors.Dot(moments, fall);
        if (curvature > 0)
        {
            history.Add((Difference(to.Parameters, from.Parameters), moments, fall, curvature));
            history.RemoveRange(0, Math.Max(0, history.Count - Depth));
            double scale = curvature / Vectors.Dot(fall, to.MomentChange(fall));
            damping = scale > 0 ? Math.Clamp(scale, Math.Max(0.001, damping / 2), 1) : damping;
        }

        return curvature > 0;
    }

    public void Forget() => history.Clear();

    private static double[] Difference(double[] first, double[] second) => [.. first.Zip(second, (a, b) => a - b)];
}
