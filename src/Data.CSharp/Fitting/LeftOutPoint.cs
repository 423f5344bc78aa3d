using Wick.Data.Targets;
using Wick.Numeric;

namespace Wick.Data.Fitting;

/// <summary>A training point as the others predict it.</summary>
/// <param name="LogPredictive">The log probability, or density, of its y.</param>
/// <param name="Latent">The cavity of its latent value; null for a multinomial model.</param>
/// <param name="Classes">For a multinomial model, its classes.</param>
internal readonly record struct LeftOutPoint(double LogPredictive, LeftOut? Latent, ClassPrediction? Classes)
{
    /// <summary>Null if the cavity is improper.</summary>
    public RowPrediction? Describe(Responder responder, int row) =>
        Classes is not null ? responder.Describe(Classes, row)
        : double.IsFinite(Latent!.Value.Variance) ? responder.Describe(Latent.Value.ToPrediction(), row)
        : null;
}
