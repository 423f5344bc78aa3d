using System.Diagnostics;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Inference;
using Wick.Numeric.Learning;
using Wick.Numeric.Models;
using Wick.Numeric.Regression;

namespace Wick.Numeric;

/// <summary>
/// A generalized linear model with random effects. Each row has a factor on its linear predictor, and the coefficients
/// and the effects have normal priors.
/// </summary>
public sealed class RegressionModel
{
    private readonly Settings settings;

    /// <summary>Describes the model, with weak priors that suit the scales of the columns.</summary>
    /// <param name="rows">The predictors.</param>
    /// <param name="factors">The likelihood of each row's observation.</param>
    /// <exception cref="WickException">A shape or an entry is wrong.</exception>
    public RegressionModel(RegressionRows rows, IEnumerable<Factor> factors)
    {
        var predictors = Predictors.From(rows);
        settings = new Settings(predictors, new Likelihood(Inputs.Factors(factors, predictors.Count)));
    }

    private RegressionModel(Settings settings) => this.settings = settings;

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
        var cuts = CutPoints.Of(Inputs.Levels(levels, predictors.Count, count, nameof(levels)), count);
        return new(new Settings(predictors, new CutsFromZero(cuts)));
    }

    /// <summary>The model with the prior N(0, sd²) on every coefficient of a raw column, the intercept too.</summary>
    /// <exception cref="WickException">The sd is not a number above zero.</exception>
    public RegressionModel WithPriorSd(double sd) => sd > 0 && double.IsFinite(sd * sd) && sd * sd > 0
        ? new(settings with { PriorSd = sd })
        : throw WickException.From($"`PriorSd` must be a finite number above 0, but is {sd}.");

    /// <summary>
    /// The model that also learns some parameters of its factors, with one value for all that have it.
    /// </summary>
    /// <exception cref="WickException">No factor has a parameter of such a name that can be learned.</exception>
    public RegressionModel WithLearned(params string[] parameters)
    {
        ArgumentNullException.ThrowIfNull(parameters);
        return parameters.Length == 0 ? this
            : settings.Likelihood is CutsFromZero ? throw new WickException(
                $"An ordinal model learns its cut points, and has no parameter '{parameters[0]}'.")
            : new(settings with { Likelihood = SharedParameters.Adding(settings.Likelihood, parameters) });
    }

    /// <summary>The model in which each row counts a number of times, as if it were repeated.</summary>
    /// <exception cref="WickException">A power is missing, or is not above zero.</exception>
    public RegressionModel WithPowers(IEnumerable<double> powers) =>
        new(settings with { Powers = Inputs.Powers(powers, settings.Predictors.Count) });

    /// <summary>The model whose EP starts from given sites, if it has nothing to learn.</summary>
    /// <param name="sites">
    /// The <see cref="RegressionFit.StartingSites"/> of a fit with the same values, which is then repeated exactly.
    /// </param>
    /// <exception cref="WickException">The sites are not those of a model of this size.</exception>
    public RegressionModel StartingFrom(IEnumerable<double> sites) =>
        new(settings with { Start = Inputs.Sites(sites, settings.Predictors.Count) });

    /// <summary>
    /// Learns the sds and parameters that have no value, on the corrected evidence where that can be trusted. Then
    /// runs and corrects EP.
    /// </summary>
    public RegressionFit Fit(InferenceOptions? options = null, CancellationToken cancellationToken = default)
    {
        long started = Stopwatch.GetTimestamp();
        var (predictors, likelihood) = settings;
        options = Inputs.Options(options, likelihood.Factors);
        double[] counts = settings.Powers ?? [.. Enumerable.Repeat(1.0, predictors.Count)];
        var design = new RegressionDesign(predictors, counts, likelihood.Factors, settings.PriorSd);
        var search = new RegressionSearch(design, likelihood, settings.Powers);
        search.ProblemAt(search.Start).Part.RequireMemory(options);
        Learned learned = Learner.Learn(search, corrected: true, options, cancellationToken);
        double preparing = Stopwatch.GetElapsedTime(started).TotalSeconds;

        Sites? start = learned.Sites ?? settings.Start;
        Solution solution = ProjectedSolver.Solve(
            search.ProblemAt(learned.Values), options, start ?? search.FirstSites.Sites, cancellationToken);
        solution = learned.Before(solution, preparing);
        return new RegressionFit(design, search.Sds(learned.Values), solution, cancellationToken)
        {
            Parameters = likelihood.Describe(search.FactorValues(learned.Values)),
            Search = learned.Summary,
            StartingSites = (start?.Parameters ?? []).AsReadOnly(),
        };
    }

    private sealed record Settings(Predictors Predictors, Likelihood Likelihood)
    {
        public double? PriorSd { get; init; }

        public double[]? Powers { get; init; }

        public Sites? Start { get; init; }
    }
}
