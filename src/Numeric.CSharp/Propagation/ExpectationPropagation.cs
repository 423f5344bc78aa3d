using System.Diagnostics;
using Wick.Numeric.Gaussians;

namespace Wick.Numeric.Propagation;

/// <summary>Factorized EP: tries ever safer ways of stepping until the moments match or the sweeps run out.</summary>
internal sealed partial class ExpectationPropagation
{
    /// <summary>After this many refused steps in a row, each shorter than the last, a stepper is stuck.</summary>
    private const int MostRetries = 12;

    /// <summary>From this size on, Newton's steps near the end save more sweeps than their Jacobian costs.</summary>
    private const int NewtonSize = 300;

    /// <summary>The residual below which EP is linear enough for Newton's method.</summary>
    private const double NewtonRange = 0.2;

    /// <summary>Below this mismatch, the next step comes close enough to the fixed point to need every digit.</summary>
    private const double RoughRange = 0.005;

    /// <summary>How closely an easier problem on the way to the real one is solved.</summary>
    private const double StageTolerance = 0.01;

    /// <summary>
    /// Fractional EP cuts a factor into at most this many parts; more would be near a variational bound.
    /// </summary>
    private const int MostParts = 8;

    /// <summary>No mismatch above this is put down to rounding.</summary>
    private const double MostFromRounding = 1e-3;

    // The range of the floor on Gaussian noise: from one rounding of the prior to more than any matrix gathers.
    private const double LowestFloor = 1e-15;
    private const double HighestFloor = 1e-11;

    private readonly InferenceOptions options;
    private readonly CancellationToken cancellationToken;
    private readonly Sites first;
    private readonly Sites best;
    private Iterate current;
    private Iterate proposed;
    private double bestDistance = double.PositiveInfinity;
    private string? lastFailure;
    private int sweeps;
    private double roundingFloor;

    private ExpectationPropagation(
        SiteProblem problem, InferenceOptions options, int sweeps, CancellationToken cancellationToken)
    {
        (this.options, this.sweeps, this.cancellationToken) = (options, sweeps, cancellationToken);
        Workspace workspace = problem.Part.NewWorkspace();
        var gaussians = GaussianFactors.Of(problem);
        var recent = new RecentTilts(problem.Size, options.Tolerance);
        (current, proposed) = (new(problem, workspace, gaussians, recent), new(problem, workspace, gaussians, recent));
        (first, best) = (new Sites(problem.Size), new Sites(problem.Size));
    }

    private int Size => first.Count;

    private bool Converged => !current.IsRough
        && (current.Mismatch <= Math.Max(options.Tolerance, roundingFloor) || double.IsNegativeInfinity(current.LogZ));

    private bool Finished => Converged || sweeps >= options.MaxSweeps;

    /// <summary>Runs EP from the given sites, or from the Gaussian part's start if they are null or improper.</summary>
    /// <exception cref="WickException">Not even the start can be evaluated.</exception>
    public static FixedPoint Solve(
        SiteProblem problem, InferenceOptions options, Sites? start, CancellationToken cancellationToken)
    {
        if (problem.Link is not null)
        {
            return PairPropagation.Solve(problem, options, start, cancellationToken);
        }

        long started = Stopwatch.GetTimestamp();
        var pieces = start is null ? SolvePieces(problem, options, cancellationToken) : null;
        var solver = new ExpectationPropagation(problem, options, pieces?.Sweeps ?? 0, cancellationToken);
        solver.Run(start ?? pieces?.Sites);

        // For heavy tails in conflict, which may have no fixed point with proper cavities. Their roots do.
        List<string> notes = [];
        for (int parts = 2; parts <= MostParts && !solver.Finished && solver.lastFailure is not null; parts *= 2)
        {
            if (FractionalFactor.Split(problem, parts) is { } split)
            {
                solver = new ExpectationPropagation(split, options, solver.sweeps, cancellationToken);
                solver.Run(null);
                notes =
                    ["No fixed point had proper cavities, so this is fractional EP, "
                        + $"with each factor in {parts} parts."];
            }
        }

        return solver.Freeze(started) with
        {
            // Factors that conflict so badly usually hide a second mode of like mass.
            OtherModes = notes.Count == 0 ? 0 : Math.Log(2),
            Notes = solver.Converged ? notes : [.. notes, solver.StoppedShort()],
        };
    }

    /// <summary>Runs only the cautious iteration, which stays near the mode of its sites. Null if it fails.</summary>
    public static FixedPoint? TryFrom(
        SiteProblem problem, InferenceOptions options, Sites start, CancellationToken cancellationToken)
    {
        long started = Stopwatch.GetTimestamp();
        var solver = new ExpectationPropagation(problem, options, 0, cancellationToken);
        if (!solver.TryMoveTo(start))
        {
            return null;
        }

        solver.Follow(ParallelStepper.Cautious(problem.Size, damping: 0.4));
        return solver.Converged ? solver.Freeze(started) : null;
    }

    /// <summary>
    /// Finds roughly the mode near the given sites, without negative ones, which almost never fails. The state has not
    /// converged, unless it happens to. Null if it did not settle, since its log Z then means nothing.
    /// </summary>
    public static FixedPoint? TryLocate(
        SiteProblem problem, InferenceOptions options, Sites start, CancellationToken cancellationToken)
    {
        long started = Stopwatch.GetTimestamp();
        var solver = new ExpectationPropagation(problem, options, 0, cancellationToken);
        solver.current.NegativeShare = solver.proposed.NegativeShare = 0;
        if (!solver.TryMoveTo(start))
        {
            return null;
        }

        solver.Follow(ParallelStepper.Cautious(problem.Size, damping: 0.7));
        return solver.current.Largest < NewtonRange && solver.current.TryEvaluate(cancellationToken)
            ? solver.Freeze(started)
            : null;
    }

    private FixedPoint Freeze(long started) => new(current, options.Seed)
    {
        Converged = Converged,
        Sweeps = sweeps,
        Seconds = Stopwatch.GetElapsedTime(started).TotalSeconds,
    };

    /// <summary>Ends with the workspace holding the current state.</summary>
    private void Run(Sites? start)
    {
        current.Workspace.MayBeRough = current.Gaussians is null;
        while ((start is null || !TryMoveTo(start)) && !TryMoveTo(current.Workspace.Start(current.Problem.Factors)))
        {
            // For Gaussian noise so faint that the prior's rounding outweighs it.
            if (current.Gaussians is not { Floor: < HighestFloor } gaussians)
            {
                throw new WickException(current.Failure!);
            }

            gaussians.Floor = Math.Max(10 * gaussians.Floor, LowestFloor);
        }

        Converge();
    }

    private void Converge()
    {
        current.Sites.CopyTo(first);
        if (current.Mismatch < RoughRange || !double.IsFinite(current.LogZ))
        {
            Sharpen();
        }

        if (Size >= NewtonSize && current.Problem.Part.SuitsNewtonSteps)
        {
            Follow(ParallelStepper.Fast(Size), closeEnough: NewtonRange);
            Follow(ImplicitStepper.Newton(Size));
        }

        Sharpen();
        if (!Finished)
        {
            Follow(ParallelStepper.Fast(Size));
        }

        if (!Finished)
        {
            AllowForRounding();
        }

        if (!Finished)
        {
            FallBack();
        }

        if (!Converged && bestDistance < double.PositiveInfinity)
        {
            TryMoveTo(best);
        }
    }

    /// <summary>Goes on with every digit, from the same sites.</summary>
    private void Sharpen()
    {
        current.Workspace.MayBeRough = false;
        if (current.IsRough && !current.TryEvaluate(cancellationToken) && !TryMoveTo(first))
        {
            throw new WickException(current.Failure!);
        }
    }

    /// <summary>
    /// Sites τK times as strong as the prior magnify its rounding that many times, and no stepper gets below that.
    /// </summary>
    private void AllowForRounding()
    {
        double[] prior = current.Problem.Part.PriorVariance ?? [];
        double strength = prior.Select((variance, i) => variance * best.Precision[i]).DefaultIfEmpty().Max();
        roundingFloor = Math.Min(MostFromRounding, current.Problem.Part.Resolution * strength);
        if (roundingFloor > options.Tolerance)
        {
            TryMoveTo(best);
        }
    }

    private void FallBack()
    {
        // For many nearly equal variables with sharp factors, whose parallel updates all overshoot together.
        Attempt(best, ImplicitStepper.Bold(Size));

        // For outliers under heavy tails, whose negative sites make a neighbour's cavity improper if they come at once.
        ApproachInStages();
        Attempt(best, ImplicitStepper.Bold(Size));

        // For strongly coupled discrete variables, which flip to and fro under any long step. Where fractional EP is
        // open to the factors, it is the quicker remedy.
        if (lastFailure is null || FractionalFactor.Split(current.Problem, 2) is null)
        {
            Attempt(first, ParallelStepper.Cautious(Size, damping: 0.15));
            Attempt(best, ImplicitStepper.Slow(Size));
            Attempt(first, ImplicitStepper.Slow(Size));
        }
    }

    /// <summary>Starts again without negative sites, and admits them by degrees.</summary>
    private void ApproachInStages()
    {
        var reached = new Sites(Size);
        first.CopyTo(reached);
        foreach (double negativeShare in (double[])[0, 0.5, 0.75, 0.9, 1])
        {
            current.NegativeShare = proposed.NegativeShare = negativeShare;
            Attempt(reached, ParallelStepper.Cautious(Size, damping: 0.5));
            if (Finished || current.Largest > StageTolerance)
            {
                break;
            }

            current.Sites.CopyTo(reached);
        }

        current.NegativeShare = proposed.NegativeShare = 1;
        Attempt(reached, ImplicitStepper.Bold(Size));
    }

    private void Attempt(Sites from, IStepper stepper)
    {
        if (!Finished && TryMoveTo(from))
        {
            Follow(stepper);
        }
    }

    private bool TryMoveTo(Sites sites)
    {
        sites.CopyTo(current.Sites);
        return current.TryEvaluate(cancellationToken);
    }

    /// <summary>
    /// Steps until done, or until the stepper has stalled or is stuck at the edge of the proper states.
    /// </summary>
    private void Follow(IStepper stepper, double closeEnough = 0)
    {
        double lastHalved = current.Distance;
        RecordBest();
        for (int idle = 0, retries = 0; !Finished && idle < stepper.Patience && retries < MostRetries; idle++)
        {
            if (current.Largest < (current.NegativeShare < 1 ? StageTolerance : closeEnough))
            {
                return;
            }

            current.Workspace.MayBeRough &= current.Mismatch >= Math.Max(RoughRange, options.Tolerance);
            current.Recent.Count();
            stepper.Propose(current, proposed.Sites, retries > 0);
            bool proper = proposed.TryEvaluate(cancellationToken) && double.IsFinite(proposed.LogZ);
            lastFailure = proposed.Failure ?? lastFailure;
            sweeps++;
            if (!stepper.Accept(current, proper ? proposed : null))
            {
                retries++;
                continue;
            }

            (current, proposed, retries) = (proposed, current, 0);
            RecordBest();
            if (current.Distance < lastHalved / 2)
            {
                (lastHalved, idle) = (current.Distance, 0);
            }

            double fraction = Math.Log(current.Mismatch) / Math.Log(options.Tolerance);
            options.Progress?.Report(new InferenceProgress("EP", sweeps, fraction > 0 ? Math.Min(fraction, 1) : 0));
        }
    }

    private void RecordBest()
    {
        if (current.NegativeShare == 1 && !current.IsRough && current.Distance <= bestDistance)
        {
            bestDistance = current.Distance;
            current.Sites.CopyTo(best);
        }
    }

    private string StoppedShort() =>
        FormattableString.Invariant(
            $"EP did not converge: after {sweeps} sweeps the moments still differ by {current.Mismatch:g2}.")
        + (lastFailure is null ? "" : $" The last step that failed did so for this reason: {lastFailure}");
}
