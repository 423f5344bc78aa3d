namespace Wick.Numeric;

/// <summary>The answer for a <see cref="DesignModel"/>. Its variables are offset + A w.</summary>
public sealed record DesignResult : InferenceResult
{
    internal DesignResult(InferenceResult result)
        : base(result)
    {
    }

    /// <summary>The moments of w; null when Z = 0.</summary>
    public WeightMoments? Weights { get; internal init; }
}
