namespace Wick.Data;

/// <summary>What to work out from a fitted model.</summary>
public sealed record Questions
{
    /// <summary>A feature with levels, or several as in "a:b": gives its marginal means and differences.</summary>
    public string? Means { get; init; }

    /// <summary>Weighted sums of coefficients, such as "armB - 0.5 * armC".</summary>
    public IReadOnlyList<string> Combinations { get; init; } = [];

    /// <summary>The number of joint draws from the posterior.</summary>
    public int Draws { get; init; }

    /// <summary>Whether to give each training row its quantile residual, as predicted from the other rows.</summary>
    public bool Residuals { get; init; }

    /// <summary>Whether to give the mean of each row to predict an interval.</summary>
    public bool MeanIntervals { get; init; }

    /// <summary>Whether the rows to predict have their random effects at 0.</summary>
    public bool Population { get; init; }

    /// <summary>The seed of the draws and the residuals. By default it is that of the fit.</summary>
    public int? Seed { get; init; }

    internal bool IsEmpty =>
        this is { Means: null, Combinations: [], Draws: 0, Residuals: false, MeanIntervals: false };
}
