using System.Diagnostics;
using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Inference;
using Wick.Numeric.Learning;
using Wick.Numeric.Models;
using Wick.Numeric.Sampling;

namespace Wick.Numeric.Fitting;

/// <summary>A fitted model: a weighted list of solutions. It is immutable, and safe to share.</summary>
internal sealed class LatentFit
{
    /// <summary>A model is widened and fitted again at most this often.</summary>
    private const int MostRevisions = 3;

    private readonly Member[] members;
    private readonly Lazy<Prediction[][]> effects;

    /// <summary>
    /// Learns whatever has no value, solves the model that results, and averages over its neighbours.
    /// </summary>
    public LatentFit(Term[] terms, Training training, InferenceOptions? options, CancellationToken cancellationToken)
    {
        long started = Stopwatch.GetTimestamp();
        options = Inputs.Options(options, training.Factors);
        if (training.Second is { Link: var link })
        {
            PairSolver.Require(link, training.Factors.Length, options);
        }

        Model = terms[0].ModelOf(terms, training, options.Seed, cancellationToken);
        _ = HyperparameterSpace.LawsOf(Model.Unknowns, training.Intervals?.Priors);
        Learned learned = training.Values is { } given
            ? Learned.Given(given, Model)
            : Learner.Learn(Model, training.LearnsCorrected, options, cancellationToken);
        for (int round = 0; round < MostRevisions && training.Values is null
            && Model.Revised(learned, options, cancellationToken) is { } revised; round++)
        {
            (Model, learned) = (revised, Learner.Learn(revised, training.LearnsCorrected, options, cancellationToken));
        }

        LatentPrior prior = Model.PriorAt(learned.Values, cancellationToken);
        double preparing = Stopwatch.GetElapsedTime(started).TotalSeconds;
        Sites? start = learned.Sites ?? training.Start;
        Solution solution = Model.Solve(
            Model.ProblemOf(prior, learned.Values), options, start ?? Model.FirstSites?.Sites, cancellationToken);
        if (training is { DrawsForClasses: true, Intervals: null, Mixture: null })
        {
            solution = SkewedClasses.Checked(Model, solution, options.Seed);
        }

        Best = new Solved(learned.Values, prior, solution);
        (Search, StartingSites) = (learned.Summary, (start?.Parameters ?? []).AsReadOnly());

        started = Stopwatch.GetTimestamp();
        (Mixture, members) = !HasPosterior ? (null, [])
            : training.Mixture is { } saved ? (saved, Restore(saved, options, cancellationToken))
            : training.Intervals is { } asked
                ? new Averaging(Model, Best, learned, asked, options, cancellationToken).Run()
            : ((Mixture?)null, (Member[])[new Member(Best, terms.Length, null, cancellationToken)]);
        Weights = Mixture is null ? [1] : [.. Mixture.Nodes.Select(node => node.Weight)];
        effects = new(() => [.. terms.Select((_, term) =>
            WithBestEP(Mix([.. members.Select(member => member.Effects[term])]), Best.Prior.EffectsOf(term)))]);

        InferenceResult result = HasPosterior ? Averaged(solution.Result) : solution.Result;
        Result = learned.Before(result, preparing + Stopwatch.GetElapsedTime(started).TotalSeconds, prior.Note);
    }

    public LatentModel Model { get; }

    /// <summary>The solution at the values with the most evidence.</summary>
    public Solved Best { get; }

    /// <summary>The nodes and the summary, if intervals were asked for.</summary>
    public Mixture? Mixture { get; }

    /// <summary>The share of each solution.</summary>
    public double[] Weights { get; }

    /// <summary>The best solution's evidence, with the mixture's moments.</summary>
    public InferenceResult Result { get; }

    /// <summary>The posterior of what each term reports.</summary>
    public Prediction[][] Effects => effects.Value;

    /// <summary>The covariance of the first term's effects; null if it has none, or too many.</summary>
    public double[][]? Covariance => members is [{ Covariance: not null }, ..]
        ? Joint.Mix(Weights, Array.ConvertAll(members, member => (member.Effects[0], member.Covariance!.Value)))
        : null;

    /// <summary>How the values were learned; null if none was.</summary>
    public SearchSummary? Search { get; }

    /// <summary>The sites that the best solution started from: every precision, and then every shift.</summary>
    public IReadOnlyList<double> StartingSites { get; }

    /// <summary>The best values of the factors' parameters that were learned, by name.</summary>
    public IReadOnlyDictionary<string, double> Parameters => ParametersAt(Best.Values);

    /// <summary>Those parameters in each solution.</summary>
    public IEnumerable<IReadOnlyDictionary<string, double>> ParametersOfEach =>
        members.Select(member => ParametersAt(member.Values));

    public bool HasPosterior => !double.IsNegativeInfinity(Best.Solution.Result.LogZ);

    /// <summary>The best values of one term's unknowns.</summary>
    public double[] ValuesOf(int term) => Model.ValuesOf(term, Best.Values);

    /// <exception cref="WickException">The model has Z = 0.</exception>
    public LatentFit RequirePosterior() =>
        HasPosterior ? this : throw new WickException($"The model has no posterior. {Result.Notes[^1]}");

    /// <summary>Asks each solution the same question, on all cores.</summary>
    public T[] OfEach<T>(Func<Solved, int, T> ask, CancellationToken cancellationToken)
    {
        var answers = new T[RequirePosterior().members.Length];
        Workers.For(answers.Length, double.MaxValue, m => answers[m] = ask(members[m].Solved(cancellationToken), m));
        return answers;
    }

    /// <summary>The mixture of what each solution says of the same points.</summary>
    public Prediction[] Mix(Prediction[][] ofEach) => ofEach.Length == 1 ? ofEach[0]
        : [.. ofEach[0].Select((_, i) => Prediction.Mix(Weights, Array.ConvertAll(ofEach, own => own[i])))];

    /// <summary>The latent values at further rows, in each solution.</summary>
    public Prediction[][] PredictEach(ModelRows rows, CancellationToken cancellationToken) => OfEach(
        (solved, _) => solved.Predict(rows, cancellationToken) is var found
            && Array.FindIndex(found, point => !double.IsFinite(point.MeanEP + point.VarianceEP)) is >= 0 and var bad
            ? throw new WickException($"The prior has no finite value at inputs[{bad}].")
            : found,
        cancellationToken);

    public Prediction[] Predict(ModelRows rows, CancellationToken cancellationToken) =>
        WithBestEP(Mix(PredictEach(rows, cancellationToken)), Best.Prior.At(rows, holdsDraws: false));

    /// <summary>A mixture's predictions of some points, with plain EP's moments at the best values.</summary>
    public Prediction[] WithBestEP(Prediction[] mixed, IEnumerable<Batch> points) => members.Length == 1 ? mixed :
    [
        .. points.SelectMany(batch => Best.Solution.Point.Posterior.Extend(batch.Points) is var (offset, variance, _)
                ? batch.Mean.Select((mean, i) => (Mean: mean + offset[i], Variance: variance[i]))
                : [])
            .Zip(mixed, (plain, own) => own with { MeanEP = plain.Mean, VarianceEP = plain.Variance }),
    ];

    /// <summary>Each training row, as each solution predicts it from the others.</summary>
    public IReadOnlyList<LeftOut>[] LeaveOneOutOfEach() => OfEach(
        (solved, _) => Model.Training.Second is { Link.Parameter.Name: var name }
            ? throw PairSolver.Refusal(name, "there is no leave-one-out. Score rows that were held out instead.")
            : LeftOut.Of(solved.Solution.Point, solved.Solution.Problem.Factors, Model.Training.Powers),
        default);

    public IReadOnlyList<LeftOut> LeaveOneOut() => LeftOut.Mix(Weights, LeaveOneOutOfEach());

    private IReadOnlyDictionary<string, double> ParametersAt(double[] values) =>
        Model.Training.Likelihood.Describe(Model.FactorValues(values));

    private Member[] Restore(Mixture saved, InferenceOptions options, CancellationToken cancellationToken)
    {
        var solver = new NearbySolver(Model, Best, options);
        var found = new Member[saved.Nodes.Length];
        Workers.For(found.Length, solver.Operations * found.Length, m => found[m] =
            solver.Solve(saved.Nodes[m] with { Values = Learned.Given(saved.Nodes[m].Values, Model).Values },
                found.Length, cancellationToken)
            ?? throw new WickException("EP fails at one of the model's saved points."));
        return found;
    }

    private InferenceResult Averaged(InferenceResult result)
    {
        if (members.Length > 1)
        {
            var sum = Moments.Sum([.. members.Select((member, m) =>
                new Moments(Math.Log(Weights[m]), [.. member.Solution.Mean], [.. member.Solution.Variance]))]);
            Block<double>? covariance = result.Covariance is { } rows ? BestMoments.BlockOf(rows) : null;
            result = result.ReplacedBy(
                sum with { LogMass = result.LogZ, Covariance = covariance }, result.ErrorEstimate, result.Method);
        }

        return result with
        {
            Posterior = Mixture?.Summary ?? result.Posterior,
            Notes =
            [
                .. Model.Notes(Best.Solution.Problem.Factors, () => Effects), .. result.Notes, .. Mixture?.Notes ?? []
            ],
        };
    }
}
