namespace Wick.Numeric;

/// <summary>The answer to an inference problem: the best estimates, their parts, and how wrong they may be.</summary>
/// <remarks>Logs are natural. The corrections hold only at a fixed point, so they are null without one.</remarks>
public record InferenceResult
{
    internal InferenceResult()
    {
    }

    /// <summary>The best estimate of log Z.</summary>
    public double LogZ { get; internal init; }

    /// <summary>
    /// The best estimate of each variable's mean. Empty when Z = 0, as there is then no distribution.
    /// </summary>
    public IReadOnlyList<double> Mean { get; internal init; } = [];

    /// <summary>The best estimate of each variable's variance. Empty when Z = 0.</summary>
    public IReadOnlyList<double> Variance { get; internal init; } = [];

    /// <summary>
    /// The rows of the best estimate of the covariance, with <see cref="InferenceOptions.FullCovariance"/>.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<double>>? Covariance { get; internal init; }

    /// <summary>log Z by plain EP.</summary>
    public double LogZEP { get; internal init; }

    /// <summary>The means by plain EP.</summary>
    public IReadOnlyList<double> MeanEP { get; internal init; } = [];

    /// <summary>The variances by plain EP.</summary>
    public IReadOnlyList<double> VarianceEP { get; internal init; } = [];

    /// <summary>The rows of the covariance by plain EP, with <see cref="InferenceOptions.FullCovariance"/>.</summary>
    public IReadOnlyList<IReadOnlyList<double>>? CovarianceEP { get; internal init; }

    /// <summary>The second-order correction to <see cref="LogZEP"/>: the sum of <see cref="Terms"/>.</summary>
    public double? LogR { get; internal init; }

    /// <summary>The second-order term of each cumulant order.</summary>
    public IReadOnlyDictionary<int, double>? Terms { get; internal init; }

    /// <summary>The second-order correction to <see cref="MeanEP"/>, before damping.</summary>
    public IReadOnlyList<double>? MeanShift { get; internal init; }

    /// <summary>The second-order correction to <see cref="VarianceEP"/>, before damping.</summary>
    public IReadOnlyList<double>? VarianceShift { get; internal init; }

    /// <summary>The second-order correction to <see cref="CovarianceEP"/>, before damping.</summary>
    public IReadOnlyList<IReadOnlyList<double>>? CovarianceShift { get; internal init; }

    /// <summary>Whether EP reached a fixed point.</summary>
    public bool Converged { get; internal init; }

    /// <summary>The number of times that EP updated its sites.</summary>
    public int Sweeps { get; internal init; }

    /// <summary>
    /// The sums of the three-vertex diagrams, by number of edges. They measure the error and are not added.
    /// </summary>
    public IReadOnlyDictionary<int, double>? ThirdOrder { get; internal init; }

    /// <summary>
    /// The estimated absolute error of <see cref="LogZ"/>: +∞ without a fixed point, null if turned off.
    /// </summary>
    public double? ErrorEstimate { get; internal init; }

    /// <summary>
    /// What <see cref="ErrorEstimate"/> means for the result, or the verdict of <see cref="Posterior"/> if that is
    /// worse; null if the estimate was turned off.
    /// </summary>
    public Verdict? Verdict => Posterior?.Verdict > VerdictOfLogZ ? Posterior.Verdict : VerdictOfLogZ;

    /// <summary>For a fit that has intervals: how wrong they may be, and the hyperparameters' own.</summary>
    public PosteriorSummary? Posterior { get; internal init; }

    /// <summary>The few sites that contribute most to the error estimate, largest first.</summary>
    public IReadOnlyList<ErrorSource> ErrorSources { get; internal init; } = [];

    /// <summary>The independent estimate, with <see cref="InferenceOptions.Samples"/>.</summary>
    public SampledEstimate? Sampled { get; internal init; }

    /// <summary>How <see cref="LogZ"/> was obtained.</summary>
    public EstimateMethod Method { get; internal init; }

    /// <summary>Sentences on anything unusual about this result.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>The time taken.</summary>
    public Timings Seconds { get; internal init; }

    internal Verdict? VerdictOfLogZ => ErrorEstimate switch
    {
        null => null,
        <= 0.1 => Numeric.Verdict.Reliable,
        <= 1 => Numeric.Verdict.Rough,
        _ => Numeric.Verdict.Unreliable,
    };
}
