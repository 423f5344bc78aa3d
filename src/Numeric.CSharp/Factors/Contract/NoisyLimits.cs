using System.ComponentModel;

namespace Wick.Numeric;

/// <summary>The factor t(x) = exp(LogHeight) P(Lower &lt; x + noise &lt; Upper), with normal noise.</summary>
/// <param name="LogHeight">The log of the height.</param>
/// <param name="Lower">The lower limit, which may be −∞.</param>
/// <param name="Upper">The upper limit, which may be ∞.</param>
/// <param name="NoiseVariance">The variance of the noise, which may be 0.</param>
[EditorBrowsable(EditorBrowsableState.Advanced)]
public readonly record struct NoisyLimits(double LogHeight, double Lower, double Upper, double NoiseVariance);
