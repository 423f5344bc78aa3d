namespace Wick.Numeric;

/// <summary>Ways to make and combine results that all models share.</summary>
internal static class InferenceResults
{
    /// <summary>The result for Z = 0, with the reason as its note.</summary>
    public static InferenceResult Impossible(string reason) => new()
    {
        LogZ = double.NegativeInfinity,
        LogZEP = double.NegativeInfinity,
        LogR = 0,
        Terms = new Dictionary<int, double>().AsReadOnly(),
        MeanShift = [],
        VarianceShift = [],
        Converged = true,
        ErrorEstimate = 0,
        Method = EstimateMethod.Quadrature,
        Notes = [reason],
    };

    /// <summary>Without an error estimate, the correction's own size is the only guide to its precision.</summary>
    public static double ErrorOrCorrection(this InferenceResult result) =>
        result.ErrorEstimate ?? Math.Abs(result.LogR ?? double.PositiveInfinity);

    public static TResult Noted<TResult>(this TResult result, string? note)
        where TResult : InferenceResult => note is null ? result : result with { Notes = [.. result.Notes, note] };
}
