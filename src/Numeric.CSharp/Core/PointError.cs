namespace Wick.Numeric;

/// <summary>How wrong a result may be at one point. Unlike the error of log Z, this does not grow with N.</summary>
/// <param name="LogZ">The error estimate, divided by the number of variables.</param>
/// <param name="Mean">What the error of 95% of the means stays within, in standard deviations.</param>
/// <param name="Variance">The same for the variances, as a share of them.</param>
public sealed record PointError(double LogZ, double Mean, double Variance)
{
    private const double Share = 0.95;

    /// <summary>
    /// The moments' figures are the sizes of their second-order shifts, since what a correction leaves is as a rule
    /// less than what it mends. Null unless the result is corrected EP with an error estimate.
    /// </summary>
    public static PointError? Of(InferenceResult result)
    {
        ArgumentNullException.ThrowIfNull(result);
        if (result is not { Method: EstimateMethod.CorrectedEP, ErrorEstimate: { } estimate, MeanShift.Count: > 0 })
        {
            return null;
        }

        double Largest(IReadOnlyList<double> shifts, Func<double, double> unitOf)
        {
            var sizes = new double[shifts.Count];
            for (int i = 0; i < sizes.Length; i++)
            {
                sizes[i] = result.VarianceEP[i] > 0 ? Math.Abs(shifts[i]) / unitOf(result.VarianceEP[i]) : 0;
            }

            return sizes.Order().ElementAt((int)(Share * sizes.Length));
        }

        return new PointError(
            estimate / result.Mean.Count, Largest(result.MeanShift, Math.Sqrt), Largest(result.VarianceShift!, v => v));
    }
}
