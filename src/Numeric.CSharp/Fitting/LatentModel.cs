using Wick.Numeric.Gaussians;
using Wick.Numeric.Inference;
using Wick.Numeric.Learning;
using Wick.Numeric.Propagation;
using Wick.Numeric.Sampling;

namespace Wick.Numeric.Fitting;

/// <summary>Some further points of a prior, with their prior means.</summary>
internal sealed record Batch(NewPoints Points, double[] Mean);

/// <summary>The sum of a model's terms at given values. It is immutable.</summary>
internal abstract class LatentPrior
{
    public abstract GaussianPart Part { get; }

    /// <summary>What was done to the prior as it was given, if anything.</summary>
    public string? Note { get; protected init; }

    /// <summary>The latent values at further rows, in smaller batches if each point is to hold many draws.</summary>
    public abstract IEnumerable<Batch> At(ModelRows rows, bool holdsDraws);

    /// <summary>What a term reports of itself: its coefficients, or the effects of its levels.</summary>
    public virtual IEnumerable<Batch> EffectsOf(int term) => [];

    /// <summary>Some quantities in one batch, so that they can be drawn together.</summary>
    public virtual Batch Together(Quantities asked) =>
        throw new WickException("This model has no joint posterior of its effects and predictions.");
}

/// <summary>A sum of terms, seen through factors. Its unknowns are the terms', and then the factors'.</summary>
internal abstract class LatentModel(Term[] terms, Training training) : Learnable
{
    public IReadOnlyList<Term> Terms => terms;

    public Training Training => training;

    protected Likelihood Likelihood => training.Likelihood;

    /// <exception cref="WickException">The model does not exist at these values.</exception>
    public abstract LatentPrior PriorAt(double[] values, CancellationToken cancellationToken);

    /// <summary>A term's own among the values of all unknowns.</summary>
    public virtual double[] ValuesOf(int term, double[] values) => values[..^Likelihood.Unknowns.Length];

    public double[] FactorValues(double[] values) => values[^Likelihood.Unknowns.Length..];

    public SiteProblem ProblemOf(LatentPrior prior, double[] values) =>
        Likelihood.At(FactorValues(values)) is var factors && training.Second is { Link: var link }
            ? new(prior.Part, [.. factors, .. factors, .. factors]) { Link = link }
            : new(prior.Part, factors, training.Powers);

    /// <summary>Runs EP, corrects it, and refines that as far as the options ask.</summary>
    public virtual Solution Solve(
        SiteProblem problem, InferenceOptions options, Sites? start, CancellationToken cancellationToken) =>
        Solver.Solve(problem, options, start, cancellationToken);

    /// <summary>The sampler that suits the Gaussian part; null if there is none.</summary>
    public virtual Sampler? SamplerOf(Solution solution, CancellationToken cancellationToken) =>
        solution.Problem.Size <= ParticleSampler.LargestSize && solution.Problem.Factors.Index().All(
            own => !Densities.HasPointMass(own.Item) && Densities.Has(own.Item, solution.Point, own.Index))
            ? GuidedSampler.TryCreate(solution.Problem, solution.Modes, cancellationToken)
            : null;

    /// <summary>What each unknown's name stands for, which may be a function of several.</summary>
    public virtual double[] Reported(double[] values)
    {
        IReadOnlyDictionary<string, double> parameters = Likelihood.Describe(FactorValues(values));
        return [.. values[..^Likelihood.Unknowns.Length], .. Likelihood.Unknowns.Select(own => parameters[own.Name])];
    }

    /// <summary>What makes every correlation uniform by default, given that the partial ones are.</summary>
    public virtual double LogPriorOfCorrelations(double[] values) => 0;

    /// <summary>A model to fit instead, if what was learned shows a default of this one to be in the way.</summary>
    public virtual LatentModel? Revised(
        Learned learned, InferenceOptions options, CancellationToken cancellationToken) =>
        null;

    /// <summary>What the user should know of the posterior, given each term's effects.</summary>
    public virtual IEnumerable<string> Notes(Factor[] factors, Func<Prediction[][]> effects) => [];
}
