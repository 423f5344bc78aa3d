using System.Buffers;
using System.Runtime.Intrinsics;
using Wick.Numeric.Special;

namespace Wick.Numeric.Factors.Quadrature;

/// <summary>
/// The tilted density sampled on panels, of which the worst is split until the mass and the highest moment are
/// settled. Positions are offsets from the main mode in units of its width, and the density is 1 at that mode.
/// </summary>
internal sealed class Panels(IFormulas factor, Cavity cavity, Mode origin, int order, int capacity) : IDisposable
{
    private const double Tolerance = 1e-10;

    /// <summary>What is still accepted when rounding in the density keeps the tolerance out of reach.</summary>
    private const double NoisyTolerance = 1e-6;

    /// <summary>A panel of fewer doubles than this cannot be split, since its nodes would coincide.</summary>
    private const double FewestDoubles = 64;

    /// <summary>
    /// A panel this narrow, in widths of the mode or in doubles, that is still rough may hold a pole.
    /// </summary>
    private const double TinyWidth = 1e-9, TinyDoubles = 1e7;

    /// <summary>
    /// A pole's exponent is below this, and two estimates of it agree to <see cref="PoleAgreement"/>.
    /// </summary>
    private const double WeakestPole = -0.01, PoleAgreement = 1e-4;

    /// <summary>
    /// An error is rounding if it is below this share of the mass, and a split leaves this much of it.
    /// </summary>
    private const double LargestRounding = 1e-5, Unimproved = 0.2;

    /// <summary>A log height above the main mode's at which the weights are about to overflow.</summary>
    private const double HighestLog = 600;

    private readonly double[] allPoints = ArrayPool<double>.Shared.Rent(capacity * PanelRule.Count);
    private readonly double[] allWeights = ArrayPool<double>.Shared.Rent(capacity * PanelRule.Count);
    private readonly Panel[] panels = ArrayPool<Panel>.Shared.Rent(capacity);
    private readonly int evenOrder = Math.Max(2, order + order % 2);
    private int count;
    private bool hasPole;

    /// <summary>A point far higher than the main mode, if one was met: the search for modes missed something.</summary>
    public double? MissedPeak { get; private set; }

    /// <summary>The log of the tilted density, relative to the main mode.</summary>
    public double LogHeight(double offset)
    {
        double step = offset * origin.Width;
        return factor.LogDensity(origin.X + step).GetValueOrDefault() - origin.LogT + cavity.Rise(origin.X, step);
    }

    /// <summary>False if there is no room for another panel.</summary>
    public bool Add(double left, double right)
    {
        if (count == capacity)
        {
            return false;
        }

        Sample(count++, left, right);
        return true;
    }

    /// <summary>Splits panels until the result is accurate. False if it cannot be made so.</summary>
    public bool Refine()
    {
        while (MissedPeak is null)
        {
            double mass = 0, moment = 0, error = 0, noise = 0, largest = 0;
            foreach (Panel panel in panels.AsSpan(0, count))
            {
                mass += panel.Mass;
                moment += panel.Moment;
            }

            int worst = 0;
            for (int i = 0; i < count; i++)
            {
                double share = panels[i].Error * (1 / mass + panels[i].Leverage / moment);
                noise += panels[i].IsNoisy ? share * share : 0;
                share = panels[i].IsNoisy ? 0 : share;
                error += share;
                (worst, largest) = share > largest ? (i, share) : (worst, largest);
            }

            if (!(error > Tolerance) || count == capacity)
            {
                return error + Math.Sqrt(noise) <= NoisyTolerance;
            }

            Split(worst);
        }

        return false;
    }

    /// <summary>Fills in the cumulants, and returns log Z.</summary>
    public double Describe(Span<double> cumulants)
    {
        int length = count * PanelRule.Count;
        double mass = WeightedPoints.Describe(allPoints.AsSpan(0, length), allWeights.AsSpan(0, length), cumulants);
        WeightedPoints.Rescale(cumulants, origin.X, origin.Width);
        return origin.LogT + cavity.Log(origin.X) + Math.Log(mass * origin.Width);
    }

    /// <summary>
    /// Adds the tilted mean of ∂ log t / ∂θ, and spoils the samples. False at a pole, where it fails.
    /// </summary>
    public bool TryAddMeanScore(Span<double> gradient)
    {
        Span<double> points = allPoints.AsSpan(0, count * PanelRule.Count);
        foreach (ref double point in points)
        {
            point = origin.X + point * origin.Width;
        }

        Tilting.AddMeanScore(factor, points, allWeights.AsSpan(0, points.Length), gradient);
        return !hasPole;
    }

    public void Dispose()
    {
        ArrayPool<double>.Shared.Return(allPoints);
        ArrayPool<double>.Shared.Return(allWeights);
        ArrayPool<Panel>.Shared.Return(panels);
    }

    private void Split(int index)
    {
        Panel whole = panels[index];
        double cut = whole.Left + whole.Cut * (whole.Right - whole.Left);
        if (whole.Right - whole.Left < FewestDoubles * Spacing(cut))
        {
            panels[index] = whole with { IsNoisy = true };
            return;
        }

        double width = whole.Right - whole.Left;
        bool isTiny = width < Math.Max(TinyWidth, TinyDoubles * Spacing(cut));
        if (isTiny && (TryPole(index, whole.Left, width) || TryPole(index, whole.Right, -width)))
        {
            return;
        }

        Sample(index, whole.Left, cut);
        Sample(count++, cut, whole.Right);

        // A kink stays in one half. An error that is tiny, yet shrinks in neither half, is rounding in the density.
        if (IsRounding(panels[index], whole) && IsRounding(panels[count - 1], whole))
        {
            panels[index] = panels[index] with { IsNoisy = true };
            panels[count - 1] = panels[count - 1] with { IsNoisy = true };
        }
    }

    /// <summary>
    /// Integrates a tiny panel exactly if the density there is a negative power of the distance from one end. Much of a
    /// pole's mass can lie nearer to it than the next double, where no node can go.
    /// </summary>
    private bool TryPole(int index, double end, double length)
    {
        double far = LogHeight(end + length), middle = LogHeight(end + length / 4), near = LogHeight(end + length / 16);
        double power = (far - middle) / Math.Log(4), disagreement = Math.Abs(power - (middle - near) / Math.Log(4));
        if (!(power is > -1 and < WeakestPole && disagreement < PoleAgreement))
        {
            return false;
        }

        double mass = Math.Exp(far) * Math.Abs(length) / (1 + power);
        allWeights.AsSpan(index * PanelRule.Count, PanelRule.Count).Clear();
        allWeights[index * PanelRule.Count] = mass;
        allPoints[index * PanelRule.Count] = end + length * (1 + power) / (2 + power);
        double error = mass * disagreement / (1 + power);
        panels[index] =
            panels[index] with { Mass = mass, Moment = mass * Leverage(end), Error = error, IsNoisy = true };
        return hasPole = true;
    }

    private static bool IsRounding(Panel part, Panel whole) =>
        part.Error < LargestRounding * part.Mass && part.Error * whole.Mass > Unimproved * whole.Error * part.Mass;

    /// <summary>The distance between neighbouring doubles at an offset.</summary>
    private double Spacing(double offset) => 2.3e-16 * Math.Max(Math.Abs(offset), Math.Abs(origin.X / origin.Width));

    private void Sample(int index, double left, double right)
    {
        Span<double> points = allPoints.AsSpan(index * PanelRule.Count, PanelRule.Count);
        Span<double> weights = allWeights.AsSpan(index * PanelRule.Count, PanelRule.Count);
        double width = right - left, mass = 0, moment = 0;
        for (int i = 0; i < points.Length; i += RealVector.Count)
        {
            Vector512<double> offsets = Vector512.Create(left) + Vector512.Create(PanelRule.Gauss.Nodes, i) * width;
            offsets.CopyTo(points[i..]);
            factor.LogDensity(new RealVector(Vector512.Create(origin.X) + offsets * origin.Width))
                .Lanes.CopyTo(weights[i..]);
        }

        for (int i = 0; i < points.Length; i++)
        {
            double logHeight = weights[i] - origin.LogT + cavity.Rise(origin.X, points[i] * origin.Width);
            double height = logHeight <= HighestLog ? Math.Exp(logHeight) : Height(points[i]);
            weights[i] = width * PanelRule.Gauss.Weights[i] * height;
            mass += weights[i];
            moment += weights[i] * Leverage(points[i]);
        }

        // The ends are probed just inside, because the density may jump or be infinite on them.
        double hiddenLeft = PanelRule.Hidden(weights, false, width * Height(left + Margin(left, width)));
        double hiddenRight = PanelRule.Hidden(weights, true, width * Height(right - Margin(right, width)));
        double roughness = PanelRule.Roughness(weights);
        double cut =
            hiddenLeft > 8 * hiddenRight + roughness ? 0.125 : hiddenRight > 8 * hiddenLeft + roughness ? 0.875 : 0.5;
        panels[index] = new Panel(
            left, right, cut, mass, moment, roughness + hiddenLeft + hiddenRight, Leverage(Math.Max(-left, right)),
            false);
    }

    private double Margin(double end, double width) => Math.Min(Math.Max(1e-13 * width, 8 * Spacing(end)), width / 2);

    private double Leverage(double offset)
    {
        double square = offset * offset, power = square;
        for (int k = 2; k < evenOrder; k += 2)
        {
            power *= square;
        }

        return Math.Min(power, 1e300);
    }

    private double Height(double offset)
    {
        double logHeight = LogHeight(offset);
        if (double.IsNaN(logHeight))
        {
            throw DensityQuadrature.Undefined(factor, origin.X + offset * origin.Width);
        }

        // A pole at a landmark that rounding has landed on has no mass of its own.
        if (double.IsPositiveInfinity(logHeight))
        {
            return 0;
        }

        if (logHeight > HighestLog)
        {
            MissedPeak = origin.X + offset * origin.Width;
        }

        return Math.Exp(logHeight);
    }

    /// <summary>
    /// Cut is where to split the panel, as a fraction; Leverage turns an error in mass into one in the moment.
    /// </summary>
    private readonly record struct Panel(
        double Left, double Right, double Cut, double Mass, double Moment, double Error, double Leverage, bool IsNoisy);
}
