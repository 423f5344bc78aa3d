using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Wick.Numeric.Generated;
using Wick.Numeric.Special;

namespace Wick.Numeric.Factors.Quadrature;

/// <summary>
/// Tilts an analytic density on an even grid, eight points at a time. With a step h, and no singularity within d of
/// the real line, the error is about exp(−2π d / h). The rule declines unless three things hold: the step is small
/// beside the d of every function in the density; log-concavity or a bound on t shows that nothing lies beyond the
/// grid; and the samples' high frequencies have died out.
/// </summary>
internal ref struct TrapezoidRule
{
    /// <summary>Vectors of points on each side of the centre. With more, the adaptive rule is as fast.</summary>
    private const int Reach = 64;

    /// <summary>The steps in a width of the peak, and in d, that usually pass the test of the frequencies.</summary>
    private const double StepsPerWidth = 1.9, StepsPerDistance = 5.2;

    /// <summary>The most that h / d may be anywhere: exp(−2π / 0.2) = 2e-14.</summary>
    private const double LongestStep = 0.2;

    /// <summary>
    /// The most that may be left at 3/8 and at 1/2 of the sampling frequency. The error is what is left at that
    /// frequency itself, which at the slowest, exponential, decay is 2e-11 and 1e-12.
    /// </summary>
    private const double AtThreeEighths = 1e-4, AtHalf = 1e-6;

    /// <summary>The grid ends this far below the peak in logs, and further for each order of moment.</summary>
    private const double Depth = 26, DepthPerOrder = 2.5;

    /// <summary>The largest second difference of logs at which a peak is resolved: exp(−2π² / 0.6) = 5e-15.</summary>
    private const double SharpestBend = 0.6;

    /// <summary>Lower log weights are raised to this, so that no product with them is subnormal and slow.</summary>
    private const double LowestLogWeight = -200;

    private const int MostGrids = 6, MostNewtonSteps = 60;

    private readonly IFormulas factor;
    private readonly Cavity cavity;
    private readonly bool isLogConcave;
    private readonly double depth;

    /// <summary>The logs of the tilted density, less that at the centre; and then the weights.</summary>
    private readonly Span<Vector512<double>> samples;

    private double centre, step, logAtCentre, peak;
    private int first, last;

    private TrapezoidRule(IFormulas factor, in Cavity cavity, int order, Span<Vector512<double>> samples)
    {
        (this.factor, this.cavity, isLogConcave) = (factor, cavity, factor.IsKnownLogConcave());
        this.samples = samples;
        depth = Depth + DepthPerOrder * Math.Max(2, order);
        centre = cavity.Mean;
    }

    private readonly Span<double> Flat => MemoryMarshal.Cast<Vector512<double>, double>(samples[first..(last + 1)]);

    /// <summary>log Z, or null if the rule declines. The cavity must have a variance.</summary>
    /// <param name="factor">The density.</param>
    /// <param name="cavity">The cavity.</param>
    /// <param name="cumulants">Receives the cumulants.</param>
    /// <param name="gradient">Unless it is empty, the tilted mean of ∂ log t / ∂θ is added to it.</param>
    [SkipLocalsInit]
    public static double? TryTilt(IFormulas factor, in Cavity cavity, Span<double> cumulants, Span<double> gradient)
    {
        if (double.IsFinite(factor.Lower) || double.IsFinite(factor.Upper))
        {
            return null;
        }

        var rule = new TrapezoidRule(factor, cavity, cumulants.Length, stackalloc Vector512<double>[2 * Reach]);
        if (!rule.TryPlace())
        {
            return null;
        }

        for (int grid = 0; grid < MostGrids && rule.TrySample(out double sharpness); grid++)
        {
            if (!(rule.step * sharpness <= LongestStep))
            {
                rule.step = 1 / (StepsPerDistance * sharpness);
            }
            else if ((rule.isLogConcave || rule.ResolvesPeaks()) && rule.TryWeigh(out double mass, out double mean))
            {
                rule.Describe(mass, mean, cumulants);
                rule.AddMeanScore(gradient);
                return rule.logAtCentre + rule.peak + cavity.Rise(cavity.Mean, rule.centre - cavity.Mean)
                    + Math.Log(mass * rule.step * Math.Sqrt(cavity.Precision)) - Normal.LogSqrtTau;
            }
            else
            {
                rule.step /= 2;
            }
        }

        return null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Indices(int block) =>
        Vector512<double>.Indices + Vector512.Create((double)(RealVector.Count * (block - Reach)));

    private static double Largest(Vector512<double> lanes)
    {
        Vector256<double> four = Vector256.Max(lanes.GetLower(), lanes.GetUpper());
        Vector128<double> two = Vector128.Max(four.GetLower(), four.GetUpper());
        return Math.Max(two[0], two[1]);
    }

    /// <summary>Chooses the centre and the first step.</summary>
    private bool TryPlace()
    {
        double sharpness = factor.Sharpness(centre).Lanes[0], curvature = cavity.Precision;
        if (double.IsNaN(sharpness) || !(isLogConcave ? TryClimb(out curvature) : double.IsFinite(factor.LogCeiling())))
        {
            return false;
        }

        double fromDistance = StepsPerDistance * sharpness;
        step = 1 / Math.Sqrt(StepsPerWidth * StepsPerWidth * curvature + fromDistance * fromDistance);
        return true;
    }

    /// <summary>Moves the centre to within a width of the only mode, by Newton's method inside a bracket.</summary>
    private bool TryClimb(out double curvature)
    {
        double low = double.NegativeInfinity, high = double.PositiveInfinity, longest = 2;
        curvature = 0;
        for (int count = 0; count < MostNewtonSteps; count++, longest *= 2)
        {
            (double slope, double bend) = factor.Slopes(centre);
            (slope, curvature) = (slope + cavity.Slope(centre), cavity.Precision - bend);
            if (!(slope * slope > curvature))
            {
                return double.IsFinite(slope + curvature);
            }

            // Down an exponential wall Newton's steps stay the same size, so every other one halves the bracket.
            (low, high) = slope > 0 ? (centre, high) : (low, centre);
            double next = centre + Math.Clamp(slope / curvature, -longest, longest);
            bool halves = !(next > low && next < high) || (count % 2 == 1 && double.IsFinite(high - low));
            centre = halves ? 0.5 * (low + high) : next;
        }

        return false;
    }

    /// <summary>Walks out from the centre both ways. False if the grid is too short, or t is undefined.</summary>
    private bool TrySample(out double sharpness)
    {
        // A whole number of the centre's last digits keeps the points evenly spaced however narrow the peak is.
        step = centre + step - centre;
        double ceiling = isLogConcave ? 0 : factor.LogCeiling(), slope = cavity.Slope(centre);
        Vector512<double> highest = Vector512.Create(double.NegativeInfinity), sharpest = Vector512<double>.Zero;
        sharpness = 0;
        for (int direction = 1; direction >= -1; direction -= 2)
        {
            int block = direction > 0 ? Reach : Reach - 1;
            for (; ; block += direction)
            {
                if (block is < 0 or >= 2 * Reach)
                {
                    return false;
                }

                Vector512<double> offsets = Indices(block) * step;
                var x = new RealVector(offsets + Vector512.Create(centre));
                Vector512<double> logT = factor.LogDensity(x).Lanes;
                sharpest = Vector512.Max(sharpest, factor.Sharpness(x).Lanes);
                if (block == Reach)
                {
                    logAtCentre = logT[0];
                }

                Vector512<double> rise = offsets * (Vector512.Create(slope) - offsets * (0.5 * cavity.Precision));
                Vector512<double> logs = samples[block] = logT - Vector512.Create(logAtCentre) + rise;
                highest = Vector512.MaxNative(highest, logs);

                // The most that the tilted density can be beyond the outermost point.
                Vector512<double> bounds = isLogConcave ? logs : rise + Vector512.Create(ceiling - logAtCentre);
                double beyond = direction > 0 ? bounds[RealVector.Count - 1] : bounds[0];
                if (!Vector512.LessThanOrEqualAll(highest, Vector512.Create(beyond + depth)))
                {
                    break;
                }
            }

            (first, last) = direction > 0 ? (first, block) : (block, last);
        }

        (peak, sharpness) = (Largest(highest), Largest(sharpest));
        return double.IsFinite(peak + sharpness) && step > 0;
    }

    /// <summary>Whether no second peak, too light to show in the frequencies, is too narrow for the step.</summary>
    private readonly bool ResolvesPeaks()
    {
        ReadOnlySpan<double> logs = Flat;
        for (int i = 0; i < logs.Length - 2; i += RealVector.Count)
        {
            ReadOnlySpan<double> near = logs[Math.Min(i, logs.Length - RealVector.Count - 2)..];
            Vector512<double> middle = Vector512.Create(near[1..]);
            Vector512<double> bend = middle + middle - Vector512.Create(near) - Vector512.Create(near[2..]);
            Vector512<double> mayMatter = Vector512.GreaterThan(middle + bend * 0.5, Vector512.Create(peak - depth));
            if (Vector512.GreaterThanAny(bend & mayMatter, Vector512.Create(SharpestBend)))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Turns the logs into weights, and finds their sum and their mean in steps. False if too rough.</summary>
    private readonly bool TryWeigh(out double mass, out double mean)
    {
        Vector512<double> sums = Vector512<double>.Zero, moments = sums, floor = Vector512.Create(LowestLogWeight);
        for (int block = first; block <= last; block++)
        {
            Vector512<double> logs = Vector512.Max(samples[block] - Vector512.Create(peak), floor);
            Vector512<double> weights = samples[block] = VectorFunctions.BoundedExp(logs);
            sums += weights;
            moments += weights * Indices(block);
        }

        mass = Vector512.Sum(sums);
        mean = Vector512.Sum(moments) / mass;

        // Each lane has summed every eighth point, so the lanes' Fourier transform is that of the samples.
        const double Root = 0.70710678118654752;
        double real = Vector512.Dot(sums, Vector512.Create(1, -Root, 0, Root, -1, Root, 0, -Root));
        double imaginary = Vector512.Dot(sums, Vector512.Create(0, Root, -1, Root, 0, -Root, 1, -Root));
        double alternating = Vector512.Dot(sums, Vector512.Create(1.0, -1, 1, -1, 1, -1, 1, -1));
        return real * real + imaginary * imaginary <= AtThreeEighths * AtThreeEighths * mass * mass
            && Math.Abs(alternating) <= AtHalf * mass;
    }

    private readonly void Describe(double mass, double mean, Span<double> cumulants)
    {
        Span<Vector512<double>> sums = stackalloc Vector512<double>[cumulants.Length + 1];
        Span<double> moments = stackalloc double[cumulants.Length + 1];
        for (int block = first; block <= last; block++)
        {
            Vector512<double> deviations = Indices(block) - Vector512.Create(mean), term = samples[block] * deviations;
            for (int k = 2; k < sums.Length; k++)
            {
                term *= deviations;
                sums[k] += term;
            }
        }

        for (int k = 2; k < sums.Length; k++)
        {
            moments[k] = Vector512.Sum(sums[k]) / mass;
        }

        MomentsToCumulants.Single(moments, cumulants);
        WeightedPoints.Rescale(cumulants, centre + step * mean, step);
    }

    private readonly void AddMeanScore(Span<double> gradient)
    {
        if (gradient.IsEmpty)
        {
            return;
        }

        Span<double> points = stackalloc double[Flat.Length];
        for (int i = 0; i < points.Length; i++)
        {
            points[i] = centre + step * (i + RealVector.Count * (first - Reach));
        }

        Tilting.AddMeanScore(factor, points, Flat, gradient);
    }
}
