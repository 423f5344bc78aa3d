using Wick.Numeric.Propagation;

namespace Wick.Numeric.Corrections;

/// <summary>One of the places where EP stops, and the series there if it was taken.</summary>
internal sealed record Mode(FixedPoint Point, Correction? Correction)
{
    /// <summary>The best estimate of the log of its mass.</summary>
    public double LogZ => Point.LogZ + (Correction?.LogR ?? 0);

    public double[] Mean => Correction?.Mean ?? Point.Mean;

    public double[] Variance => Correction?.Variance ?? Point.Variance;
}
