using Wick.Numeric;
using Wick.Numeric.Factors;

namespace Wick.Compilation.Checking;

/// <summary>The laws for what a factor says about itself. Each returns what is wrong with a case, or null.</summary>
internal static class DescriptionLaws
{
    /// <summary>Well above the error of a difference at the best of <see cref="Steps"/>.</summary>
    private const double GradientTolerance = 1e-4;

    /// <summary>The worst relative error of log Z or the variance, when a density loses digits.</summary>
    private const double Noise = 1e-6;

    /// <summary>A step may be too long for the curvature or too short for rounding; one of these is neither.</summary>
    private static readonly double[] Steps = [1e-3, 1e-4, 1e-5, 1e-2, 1e-6, 1e-8];

    /// <summary>
    /// Shares of a case's variance. A narrow cavity shows a local bend, and a wide one a second mode.
    /// </summary>
    private static readonly double[] Shares = [0.01, 1, 100];

    public static string? CompareGradient(Factor factor, Case at)
    {
        FactorKind kind = factor.GetKind()!;
        double[] values = factor.ParameterValues(), gradient = new double[values.Length];
        double logZ = factor.Tilt(at.Mean, at.Variance, []);
        factor.ParameterGradient(at.Mean, at.Variance, gradient);
        for (int i = 0; i < values.Length; i++)
        {
            double size = values[i] == 0 ? 1 : Math.Abs(values[i]), slope = gradient[i];
            int index = i;
            double Rise(double change)
            {
                double[] moved = [.. values];
                moved[index] += change;
                return kind.TryCreate(moved)?.Tilt(at.Mean, at.Variance, []) - logZ ?? double.NaN;
            }

            // One-sided differences serve at the end of a range, and at a kink, where either side will do.
            IEnumerable<double> differences = Steps.SelectMany(step => new[] { step * size, -step * size })
                .Select(h => (4 * Rise(h) - Rise(2 * h)) / (2 * h)).Where(double.IsFinite);
            if (kind.Parameters[i].CanBeLearned && double.IsFinite(size + logZ) && differences.Any()
                && !differences.Any(near => Math.Abs(near - slope) <= GradientTolerance * (Math.Abs(slope) + 1 / size))
                && !IsSpecialValue(Rise, Steps[^1] * size))
            {
                return Laws.Say($"Here the derivative of log Z in {kind.Parameters[i].Name} is {slope:G10}, ")
                    + Laws.Say($"but differences give {differences.First():G10}.");
            }
        }

        return null;
    }

    /// <summary>A log-concave factor has no holes, and never widens a Gaussian.</summary>
    public static string? CheckConcavity(Factor factor, Case at)
    {
        if (!factor.IsLogConcave())
        {
            return null;
        }

        double[] cumulants = new double[2];
        foreach (double variance in Shares.Select(share => share * at.Variance))
        {
            factor.Tilt(at.Mean, variance, cumulants);
            if (cumulants[1] > variance * (1 + Noise))
            {
                return Laws.Say($"The factor widens a cavity of variance {variance:G10} to {cumulants[1]:G10}.");
            }
        }

        double[] points = factor.LogDensity(0) is null ? [] : [.. Laws.Points(factor, at)];
        double[] logs = Array.ConvertAll(points, x => factor.LogDensity(x)!.Value);
        for (int i = 1; i < points.Length - 1; i++)
        {
            double share = (points[i] - points[i - 1]) / (points[i + 1] - points[i - 1]);
            double chord = (1 - share) * logs[i - 1] + share * logs[i + 1];
            if (logs[i] < chord - Noise * (1 + Math.Abs(chord)))
            {
                return Laws.Say($"At x = {points[i]:G10}, log t is {logs[i]:G10}, below the chord's {chord:G10}.");
            }
        }

        return null;
    }

    public static string? CheckBound(Factor factor, Case at)
    {
        double bound = ((IFormulas)factor).LogCeiling();
        return Laws.Points(factor, at).Where(x => !(factor.LogDensity(x) <= bound + Noise))
            .Select(x => Laws.Say($"At x = {x:G10}, log t is {factor.LogDensity(x):G10}, its bound {bound:G10}."))
            .FirstOrDefault();
    }

    public static string? CheckTotal(Factor factor, Case at)
    {
        FactorKind kind = factor.GetKind()!;
        double ValueOf(KindParameter parameter) => at.Parameters[parameter.Name];
        bool hasFractionalEnd = kind.Observes != ObservationType.Real && kind.Parameters
            .Where(parameter => parameter.Role is ParameterRole.Lowest or ParameterRole.Highest)
            .Any(end => ValueOf(end) != Math.Floor(ValueOf(end)));
        return hasFractionalEnd || Observation.Of(kind, factor.ParameterValues()).HasResponse
            ? null
            : $"The file says that y is a {kind.Observes.ToString().ToLowerInvariant()}, but over all such y the "
                + "factor does not add up to 1. Check its constant, and the bounds of y.";
    }

    /// <summary>
    /// Whether log Z jumps on both sides, as where a formula has a case for one value of a parameter.
    /// </summary>
    private static bool IsSpecialValue(Func<double, double> rise, double h) =>
        Math.Abs(2 * rise(h) - rise(2 * h)) > Noise && Math.Abs(2 * rise(-h) - rise(-2 * h)) > Noise;
}
