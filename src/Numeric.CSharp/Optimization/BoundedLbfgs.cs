using Wick.Numeric.Dense;

namespace Wick.Numeric.Optimization;

/// <summary>
/// Maximizes a function inside a box by L-BFGS with backtracking. MathNet's L-BFGS has no bounds and no cap on its
/// step, and throws where the function has no value; learning a kernel needs all three.
/// </summary>
/// <param name="value">The function, or −∞ where it cannot be evaluated.</param>
/// <param name="gradient">
/// The gradient at the point last passed to <paramref name="value"/>, asked only of accepted points.
/// </param>
/// <param name="lower">The lower bounds.</param>
/// <param name="upper">The upper bounds.</param>
internal sealed class BoundedLbfgs(
    Func<double[], double> value, Func<double[]> gradient, double[] lower, double[] upper)
{
    public const int MostSteps = 200;
    private const int Memory = 12;
    private const int MostBacktracks = 8;
    private const double LongestStep = 1.5;
    private const double FlatGradient = 1e-3;
    public const double SmallGain = 1e-3;

    /// <summary>Where the curvature is known, a step that promises less than this is not taken.</summary>
    private const double NoGain = 1e-5;

    // A log density is near enough to a parabola within two deviations of its top, where it has fallen by this much.
    // The slope may differ from the parabola's by a quarter.
    private const double NearTop = 2;
    private const double LikeParabola = 0.5;

    private readonly List<(double[] Step, double[] Change)> history = [];

    /// <summary>Gives about −∂² / ∂xₖ² at the point of the last gradient, or null if that is not known.</summary>
    public Func<double[]?>? Curvature { get; init; }

    /// <summary>
    /// A maximum that was found before. A climb that is plainly on its way there ends with that point.
    /// </summary>
    public (double[] Point, double Height)? Known { get; init; }

    /// <summary>
    /// Climbs from a point where the function is finite. Settled is false if it was still rising when it had to stop.
    /// </summary>
    public (double[] Point, bool Settled) Maximize(double[] point)
    {
        double height = value(point);
        double[] slope = gradient();
        double[]? curvature = Curvature?.Invoke();
        double least = double.PositiveInfinity;
        for (int step = 0, stalls = 0; step < MostSteps; step++)
        {
            double[] inward = Inward(point, slope);
            if (inward.All(entry => Math.Abs(entry) < FlatGradient) || stalls == 3)
            {
                return (point, true);
            }

            if (step > 0 && Known is var (top, highest) && Approaches(top, highest - height, point, slope))
            {
                return (top, true);
            }

            // A curvature below the slope would ask for a step of more than 1.
            double[]? reach = curvature?.Select((bend, k) => 1 / Math.Max(bend, Math.Abs(slope[k]) + NoGain)).ToArray();
            double[] direction = Inward(point, Direction(inward, reach));
            double promised = Vectors.Dot(slope, direction) / 2;
            if (reach is not null && promised is >= 0 and < NoGain)
            {
                return (point, true);
            }

            if (Search(point, height, slope, direction) is not var (next, nextHeight))
            {
                // On many data the noise in the slope is large, although the gain that it promises is not.
                least = history.Count > 0 && promised > 0 ? Math.Min(least, promised) : least;
                if (history.Count == 0)
                {
                    return (point, least < SmallGain || inward.All(entry => Math.Abs(entry) < 0.1));
                }

                history.Clear();
                continue;
            }

            double[] nextSlope = gradient();
            (curvature, least) = (Curvature?.Invoke(), double.PositiveInfinity);
            Remember([.. next.Zip(point, (a, b) => a - b)], [.. slope.Zip(nextSlope, (a, b) => a - b)]);
            stalls = nextHeight - height < SmallGain ? stalls + 1 : 0;
            (point, height, slope) = (next, nextHeight, nextSlope);
        }

        return (point, false);
    }

    /// <summary>Below the top of a parabola, the slope along the way there is twice the height that is left.</summary>
    private static bool Approaches(double[] top, double left, double[] point, double[] slope)
    {
        double[] way = [.. top.Zip(point, (to, from) => to - from)];
        return left is > 0 and < NearTop && way.All(entry => Math.Abs(entry) < LongestStep)
            && Math.Abs(Vectors.Dot(slope, way) / left - 2) < LikeParabola;
    }

    private double[] Inward(double[] point, double[] direction) =>
        [.. direction.Select((entry, k) => (entry > 0 ? point[k] < upper[k] : point[k] > lower[k]) ? entry : 0)];

    /// <summary>
    /// The two-loop recursion: the slope times the inverse curvature that the remembered steps imply.
    /// </summary>
    private double[] Direction(double[] slope, double[]? reach)
    {
        double[] direction = [.. slope], weights = new double[history.Count];
        for (int k = history.Count - 1; k >= 0; k--)
        {
            weights[k] = Vectors.Dot(history[k].Step, direction) / Vectors.Dot(history[k].Step, history[k].Change);
            Vectors.AddScaled(direction, -weights[k], history[k].Change);
        }

        double Reach(int k) => reach?[k] ?? 1;
        double scale = history is [.., var (step, change)]
            ? Vectors.Dot(step, change) / change.Select((entry, k) => entry * Reach(k) * entry).Sum()
            : reach is null ? 1 / slope.Max(Math.Abs) : 1;
        direction = [.. direction.Select((entry, k) => entry * scale * Reach(k))];
        for (int k = 0; k < history.Count; k++)
        {
            double back = Vectors.Dot(history[k].Change, direction) / Vectors.Dot(history[k].Step, history[k].Change);
            Vectors.AddScaled(direction, weights[k] - back, history[k].Step);
        }

        return direction;
    }

    private (double[] Point, double Height)? Search(double[] point, double height, double[] slope, double[] direction)
    {
        double length = Math.Min(1, LongestStep / direction.Max(Math.Abs)), rise = Vectors.Dot(slope, direction);
        for (int attempt = 0; attempt < MostBacktracks && rise > 0; attempt++)
        {
            double[] next =
                [.. point.Select((entry, k) => Math.Clamp(entry + length * direction[k], lower[k], upper[k]))];
            double gain = value(next) - height;
            if (gain > 1e-4 * length * rise)
            {
                return (next, height + gain);
            }

            // The top of the parabola through what is known, within safe limits.
            length *= Math.Clamp(length * rise / (2 * (length * rise - gain)), 0.2, 0.5);
        }

        return null;
    }

    private void Remember(double[] step, double[] change)
    {
        if (Vectors.Dot(step, change) > 1e-8 * Math.Sqrt(Vectors.Dot(step, step) * Vectors.Dot(change, change)))
        {
            history.Add((step, change));
            history.RemoveRange(0, Math.Max(0, history.Count - Memory));
        }
        else
        {
            // The function curves upwards here, so what was learned of it before would only shorten the steps.
            history.Clear();
        }
    }
}
