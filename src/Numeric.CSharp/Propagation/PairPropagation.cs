using System.Diagnostics;
using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Optimization;

namespace Wick.Numeric.Propagation;

/// <summary>EP with a 2 × 2 site for each row: damped parallel steps, which are mixed once they are short.</summary>
internal sealed class PairPropagation(SiteProblem problem, CancellationToken cancellationToken)
{
    /// <summary>A pair's covariance is a difference of variances, which is no more exact than this.</summary>
    private const double LeastTolerance = 1e-8;

    /// <summary>The rows' gaps all pull on the same few weights, so they add up.</summary>
    private const double MostTolerance = 1e-4;

    /// <summary>No step moves a z further than this, or than its sd: beyond that a site says little.</summary>
    private const double Reach = 1;

    /// <summary>Nor does it widen a variance by more than this factor.</summary>
    private const double MostWidening = 4;

    /// <summary>Steps are mixed while they move no mean by more than this many sds.</summary>
    private const double LinearRange = 1;

    private const double UsualShare = 0.8;
    private const double LeastShare = 1e-4;
    private const int Remembered = 6;

    private readonly Workspace workspace = problem.Part.NewWorkspace();
    private readonly int rows = problem.Size / ParameterLink.Variables;
    private string? failure;

    /// <summary>How far a step may move an x. Where log t is straight, long steps swing to and fro.</summary>
    private double reachOfX = double.PositiveInfinity;

    /// <summary>Runs EP from the given sites, which are weakened if they are improper.</summary>
    /// <exception cref="WickException">Not even the prior can be tilted.</exception>
    public static FixedPoint Solve(
        SiteProblem problem, InferenceOptions options, Sites? start, CancellationToken cancellationToken) =>
        new PairPropagation(problem, cancellationToken).Run(options, start ?? new Sites(problem.Size));

    private FixedPoint Run(InferenceOptions options, Sites start)
    {
        long started = Stopwatch.GetTimestamp();
        double tolerance = Math.Clamp(options.Tolerance, LeastTolerance, MostTolerance), share = UsualShare;
        State current = ((double[])[1, 0.5, 0.1, 0])
            .Select(part => Evaluate(Moved(new Sites(problem.Size), part, start.Parameters), null))
            .FirstOrDefault(state => state is not null) ?? throw new WickException(failure!);
        var mixer = new AndersonMixer(2 * problem.Size, Remembered);
        int sweeps = 0;
        var lastMove = new double[rows];
        for (bool mixes = false; current.Mismatch > tolerance && sweeps < options.MaxSweeps && share > LeastShare;)
        {
            Sites sites = Moved(current.Iterate.Sites, share, current.Step);
            if (mixes)
            {
                mixer.Mix(sites.Parameters, current.Gaps);
            }

            sweeps++;
            if (Evaluate(sites, current) is not { } next || (mixes && next.Distance > 2 * current.Distance))
            {
                (share, mixes) = (share / 2, false);
                mixer.Reset();
                continue;
            }

            Marginals before = current.Iterate.Marginals, after = next.Iterate.Marginals;
            bool isLinear = Enumerable.Range(0, 2 * rows).All(i =>
                Math.Abs(after.Offset[i] - before.Offset[i]) <= LinearRange * Math.Sqrt(after.Variance[i]));
            double[] move = [.. after.Offset[..rows].Zip(before.Offset, (to, from) => to - from)];
            reachOfX = !isLinear && Vectors.Dot(move, lastMove) < 0 ? Vectors.MaxMagnitude(move) / 2 : 1.2 * reachOfX;
            (lastMove, mixes) = (move, isLinear);
            if (!mixes)
            {
                mixer.Reset();
            }

            share = mixes && share > UsualShare / 4 ? share : Math.Min(UsualShare, 1.5 * share);
            current = next;
            options.Progress?.Report(new InferenceProgress(
                "EP", sweeps, Math.Clamp(Math.Log(current.Mismatch) / Math.Log(tolerance), 0, 1)));
        }

        // The workspace may hold a step that was refused.
        workspace.TryCombine(current.Iterate.Sites, current.Iterate.Marginals, cancellationToken);
        bool converged = current.Mismatch <= tolerance;
        return new FixedPoint(current.Iterate, options.Seed)
        {
            Converged = converged,
            Sweeps = sweeps,
            Seconds = Stopwatch.GetElapsedTime(started).TotalSeconds,
            Notes = converged ? [] :
            [
                FormattableString.Invariant(
                    $"EP did not converge: after {sweeps} sweeps the moments still differ by {current.Mismatch:g2}.")
                + $" The data may say too little of {problem.Link!.Parameter.Name}: try a simpler formula for it, "
                + "or a smaller `PriorSd`.",
            ],
        };
    }

    private static Sites Moved(Sites sites, double share, double[] step)
    {
        Sites moved = sites.Clone();
        Vectors.AddScaled(moved.Parameters, share, step);
        return moved;
    }

    /// <summary>Null if q or a cavity is improper, or if q is too far from the last one.</summary>
    private State? Evaluate(Sites sites, State? last)
    {
        cancellationToken.ThrowIfCancellationRequested();
        var iterate = new Iterate(problem, workspace, null, new RecentTilts(0, 0));
        Marginals q = iterate.Marginals;
        sites.CopyTo(iterate.Sites);
        failure = "The Gaussian approximation is not positive definite in double precision.";
        if (!workspace.TryCombine(sites, q, cancellationToken)
            || (last is not null && IsFar(last.Iterate.Marginals, q)))
        {
            return null;
        }

        var tilted = PairTilt.OfEach(problem, sites, q, tilt =>
        {
            try
            {
                return (tilt.Root, Found: tilt.IsProper ? tilt.Cumulants(2) : default);
            }
            catch (WickException refusal)
            {
                failure = refusal.Message;
                return default;
            }
        });
        var state = new State(iterate, new double[2 * problem.Size], new double[2 * problem.Size]);
        for (int row = 0; row < rows; row++)
        {
            if (tilted[row].Found.Kappa is not { } kappa || !TryAim(state, row, tilted[row].Root, kappa[1], kappa[2]))
            {
                return null;
            }
        }

        iterate.Record(tilted.Sum(own => own.Found.LogMass), Vectors.MaxMagnitude(state.Gaps));
        return double.IsFinite(iterate.LogZ + state.Distance) ? state : null;
    }

    private bool IsFar(Marginals from, Marginals to) => Enumerable.Range(0, 2 * rows).Any(i =>
        Math.Abs(to.Offset[i] - from.Offset[i]) > Math.Max(i < rows ? reachOfX : Reach, Math.Sqrt(from.Variance[i]))
        || to.Variance[i] > MostWidening * from.Variance[i]);

    /// <summary>Writes the change of a row's three sites that would give q the tilted mean and covariance.</summary>
    private bool TryAim(State state, int row, PairRoot root, double[] mean, double[] covariance)
    {
        double determinant = covariance[0] * covariance[2] - covariance[1] * covariance[1];
        double rr = covariance[2] / determinant, rs = -covariance[1] / determinant, ss = covariance[0] / determinant;
        var (fromR, fromS) = (root.Form(rr - 1, rs), root.Form(rs, ss - 1));
        var (xx, xz) = root.Form(fromR.X, fromS.X);
        double zz = root.Form(fromR.Z, fromS.Z).Z, unit = problem.Link!.Unit;
        var pull = root.Form(rr * mean[0] + rs * mean[1], rs * mean[0] + ss * mean[1]);
        double x = state.Iterate.Marginals.Offset[row], z = state.Iterate.Marginals.Offset[rows + row];
        ReadOnlySpan<double> step =
            [xx - xz / unit, zz - xz * unit, xz / unit, pull.X + xx * x + xz * z, pull.Z + xz * x + zz * z];
        ReadOnlySpan<double> gaps = [covariance[0] - 1, covariance[2] - 1, covariance[1], mean[0], mean[1]];
        for (int k = 0; k < step.Length; k++)
        {
            (state.Step[k * rows + row], state.Gaps[k * rows + row]) = (step[k], gaps[k]);
        }

        return determinant > 0;
    }

    /// <summary>Sites, their undamped step, and how the whitened moments differ from the tilted ones.</summary>
    private sealed record State(Iterate Iterate, double[] Step, double[] Gaps)
    {
        public double Mismatch => Iterate.Mismatch;

        public double Distance => Math.Sqrt(Vectors.Dot(Gaps, Gaps));
    }
}
