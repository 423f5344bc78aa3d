using Wick.Numeric.Fitting;
using Wick.Numeric.Regression;
using Wick.Numeric.Terms;

namespace Wick.Numeric;

/// <summary>A fitted regression. It is immutable, and safe to share between threads.</summary>
public sealed class RegressionFit
{
    private readonly Predictors predictors;
    private readonly LatentFit fit;

    internal RegressionFit(Predictors predictors, LatentFit fit) =>
        (this.predictors, this.fit) = (predictors, fit.RequirePosterior());

    /// <summary>The evidence, and the linear predictor in each row.</summary>
    public InferenceResult Result => fit.Result;

    /// <summary>The posterior of each column's coefficient.</summary>
    public IReadOnlyList<Prediction> Coefficients => fit.Effects[0].AsReadOnly();

    /// <summary>The prior of each column's coefficient.</summary>
    public IReadOnlyList<CoefficientPrior> Priors => ((ColumnsTerm)fit.Model.Terms[0]).Priors.AsReadOnly();

    /// <summary>The posterior of each random effect at each of its levels.</summary>
    public IReadOnlyList<IReadOnlyList<Prediction>> RandomEffects => [.. fit.Effects[1..].Select(Array.AsReadOnly)];

    /// <summary>The sd of each random effect, as it was given or learned.</summary>
    public IReadOnlyList<double> Sds =>
        [.. predictors.Effects.Select((_, g) => ((GroupTerm)fit.Model.Terms[g + 1]).Sds(fit.ValuesOf(g + 1))[0])];

    /// <summary>The factors' parameters that were learned, by name.</summary>
    public IReadOnlyDictionary<string, double> Parameters => fit.Parameters;

    /// <summary>How the values were learned; null if none was.</summary>
    public SearchSummary? Search => fit.Search;

    /// <inheritdoc cref="GaussianProcessFit.StartingSites"/>
    public IReadOnlyList<double> StartingSites => fit.StartingSites;

    /// <inheritdoc cref="GaussianProcessFit.LeaveOneOut"/>
    public IReadOnlyList<LeftOut> LeaveOneOut() => fit.LeaveOneOut();

    /// <summary>The linear predictor in further rows. A new level of a group is predicted from its prior.</summary>
    /// <exception cref="WickException">The rows do not have the model's columns and random effects.</exception>
    public IReadOnlyList<Prediction> Predict(RegressionRows rows, CancellationToken cancellationToken = default) =>
        fit.Predict(Predictors.From(rows, predictors).ByTerm, cancellationToken).AsReadOnly();
}
