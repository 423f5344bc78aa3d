using Wick.Numeric.Inference;
using Wick.Numeric.Processes;
using Wick.Numeric.Regression;

namespace Wick.Numeric;

/// <summary>A fitted regression. It is immutable, and safe to share between threads.</summary>
public sealed class RegressionFit
{
    private readonly RegressionDesign design;
    private readonly double[] sds;
    private readonly Solution solution;
    private readonly Predictor predictor;

    internal RegressionFit(
        RegressionDesign design, double[] sds, Solution solution, CancellationToken cancellationToken)
    {
        if (double.IsNegativeInfinity(solution.Result.LogZ))
        {
            throw new WickException($"The model has no posterior. {solution.Result.Notes[^1]}");
        }

        (this.design, this.sds, this.solution, predictor) = (design, sds, solution, new Predictor(solution));
        Prediction[] weights = Predict(design.Weights(sds), cancellationToken);
        int[] first = design.FirstLevels;
        Coefficients = weights[..first[0]].AsReadOnly();
        RandomEffects = [.. sds.Select((_, g) => weights[first[g]..first[g + 1]].AsReadOnly())];
        Factor[] factors = solution.Problem.Factors;
        Result = solution.Result with
        {
            Notes = [.. RegressionNotes.Of(design, factors, [.. Coefficients]), .. solution.Result.Notes],
        };
    }

    /// <summary>The evidence, and the linear predictor in each row.</summary>
    public InferenceResult Result { get; }

    /// <summary>The posterior of each column's coefficient.</summary>
    public IReadOnlyList<Prediction> Coefficients { get; }

    /// <summary>The prior of each column's coefficient.</summary>
    public IReadOnlyList<CoefficientPrior> Priors => design.Priors.AsReadOnly();

    /// <summary>The posterior of each random effect at each of its levels.</summary>
    public IReadOnlyList<IReadOnlyList<Prediction>> RandomEffects { get; }

    /// <summary>The sd of each random effect, as it was given or learned.</summary>
    public IReadOnlyList<double> Sds => sds.AsReadOnly();

    /// <summary>The factors' parameters that were learned, by name.</summary>
    public IReadOnlyDictionary<string, double> Parameters { get; internal init; } = new Dictionary<string, double>();

    /// <summary>How the values were learned; null if none was.</summary>
    public SearchSummary? Search { get; internal init; }

    /// <inheritdoc cref="GaussianProcessFit.StartingSites"/>
    public IReadOnlyList<double> StartingSites { get; internal init; } = [];

    /// <inheritdoc cref="GaussianProcessFit.LeaveOneOut"/>
    public IReadOnlyList<LeftOut> LeaveOneOut() =>
        LeftOut.Of(solution.Point, solution.Problem.Factors, solution.Problem.Powers);

    /// <summary>The linear predictor in further rows. A new level of a group is predicted from its prior.</summary>
    /// <exception cref="WickException">The rows do not have the model's columns and random effects.</exception>
    public IReadOnlyList<Prediction> Predict(RegressionRows rows, CancellationToken cancellationToken = default) =>
        Predict(design.Rows(Predictors.From(rows, design.Predictors), sds), cancellationToken).AsReadOnly();

    private Prediction[] Predict(Linear quantities, CancellationToken cancellationToken) =>
        quantities.Predict(predictor, solution.Problem.Size, () => design.Root(sds), cancellationToken);
}
