using Wick.Numeric.Propagation;

namespace Wick.Numeric.Corrections;

/// <summary>The one place where a fixed point and its correction become a result.</summary>
internal static class FixedPointResult
{
    /// <summary>Rounding that reaches a tenth of what a reliable result may be off by gets a note.</summary>
    private const double NotableRounding = 0.01;

    public static InferenceResult Of(FixedPoint point, Correction? correction, InferenceOptions options)
    {
        if (double.IsNegativeInfinity(point.LogZ))
        {
            return InferenceResults.Impossible("Z is zero: a factor is zero wherever the rest of the model has mass.");
        }

        var covariance =
            options.FullCovariance ? CovarianceRows.Scale(point.Posterior.Correlation, point.Variance) : null;
        return new InferenceResult
        {
            LogZ = point.LogZ + (correction?.LogR ?? 0),
            LogZEP = point.LogZ,
            LogR = correction?.LogR,
            Terms = correction?.Terms,
            Mean = (correction?.Mean ?? WithinSupports(point)).AsReadOnly(),
            MeanEP = point.Mean.AsReadOnly(),
            MeanShift = correction?.MeanShift.AsReadOnly(),
            Variance = (correction?.Variance ?? point.Variance).AsReadOnly(),
            VarianceEP = point.Variance.AsReadOnly(),
            VarianceShift = correction?.VarianceShift.AsReadOnly(),
            Covariance = correction?.CovarianceShift is { } raw
                ? CovarianceRows.Shift(point.Posterior.Correlation, raw, correction.Damping, correction.Variance)
                : covariance,
            CovarianceEP = covariance,
            CovarianceShift =
                correction?.CovarianceShift is { } shift ? CovarianceRows.Scale(shift, point.Variance) : null,
            Converged = point.Converged,
            Sweeps = point.Sweeps,
            ThirdOrder = correction?.Budget?.ThirdOrderSums,
            ErrorEstimate = point.Converged ? correction?.ErrorEstimate : double.PositiveInfinity,
            ErrorSources = correction?.Budget?.Sources() ?? [],
            Method = correction is not { Terms.Count: > 0 } ? EstimateMethod.PlainEP
                : point.IsExact ? EstimateMethod.Exact : EstimateMethod.CorrectedEP,
            Notes = NotesOf(point, correction),
            Seconds = correction?.Seconds ?? new Timings(point.Seconds, 0, 0),
        };
    }

    private static IReadOnlyList<string> NotesOf(FixedPoint point, Correction? correction)
    {
        const string Rounded = "The factors are so sharp beside the prior's variance that rounding counts in the "
            + "error estimate. Allow more noise, or a smaller prior.";
        IReadOnlyList<string> notes = correction?.Note is { } note ? [.. point.Notes, note] : point.Notes;
        return correction?.ErrorEstimate > NotableRounding && point.Rounding > NotableRounding
            ? [.. notes, Rounded]
            : notes;
    }

    private static double[] WithinSupports(FixedPoint point)
    {
        var mean = new double[point.Size];
        for (int i = 0; i < mean.Length; i++)
        {
            mean[i] = Math.Clamp(point.Mean[i], point.Problem.Factors[i].Lower, point.Problem.Factors[i].Upper);
        }

        return mean;
    }
}
