namespace Wick.Numeric;

/// <summary>The predictors of a regression, in the rows that it is fitted to or in those that it predicts.</summary>
/// <param name="Columns">A column for each coefficient. A first column of ones is the intercept.</param>
public sealed record RegressionRows(double[,] Columns)
{
    /// <summary>What notes call the columns; by default their numbers.</summary>
    public IReadOnlyList<string>? Names { get; init; }

    /// <summary>The random effects, which may be nested or crossed.</summary>
    public IReadOnlyList<RandomEffect> RandomEffects { get; init; } = [];

    /// <summary>What is added to each row's linear predictor as it is.</summary>
    public IReadOnlyList<double>? Offset { get; init; }
}
