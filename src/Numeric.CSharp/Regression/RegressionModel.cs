using Wick.Numeric.Fitting;
using Wick.Numeric.Learning;
using Wick.Numeric.Models;
using Wick.Numeric.Regression;
using Wick.Numeric.Terms;

namespace Wick.Numeric;

/// <summary>
/// A generalized linear model with random effects. Each row has a factor on its linear predictor, and the coefficients
/// and the effects have normal priors.
/// </summary>
public sealed class RegressionModel
{
    private readonly Predictors predictors;
    private readonly Training training;
    private readonly double? priorSd;

    /// <summary>Describes the model, with weak priors that suit the scales of the columns.</summary>
    /// <param name="rows">The predictors.</param>
    /// <param name="factors">The likelihood of each row's observation.</param>
    /// <exception cref="WickException">A shape or an entry is wrong.</exception>
    public RegressionModel(RegressionRows rows, IEnumerable<Factor> factors)
    {
        predictors = Predictors.From(rows);
        training = new Training(new Likelihood(Inputs.Factors(factors, predictors.Count)));
    }

    private RegressionModel(Predictors predictors, Training training, double? priorSd) =>
        (this.predictors, this.training, this.priorSd) = (predictors, training, priorSd);

    /// <summary>
    /// An ordinal probit: a level is seen when the linear predictor plus unit normal noise lies between two cut points.
    /// They are the fit's parameters cut1, cut2, …. The first is zero, since the intercept stands for it.
    /// </summary>
    /// <param name="rows">The predictors.</param>
    /// <param name="levels">The level of each row, from 0.</param>
    /// <param name="count">The number of levels.</param>
    /// <exception cref="WickException">A shape, an entry or a level is wrong.</exception>
    public static RegressionModel Ordinal(RegressionRows rows, IEnumerable<int> levels, int count)
    {
        var predictors = Predictors.From(rows);
        var cuts = CutPoints.Of(Inputs.Levels(levels, predictors.Count, count, nameof(levels)), count, true);
        return new(predictors, new Training(cuts), null);
    }

    /// <summary>The model with the prior N(0, sd²) on every coefficient of a raw column, the intercept too.</summary>
    /// <exception cref="WickException">The sd is not a number above zero.</exception>
    public RegressionModel WithPriorSd(double sd) => new(predictors, training, ColumnsTerm.RequirePriorSd(sd));

    /// <summary>
    /// The model that also learns some parameters of its factors, with one value for all that have it.
    /// </summary>
    /// <exception cref="WickException">No factor has a parameter of such a name that can be learned.</exception>
    public RegressionModel WithLearned(params string[] parameters)
    {
        ArgumentNullException.ThrowIfNull(parameters);
        return new(predictors, training.Learning(parameters), priorSd);
    }

    /// <summary>The model in which each row counts a number of times, as if it were repeated.</summary>
    /// <exception cref="WickException">A power is missing, or is not above zero.</exception>
    public RegressionModel WithPowers(IEnumerable<double> powers) =>
        new(predictors, training.WithPowers(powers), priorSd);

    /// <summary>The model whose EP starts from given sites, if it has nothing to learn.</summary>
    /// <param name="sites">
    /// The <see cref="RegressionFit.StartingSites"/> of a fit with the same values, which is then repeated exactly.
    /// </param>
    /// <exception cref="WickException">The sites are not those of a model of this size.</exception>
    public RegressionModel StartingFrom(IEnumerable<double> sites) =>
        new(predictors, training.StartingFrom(sites), priorSd);

    /// <summary>
    /// Learns the sds and parameters that have no value, on the corrected evidence where that can be trusted. Then
    /// runs and corrects EP.
    /// </summary>
    public RegressionFit Fit(InferenceOptions? options = null, CancellationToken cancellationToken = default)
    {
        Training whole = training with { Offset = predictors.Offset, LearnsCorrected = true, Intervals = new() };
        var units = LatentUnits.Of(whole, ColumnSurvey.StartsWithOnes(predictors.Columns));
        Term[] terms =
        [
            new ColumnsTerm(predictors.Columns, predictors.Names, whole.Counts, units, priorSd),
            .. predictors.Effects.Zip(
                predictors.ByTerm.Terms[1..],
                (effect, rows) => new GroupTerm([effect.Name], rows, effect.LevelCount, [effect.Sd], units)),
        ];
        return new RegressionFit(predictors, new LatentFit(terms, whole, options, cancellationToken));
    }
}
