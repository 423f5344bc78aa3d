namespace Wick.Numeric.Factors.Observations;

/// <summary>A factor as a function of an uncensored y, with its other parameters fixed. One for each thread.</summary>
internal sealed class FactorOfY
{
    private readonly FactorKind kind;
    private readonly double[] values;
    private readonly int slot;

    public FactorOfY(FactorKind kind, ReadOnlySpan<double> values)
    {
        kind.RequireCount(values.Length);
        (this.kind, this.values, slot) = (kind, values.ToArray(), kind.IndexOf(ParameterRole.Observation));
        for (int i = 0; i < values.Length; i++)
        {
            if (kind.Parameters[i] is { Role: ParameterRole.Censoring, Default: { } seen })
            {
                this.values[i] = seen;
            }
        }

        int lowest = kind.IndexOf(ParameterRole.Lowest), highest = kind.IndexOf(ParameterRole.Highest);
        Lowest = lowest < 0 ? Range.Lower : Math.Max(Range.Lower, values[lowest]);
        Highest = highest < 0 ? Range.Upper : Math.Min(Range.Upper, values[highest]);
    }

    /// <summary>The bounds that the file gives for y.</summary>
    public KindParameter Range => kind.Parameters[slot];

    /// <summary>The least y, by those bounds and by the other parameters.</summary>
    public double Lowest { get; }

    /// <summary>The greatest y.</summary>
    public double Highest { get; }

    /// <summary>The factor for an observation; null if it does not take that one.</summary>
    public Factor? At(double y)
    {
        values[slot] = y;
        return kind.TryCreate(values);
    }

    /// <summary>The factor for an observation that it must take.</summary>
    public Factor Create(double y)
    {
        values[slot] = y;
        return kind.Create(values);
    }

    /// <summary>
    /// The log probability, or log density, of y. A factor refuses only cavities far from its mass, which count as
    /// impossible here; the caller's check of the total shows if that was wrong.
    /// </summary>
    public double LogProbability(double y, double mean, double variance)
    {
        try
        {
            return double.IsFinite(y) && At(y)?.LogMass(mean, variance) is < double.PositiveInfinity and var logZ
                ? logZ
                : double.NegativeInfinity;
        }
        catch (AccuracyException)
        {
            return double.NegativeInfinity;
        }
    }
}
