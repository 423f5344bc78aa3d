using Wick.Numeric.Corrections;
using Wick.Numeric.Propagation;
using Wick.Numeric.Sampling;

namespace Wick.Numeric.Inference;

/// <summary>A result, with what further questions about the same model need. It is safe to share.</summary>
/// <param name="Result">The result.</param>
/// <param name="Point">Where EP stopped.</param>
/// <param name="Correction">The series there, if it was taken.</param>
internal sealed record Solution(InferenceResult Result, FixedPoint Point, Correction? Correction)
{
    /// <summary>The problem as it was posed. That of the fixed point may have its factors in parts.</summary>
    public SiteProblem Problem { get; init; } = Point.Problem;

    /// <summary>The series, if the factors are on two predictors.</summary>
    public PairCorrection? OfPairs { get; init; }

    /// <summary>Whether the density is known to have one mode.</summary>
    public bool IsLogConcave { get; init; } = true;

    /// <summary>Every mode that was found, the fixed point's own first.</summary>
    public Mode[] Modes { get; init; } = [new(Point, Correction)];

    /// <summary>What the modes that were not found may add to log Z.</summary>
    public double Unexplored { get; init; }

    /// <summary>
    /// Whether draws give predictions only their shape, and leave them the moments that the result has.
    /// </summary>
    public bool KeepsMoments { get; init; }

    /// <summary>Makes draws from the posterior, if a better method than the series gave the result.</summary>
    public Func<CancellationToken, Draws?>? Draw { get; init; }
}
