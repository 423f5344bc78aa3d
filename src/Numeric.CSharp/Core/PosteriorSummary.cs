namespace Wick.Numeric;

/// <summary>The posterior of one hyperparameter.</summary>
/// <param name="Name">Its name, such as sd(g).</param>
/// <param name="Mean">The mean.</param>
/// <param name="Sd">The standard deviation.</param>
/// <param name="Median">The median.</param>
/// <param name="Lower">The lower end of its interval.</param>
/// <param name="Upper">The upper end of its interval.</param>
/// <param name="Prior">Its prior, as it is written.</param>
public sealed record HyperparameterPosterior(
    string Name, double Mean, double Sd, double Median, double Lower, double Upper, string Prior);

/// <summary>What a fit says of its intervals, and of the hyperparameters that they are averaged over.</summary>
/// <param name="LogZ">The log evidence, with those hyperparameters integrated over their priors.</param>
/// <param name="ErrorEstimate">How far a limit may be from the exact one, in sds; null if turned off.</param>
/// <param name="Hyperparameters">Those that were integrated over; none in a point fit.</param>
public sealed record PosteriorSummary(
    double LogZ, double? ErrorEstimate, IReadOnlyList<HyperparameterPosterior> Hyperparameters)
{
    /// <summary>If both its limits are this many sds too far in, a 95% interval still holds 92%.</summary>
    internal const double Reliable = 0.2;

    /// <summary>Reliable up to an estimate of 0.2, and rough up to 0.5.</summary>
    public Verdict? Verdict => ErrorEstimate switch
    {
        null => null,
        <= Reliable => Numeric.Verdict.Reliable,
        <= 0.5 => Numeric.Verdict.Rough,
        _ => Numeric.Verdict.Unreliable,
    };
}
