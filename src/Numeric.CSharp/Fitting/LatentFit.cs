using System.Diagnostics;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Inference;
using Wick.Numeric.Learning;
using Wick.Numeric.Models;

namespace Wick.Numeric.Fitting;

/// <summary>A fitted model: a weighted list of solutions. It is immutable, and safe to share.</summary>
internal sealed class LatentFit
{
    private readonly (double LogWeight, Solved Solved)[] members;

    /// <summary>Learns whatever has no value, and solves the model that results.</summary>
    public LatentFit(Term[] terms, Training training, InferenceOptions? options, CancellationToken cancellationToken)
    {
        long started = Stopwatch.GetTimestamp();
        options = Inputs.Options(options, training.Factors);
        Model = terms[0].ModelOf(terms, training, options.Seed, cancellationToken);
        Learned learned = training.Values is { } given
            ? Learned.Given(given, Model)
            : Learner.Learn(Model, training.LearnsCorrected, options, cancellationToken);
        LatentPrior prior = Model.PriorAt(learned.Values, cancellationToken);
        double preparing = Stopwatch.GetElapsedTime(started).TotalSeconds;

        Sites? start = learned.Sites ?? training.Start;
        Solution solution = Model.Solve(
            Model.ProblemOf(prior, learned.Values), options, start ?? Model.FirstSites?.Sites, cancellationToken);
        Best = new Solved(learned.Values, prior, solution);
        members = [(0, Best)];
        (Search, StartingSites) = (learned.Summary, (start?.Parameters ?? []).AsReadOnly());
        Result = learned.Before(solution.Result, preparing, prior.Note);
        if (HasPosterior)
        {
            Effects = [.. terms.Select((_, term) =>
                Mix(solved => solved.Predictor.Predict(solved.Prior.EffectsOf(term), cancellationToken)))];
            Result = Result with { Notes = [.. Model.Notes(solution.Problem.Factors, Effects), .. Result.Notes] };
        }
    }

    public LatentModel Model { get; }

    /// <summary>The solution at the values with the most evidence.</summary>
    public Solved Best { get; }

    public InferenceResult Result { get; }

    /// <summary>The posterior of what each term reports.</summary>
    public Prediction[][] Effects { get; } = [];

    /// <summary>How the values were learned; null if none was.</summary>
    public SearchSummary? Search { get; }

    /// <summary>The sites that the best solution started from: every precision, and then every shift.</summary>
    public IReadOnlyList<double> StartingSites { get; }

    /// <summary>The best values of the factors' parameters that were learned, by name.</summary>
    public IReadOnlyDictionary<string, double> Parameters =>
        Model.Training.Likelihood.Describe(Model.FactorValues(Best.Values));

    /// <summary>The best values of one term's unknowns.</summary>
    public double[] ValuesOf(int term) => Model.ValuesOf(term, Best.Values);

    public bool HasPosterior => !double.IsNegativeInfinity(Best.Solution.Result.LogZ);

    /// <exception cref="WickException">The model has Z = 0.</exception>
    public LatentFit RequirePosterior() =>
        HasPosterior ? this : throw new WickException($"The model has no posterior. {Result.Notes[^1]}");

    /// <summary>The latent values at further rows.</summary>
    public Prediction[] Predict(ModelRows rows, CancellationToken cancellationToken)
    {
        Prediction[] predictions = RequirePosterior().Mix(solved => solved.Predict(rows, cancellationToken));
        int bad = Array.FindIndex(predictions, point => !double.IsFinite(point.MeanEP + point.VarianceEP));
        return bad < 0 ? predictions : throw new WickException($"The prior has no finite value at inputs[{bad}].");
    }

    public IReadOnlyList<LeftOut> LeaveOneOut() => LeftOut.Of(
        RequirePosterior().Best.Solution.Point, Best.Solution.Problem.Factors, Model.Training.Powers);

    private Prediction[] Mix(Func<Solved, Prediction[]> predict)
    {
        Prediction[][] parts = Array.ConvertAll(members, member => predict(member.Solved));
        return parts.Length == 1 ? parts[0] : [.. parts[0].Select((first, i) => first.WithMixture(
            [.. parts.Select((own, m) => new GaussianComponent(members[m].LogWeight, own[i].Mean, own[i].Variance))]))];
    }
}
