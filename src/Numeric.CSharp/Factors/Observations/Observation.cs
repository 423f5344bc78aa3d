using Wick.Numeric.Factors;
using Wick.Numeric.Factors.Observations;

namespace Wick.Numeric;

/// <summary>
/// What a kind of factor observes, for given values of its other parameters, and what it predicts for y.
/// Instances are safe to share between threads.
/// </summary>
public sealed class Observation
{
    /// <summary>The 97.5% point of the standard normal.</summary>
    internal const double NormalQuantile = 1.959963984540054;

    /// <summary>More levels than this are treated as counts are, and get no list of probabilities.</summary>
    private const int MostLevels = 1000;

    private readonly FactorKind kind;
    private readonly double[] values;
    private readonly NoiseTable noise;
    private readonly Lazy<bool> hasResponse;

    private Observation(FactorKind kind, double[] values)
    {
        (this.kind, this.values, Type) = (kind, values, kind.Observes);
        noise = new(variance => Tabulate(Type, new FactorOfY(kind, values), [new(0, 0, variance)]));
        hasResponse = new(() => Type is not (ObservationType.None or ObservationType.Unknown) && Predicts(Type));
        if (Type == ObservationType.None)
        {
            return;
        }

        // An ordinal factor with the levels 0 and 1 is a classifier too.
        var factor = new FactorOfY(kind, values);
        if (Type == ObservationType.Label)
        {
            NegativeLabel = factor.Range.Admits(-1) ? -1 : 0;
        }
        else if (Type is ObservationType.Unknown or ObservationType.Level && Probes.NegativeLabel(factor) is { } label)
        {
            (Type, NegativeLabel) = (ObservationType.Label, label);
        }

        IsNoise = Type is not (ObservationType.Label or ObservationType.Count)
            && (kind.IsShiftInvariant || Probes.IsNoise(factor));
        if (Type == ObservationType.Unknown)
        {
            Type = !IsNoise && Predicts(ObservationType.Count) ? ObservationType.Count
                : kind.IsShiftInvariant || Predicts(ObservationType.Real) ? ObservationType.Real : Type;
        }

        int scale = kind.IndexOf(ParameterRole.Scale);
        Scale = scale >= 0 ? kind.Parameters[scale].Name : IsNoise ? Probes.ScaleByName(kind) : null;
        Levels = LevelsOf(Type, factor);
    }

    /// <summary>What y is.</summary>
    public ObservationType Type { get; }

    /// <summary>For labels, the y of the class that is not 1: −1 or 0.</summary>
    public double NegativeLabel { get; } = -1;

    /// <summary>Whether y is x plus noise, away from any limits, so that x is on the scale of y.</summary>
    public bool IsNoise { get; }

    /// <summary>The name of the parameter that is the noise's scale, if there is one.</summary>
    public string? Scale { get; }

    /// <summary>The labels or the levels in rising order; null unless y has a short list of them.</summary>
    public IReadOnlyList<double>? Levels { get; }

    /// <summary>Whether y is a time whose rows may be censored, so that it has a survival curve.</summary>
    public bool IsSurvivalTime => Type == ObservationType.Real && kind.IndexOf(ParameterRole.Censoring) >= 0;

    /// <summary>Whether the factor is a distribution of y, so that its response can be predicted.</summary>
    public bool HasResponse => hasResponse.Value;

    /// <summary>Describes y, as the factor's file declares it or else as the factor's values show.</summary>
    /// <param name="kind">The kind of factor.</param>
    /// <param name="values">A value for each parameter. That of y is ignored.</param>
    /// <exception cref="WickException">The number of values is wrong.</exception>
    public static Observation Of(FactorKind kind, ReadOnlySpan<double> values)
    {
        ArgumentNullException.ThrowIfNull(kind);
        kind.RequireCount(values.Length);
        return new(kind, values.ToArray());
    }

    /// <summary>Why an observation that the factor accepts may still be a mistake; null if it looks right.</summary>
    public string? WarningFor(double y) => Type is ObservationType.Count or ObservationType.Level && y != Math.Floor(y)
        ? $"{Tilting.Format(y)} is not a whole number, but the factor {kind.Name} is for "
            + (Type == ObservationType.Count ? "counts." : "levels.")
        : null;

    /// <summary>The response when x is Gaussian.</summary>
    /// <param name="mean">The mean of x.</param>
    /// <param name="variance">The variance of x, which may be 0.</param>
    /// <param name="rowValues">A value for each parameter, if the row has its own, such as an exposure.</param>
    /// <exception cref="WickException">The factor is no distribution of y, or a value is out of range.</exception>
    public Response Predict(double mean, double variance, ReadOnlySpan<double> rowValues = default) =>
        Predict([new(0, mean, variance)], rowValues);

    /// <summary>The response when x is a mixture of Gaussians.</summary>
    /// <param name="latent">The distribution of x. Its weights need not add up to 1.</param>
    /// <param name="rowValues">A value for each parameter, if the row has its own, such as an exposure.</param>
    /// <exception cref="WickException">The factor is no distribution of y, or a value is out of range.</exception>
    public Response Predict(ReadOnlySpan<GaussianComponent> latent, ReadOnlySpan<double> rowValues = default)
    {
        FactorOfY factor = ForPredicting(rowValues);
        GaussianComponent[] parts = Latent.Normalized(latent);
        if (kind.IsShiftInvariant && Type == ObservationType.Real && parts is [var only])
        {
            if (factor.At(0)?.AsMixture()?.Single is { } gaussian)
            {
                double centre = only.Mean - gaussian.Mean;
                double reach = NormalQuantile * Math.Sqrt(only.Variance + gaussian.Variance);
                return new(centre, centre - reach, centre + reach, null);
            }

            if (only.Variance > 0 && IsOwn(rowValues))
            {
                return noise.Predict(only.Mean, only.Variance);
            }
        }

        return Tabulate(Type, factor, parts);
    }

    /// <summary>The probability that y is above each of some values: for a time, the survival curve.</summary>
    /// <param name="latent">The distribution of x. Its weights need not add up to 1.</param>
    /// <param name="times">The values of y.</param>
    /// <param name="rowValues">A value for each parameter, if the row has its own, such as an exposure.</param>
    /// <exception cref="WickException">The factor is no distribution of y, or a value is out of range.</exception>
    public double[] Survival(
        ReadOnlySpan<GaussianComponent> latent, ReadOnlySpan<double> times, ReadOnlySpan<double> rowValues = default)
    {
        if (!HasResponse || Type != ObservationType.Real)
        {
            throw new WickException($"The factor {kind.Name} has no survival curve: it is no density of a real y.");
        }

        double[] own = rowValues.IsEmpty ? values : rowValues.ToArray();
        var y = new MixedResponse(Array.ConvertAll(Latent.Normalized(latent), part => (this, own, part)));
        return Array.ConvertAll(times.ToArray(), time => Math.Max(0, 1 - y.AtMost(time)));
    }

    private FactorOfY ForPredicting(ReadOnlySpan<double> rowValues) => HasResponse
        ? new FactorOfY(kind, rowValues.IsEmpty ? values : rowValues)
        : throw new WickException($"The factor {kind.Name} is not a distribution of y, so it predicts no response.");

    private bool IsOwn(ReadOnlySpan<double> rowValues)
    {
        for (int i = 0; i < rowValues.Length; i++)
        {
            if (rowValues[i] != values[i] && kind.Parameters[i].Role != ParameterRole.Observation)
            {
                return false;
            }
        }

        return true;
    }

    private bool Predicts(ObservationType type) => Probes.Predicts(
        mean => Tabulate(type, new FactorOfY(kind, values), [new(0, mean, 1)]),
        alsoLow: type == ObservationType.Count && kind.Observes == ObservationType.Unknown);

    private double[]? LevelsOf(ObservationType type, FactorOfY factor) => type switch
    {
        ObservationType.Label => [NegativeLabel, 1],
        ObservationType.Level when factor.Range.Choices.Count > 0 => [.. factor.Range.Choices.Distinct().Order()],
        ObservationType.Level when factor.Highest - factor.Lowest is >= 0 and < MostLevels and var span =>
            [.. Enumerable.Range(0, (int)span + 1).Select(step => factor.Lowest + step)],
        _ => null,
    };

    private Response Tabulate(ObservationType type, FactorOfY factor, GaussianComponent[] latent)
    {
        if (LevelsOf(type, factor) is { } levels)
        {
            return Response.OfLevels(levels, Array.ConvertAll(levels, factor.Create), latent);
        }

        return Predictive.Mix(
            latent, Array.ConvertAll(latent, part => Given(type, factor, part)), isWhole: type != ObservationType.Real);
    }

    /// <summary>Whether y is x plus noise everywhere, so that its response is quick to find.</summary>
    internal bool IsPlainNoise => kind.IsShiftInvariant && Type == ObservationType.Real;

    /// <summary>The distribution of y, for a row's values and a Gaussian x.</summary>
    internal Predictive Given(double[] rowValues, GaussianComponent latent) =>
        new FactorOfY(kind, rowValues) is var factor && IsPlainNoise && factor.At(0)?.AsMixture()?.Single is { } normal
            ? new NormalPredictive(latent.Mean - normal.Mean, Math.Sqrt(latent.Variance + normal.Variance))
            : Given(Type, factor, latent);

    private static Predictive Given(ObservationType type, FactorOfY factor, GaussianComponent latent) =>
        type == ObservationType.Real ? new RealPredictive(factor, latent.Mean, latent.Variance) : new WholePredictive(
            factor, Math.Ceiling(type == ObservationType.Count ? Math.Max(0, factor.Lowest) : factor.Lowest),
            latent.Mean,
            latent.Variance);
}
