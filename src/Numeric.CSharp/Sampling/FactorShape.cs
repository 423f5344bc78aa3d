using Wick.Numeric.Factors.Observations;

namespace Wick.Numeric.Sampling;

/// <summary>
/// What a table of a factor's log density shows within a range. It needs no formula, so any factor has one.
/// </summary>
internal sealed class FactorShape
{
    private const int Cells = 192;

    /// <summary>A Gaussian of the given deviation has no mass to speak of beyond this many.</summary>
    private const double Reach = 12;

    /// <summary>Halvings that take a cell down to the resolution of doubles.</summary>
    private const int Halvings = 45;

    /// <summary>Differences of logs below this share of their size are rounding.</summary>
    private const double Rounding = 1e-9;

    /// <summary>
    /// A peak's width is where its log has fallen by at most this, and by more at twice the distance.
    /// </summary>
    private const double FallAtWidth = 1.5;

    private readonly Factor factor;
    private readonly double start;
    private readonly double step;
    private readonly double[] logs = new double[Cells + 1];

    /// <summary>Tabulates the factor where a Gaussian has its mass.</summary>
    public FactorShape(Factor factor, double centre, double deviation)
    {
        this.factor = factor;
        start = Math.Max(factor.Lower, Math.Min(centre, factor.Upper) - Reach * deviation);
        step = (Math.Min(factor.Upper, Math.Max(centre, factor.Lower) + Reach * deviation) - start) / Cells;
        for (int k = 0; k <= Cells; k++)
        {
            logs[k] = LogAt(k);
        }
    }

    /// <summary>Whether the table bends upwards nowhere, and has no gap.</summary>
    public bool IsConcave
    {
        get
        {
            int first = Array.FindIndex(logs, double.IsFinite), last = Array.FindLastIndex(logs, double.IsFinite);
            return Enumerable.Range(first + 1, Math.Max(last - first - 1, 0)).All(k => double.IsFinite(logs[k])
                && logs[k - 1] + logs[k + 1] - 2 * logs[k] <= Rounding * (1 + Math.Abs(logs[k])));
        }
    }

    /// <summary>Each local maximum, with the distance over which the log falls by about 1.</summary>
    public (double Location, double Width)[] Peaks()
    {
        List<(double, double)> peaks = [];
        for (int k = 1, rise = -1; k <= Cells; k++)
        {
            // A flat top is one peak, in its middle.
            double change = logs[k] - logs[k - 1], least = Rounding * (1 + Math.Abs(Math.Max(logs[k], logs[k - 1])));
            if (change < -least && rise >= 0)
            {
                double top = Peak.Find(LogAt, (rise + k - 1) / 2.0, rise - 1, k), height = LogAt(top), width = Cells;
                double Fall() => height - Math.Max(LogAt(top - width), LogAt(top + width));
                for (int halving = 0; halving < Halvings && Fall() > FallAtWidth; halving++)
                {
                    width /= 2;
                }

                peaks.Add((start + top * step, width * step));
            }

            rise = change > least ? k : change < -least ? -1 : rise;
        }

        return [.. peaks];
    }

    /// <summary>Where the factor itself changes fastest, as at the threshold of a label.</summary>
    public double Edge()
    {
        double highest = logs.Max();
        double Height(double log) => Math.Exp(Math.Min(log - highest, 0));
        double low = Enumerable.Range(0, Cells).MaxBy(k => Math.Abs(Height(logs[k + 1]) - Height(logs[k])));
        double high = low + 1;
        double atLow = Height(LogAt(low)), half = (atLow + Height(LogAt(high))) / 2;
        for (int halving = 0; halving < Halvings; halving++)
        {
            double middle = (low + high) / 2;
            (low, high) = Height(LogAt(middle)) < half == atLow < half ? (middle, high) : (low, middle);
        }

        return start + low * step;
    }

    private double LogAt(double cell) =>
        factor.LogMass(start + cell * step, 0) is var log && !double.IsNaN(log) ? log : double.NegativeInfinity;
}
