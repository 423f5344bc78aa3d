using Wick.Numeric.Corrections;
using Wick.Numeric.Inference;
using Wick.Numeric.Learning;
using Wick.Numeric.Propagation;
using Wick.Numeric.Sampling;

namespace Wick.Numeric.Fitting;

/// <summary>
/// Solves a model near its best values. Each solve starts from the best one's sites, so that it repeats.
/// </summary>
internal sealed class NearbySolver
{
    /// <summary>The error that EP's tolerance may leave in log R, and the range of that tolerance.</summary>
    private const double LogRError = 0.01;
    private const double LoosestTolerance = 3e-3;

    /// <summary>A tilt by quadrature takes as long as this many operations of a matrix product.</summary>
    private const double QuadratureOperations = 2e5;

    /// <summary>Solutions are kept while they take no more bytes than this between them.</summary>
    private const double MostKept = 3e8;

    private readonly LatentModel model;
    private readonly Solved best;
    private readonly InferenceOptions options;
    private readonly WarmStart start;
    private readonly int parts;

    public NearbySolver(LatentModel model, Solved best, InferenceOptions options)
    {
        var (result, point, correction) = best.Solution;
        (this.model, this.best, start) = (model, best, new WarmStart(point.Sites, point.Problem.Part.Origin));
        parts = (int)Math.Round(point.Problem.Power(0) / best.Solution.Problem.Power(0));
        this.options = new InferenceOptions
        {
            Orders = options.Orders,
            Tolerance = Math.Clamp(
                LogRError / Math.Abs(result.LogR ?? 0), Math.Min(options.Tolerance, LoosestTolerance),
                LoosestTolerance),
            MaxSweeps = Math.Min(options.MaxSweeps, Evidence.HardSweeps),
            EstimateError = false,
            Damping = correction?.Damping ?? 1,
            Seed = options.Seed,
        };

        // About five sweeps, each with a quadrature at every site, and a sum over pairs; a Gaussian takes one sweep.
        double sweep =
            point.Problem.Part.SweepOperations + (point.IsExact ? 0.15 : 1) * QuadratureOperations * point.Size;
        Operations = 3e6 + (point.IsExact ? sweep : 7 * sweep + 2000.0 * point.Size * Math.Min(point.Size, 500));
    }

    public WarmStart Start => start;

    /// <summary>About how many operations one solve takes.</summary>
    public double Operations { get; }

    /// <summary>log Z_EP and log R; null where EP fails.</summary>
    public (double LogZEP, double LogR)? EvidenceAt(double[] values, CancellationToken cancellationToken) =>
        Try(values, cancellationToken) is var (_, _, point)
            ? (point.LogZ, point.IsExact ? 0 : Correction.LogROf(point, options.Orders, cancellationToken))
            : null;

    /// <summary>One of so many members; null where EP fails.</summary>
    public Member? Solve(Node node, int count, CancellationToken cancellationToken)
    {
        if (Solve(node, cancellationToken) is not var (solved, sample))
        {
            return null;
        }

        FixedPoint point = solved.Solution.Point;
        double bytes = 600.0 * point.Size + 24 * Math.Pow(point.Problem.Part.SweepOperations, 2.0 / 3)
            + 8.0 * point.Size * (sample?.Draws!.Weights.Length ?? 0);
        bool isKept = solved == best || count * bytes < MostKept;
        return new Member(
            solved, model.Terms.Count, isKept ? null : token => Solve(node, token)!.Value.Solved, cancellationToken)
        {
            Sample = sample is null ? null : (sample.Moments.LogMass, sample.StandardError, sample.Draws!.Effective),
        };
    }

    private (Solved Solved, Sample? Sample)? Solve(Node node, CancellationToken cancellationToken)
    {
        Solved solved = best;
        if (!node.Values.SequenceEqual(best.Values))
        {
            if (Try(node.Values, cancellationToken) is not var (prior, problem, point))
            {
                return null;
            }

            Correction? correction =
                point.IsExact || problem.Link is not null ? null : Correction.Of(point, options, cancellationToken);
            solved = new Solved(node.Values, prior, problem.Link is not null
                ? PairSolver.At(point, options, cancellationToken)
                : new(FixedPointResult.Of(point, correction, options), point, correction) { Problem = problem });
        }

        // Members must not share their draws' errors, so each has a seed of its own.
        int seed = node.Values.Aggregate(
            unchecked(options.Seed + 7919 * node.Copy), (hash, value) => unchecked(31 * hash + value.GetHashCode()));
        Sample? sample = node.Draws == 0 ? null : model.SamplerOf(solved.Solution, cancellationToken)
            ?.Estimate(node.Draws, keep: true, new InferenceOptions { Seed = seed }, cancellationToken);
        return (sample is null ? solved : solved.With(sample.Draws!), sample);
    }

    private (LatentPrior Prior, SiteProblem Problem, FixedPoint Point)? Try(
        double[] values, CancellationToken cancellationToken)
    {
        try
        {
            LatentPrior prior = model.PriorAt(values, cancellationToken);
            SiteProblem problem = model.ProblemOf(prior, values);
            FixedPoint point = ExpectationPropagation.Solve(
                (parts > 1 ? FractionalFactor.Split(problem, parts) : null) ?? problem, options,
                start.About(prior.Part.Origin), cancellationToken);
            return point.Converged && double.IsFinite(point.LogZ) ? (prior, problem, point) : null;
        }
        catch (WickException)
        {
            // Values far from the data's may be beyond a factor.
            return null;
        }
    }
}
