using Wick.Numeric.Special;

namespace Wick.Numeric.Factors.Observations;

/// <summary>A density on an interval, whose log is the quartic through five evenly spaced values.</summary>
internal readonly struct LogPanel
{
    private const int MostNewtonSteps = 40;
    private static readonly GaussRule Rule = new(16);

    /// <summary>The quartic's coefficients in t, which runs from −2 to 2.</summary>
    private readonly double c0, c1, c2, c3, c4;

    public LogPanel(double left, double right, ReadOnlySpan<double> logs)
    {
        (Left, Right, c0) = (left, right, logs[2]);
        double nearOdd = (logs[3] - logs[1]) / 2, farOdd = (logs[4] - logs[0]) / 4;
        double nearEven = (logs[3] + logs[1]) / 2 - c0, farEven = ((logs[4] + logs[0]) / 2 - c0) / 4;
        (c3, c4) = ((farOdd - nearOdd) / 3, (farEven - nearEven) / 3);
        (c1, c2) = (nearOdd - c3, nearEven - c4);
    }

    public double Left { get; }

    public double Right { get; }

    /// <summary>How far the logs are from the parabola through the ends and the middle.</summary>
    public double Misfit => 3 * (Math.Abs(c3) + Math.Abs(c4));

    /// <summary>The mass from the left end up to s.</summary>
    public double MassTo(double s) => Integrate(s, null).Mass;

    /// <summary>That mass, and if an axis is given, the integral of y over it.</summary>
    public (double Mass, double Moment) Integrate(double s, Axis? axis)
    {
        double mass = 0, moment = 0;
        for (int i = 0; i < Rule.Nodes.Length; i++)
        {
            double node = Left + (s - Left) * Rule.Nodes[i], weight = Rule.Weights[i] * Density(node);
            mass += weight;
            moment += weight * (axis?.ToY(node) ?? 0);
        }

        return (mass * (s - Left), moment * (s - Left));
    }

    /// <summary>The s up to which the panel holds a mass, by Newton's method inside a bracket.</summary>
    public double Locate(double mass)
    {
        const double Settled = 1e-5; // The error after a step of this share of the panel is about its square.
        double low = Left, high = Right, s = 0.5 * (low + high);
        for (int count = 0; count < MostNewtonSteps; count++)
        {
            double excess = MassTo(s) - mass, change = excess / Density(s);
            if (Math.Abs(change) < Settled * (Right - Left))
            {
                return s - change;
            }

            (low, high) = excess > 0 ? (low, s) : (s, high);
            s = s - change > low && s - change < high ? s - change : 0.5 * (low + high);
        }

        return s;
    }

    private double Density(double s)
    {
        double t = 4 * (s - Left) / (Right - Left) - 2;
        return Math.Exp(c0 + t * (c1 + t * (c2 + t * (c3 + t * c4))));
    }
}
