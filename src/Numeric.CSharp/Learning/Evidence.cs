using Wick.Numeric.Gaussians;
using Wick.Numeric.Optimization;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Learning;

/// <summary>Where a climb ended.</summary>
/// <param name="Coordinates">The coordinates of the unknowns.</param>
/// <param name="LogZ">log Z_EP there.</param>
/// <param name="Settled">False if the evidence was still rising.</param>
/// <param name="Start">The sites of the fixed point.</param>
internal sealed record Maximum(double[] Coordinates, double LogZ, bool Settled, WarmStart? Start)
{
    /// <summary>Whether the climb was held back from values at which rounding blurs the evidence.</summary>
    public bool IsStoppedByRounding { get; init; }
}

/// <summary>log Z_EP as a function of the unknowns' coordinates. Each EP starts from the last one's sites.</summary>
internal sealed class Evidence(Learnable model, InferenceOptions options, CancellationToken cancellationToken)
{
    /// <summary>log Z_EP is stationary in the sites, so a search needs them less exactly than a correction.</summary>
    private const double SearchTolerance = 1e-5;

    /// <summary>Enough for all of EP's fallbacks and one round of fractional EP.</summary>
    private const int SearchSweeps = 400;

    /// <summary>A solve with more sweeps than this has been through EP's fallbacks.</summary>
    public const int HardSweeps = 150;

    /// <summary>The sweeps in such solves after which a search that could use fractional EP gives up.</summary>
    private const int MostHardSweeps = 1000;

    /// <summary>The rounding error of log Z up to which a result can still be reliable, with room to spare.</summary>
    private const double MostRounding = 0.03;

    /// <summary>The evaluations, besides one for each unknown, after which the progress shows a half.</summary>
    private const double HalfwayEvaluations = 5;

    private readonly InferenceOptions searching = options with
    {
        Tolerance = Math.Max(options.Tolerance, SearchTolerance),
        Progress = null,
    };

    private Evaluation? last;
    private int evaluations;
    private int hardSweeps;
    private int parts = 1;

    public double[] Lowest { get; } = [.. model.Unknowns.Select(unknown => unknown.Bounds.Lowest)];

    public double[] Highest { get; } = [.. model.Unknowns.Select(unknown => unknown.Bounds.Highest)];

    /// <summary>The sites that the next EP starts from.</summary>
    public WarmStart? Start { get; set; } = model.FirstSites;

    /// <summary>Values at which EP needs more sweeps than this are passed over.</summary>
    public int MostSweeps { get; set; } = SearchSweeps;

    public int Sweeps { get; private set; }

    /// <summary>About how many operations have been spent. Unlike a time, it is the same on every machine.</summary>
    public double Work { get; private set; }

    /// <summary>
    /// Whether EP has struggled so much that nothing more is evaluated until a <see cref="Restart"/>.
    /// </summary>
    public bool IsExhausted => hardSweeps > MostHardSweeps;

    /// <summary>
    /// Goes on with each factor cut into some parts, with all the sweeps that the options allow, until one more solve
    /// is hard.
    /// </summary>
    public void Restart(int factorParts) =>
        (parts, hardSweeps, MostSweeps, last) = (factorParts, MostHardSweeps, int.MaxValue, null);

    public double[] Values(double[] coordinates) => [.. model.Unknowns.Select((u, k) => u.Value(coordinates[k]))];

    public double[] Coordinates(double[] values) => [.. model.Unknowns.Select((u, k) => u.Coordinate(values[k]))];

    /// <summary>The nearest coordinates that the search may take.</summary>
    public double[] Inside(double[] coordinates) =>
        [.. coordinates.Select((z, k) => double.IsNaN(z) ? Lowest[k] : Math.Clamp(z, Lowest[k], Highest[k]))];

    /// <summary>−∞ where EP finds no fixed point.</summary>
    public double At(double[] coordinates) => PointAt(coordinates)?.LogZ ?? double.NegativeInfinity;

    /// <summary>The fixed point, if there is one with any mass.</summary>
    public FixedPoint? PointAt(double[] coordinates)
    {
        if (last is null || !coordinates.SequenceEqual(last.Coordinates))
        {
            // The last posterior is let go first, so that two are never held at once.
            last = null;
            last = Evaluate(coordinates);
        }

        return last.Point;
    }

    /// <summary>
    /// Climbs log Z_EP plus a smooth function of each coordinate, at most the reach away. Null if EP fails at the
    /// start.
    /// </summary>
    public Maximum? TryClimb(
        double[] from, Func<int, double, double>? added = null, double reach = double.PositiveInfinity,
        Maximum? known = null)
    {
        if (PointAt(from)?.Rounding is not double rounding)
        {
            return null;
        }

        const double Step = 1e-4;
        added ??= (_, _) => 0;
        Maximum? reached = null;

        // A climb that starts in the blur, as under huge counts, has nowhere else to go.
        double limit = rounding < MostRounding ? MostRounding : double.PositiveInfinity;
        bool metLimit = false;
        double Height(double[] coordinates)
        {
            bool isRounded = double.IsFinite(limit) && PointAt(coordinates)?.Rounding > limit;
            metLimit |= isRounded;
            return isRounded ? double.NegativeInfinity
                : At(coordinates) + coordinates.Select((z, k) => added(k, z)).Sum();
        }

        var climb = new BoundedLbfgs(
            Height,
            () =>
            {
                // Only a point that the climb has accepted is asked for its gradient.
                reached = new Maximum(last!.Coordinates, last.Point!.LogZ, false, Start);
                rounding = last.Point.Rounding;
                return [.. Gradient().Zip(last.Coordinates).Select(((double Slope, double Z) at, int k) =>
                    at.Slope + (added(k, at.Z + Step) - added(k, at.Z - Step)) / (2 * Step))];
            },
            Inside([.. from.Select(z => z - reach)]),
            Inside([.. from.Select(z => z + reach)]))
        {
            Curvature = Curvature,
            Known = known is { Settled: true } ? (known.Coordinates, known.LogZ) : null,
        };
        var (end, settled) = climb.Maximize(from);

        // Where rounding blurs the evidence, a climb can go no further although the gradient is not yet flat.
        return end == known?.Coordinates ? known : reached! with
        {
            Settled = settled || rounding > BoundedLbfgs.SmallGain,
            IsStoppedByRounding = metLimit && rounding > limit / 2,
        };
    }

    /// <summary>The gradient in the coordinates; null where EP finds no fixed point.</summary>
    public double[]? GradientAt(double[] coordinates) => PointAt(coordinates) is null ? null : Gradient();

    private double[] Gradient()
    {
        double[] values = Values(last!.Coordinates), gradient = last.Trial!.Gradient(last.Point!);
        return [.. model.Unknowns.Select((unknown, k) => gradient[k] * unknown.Stretch(values[k]))];
    }

    private double[]? Curvature() => last!.Trial!.Information?.Invoke(last.Point!)?
        .Zip(Values(last.Coordinates), model.Unknowns)
        .Select(entry => entry.First * Math.Pow(entry.Third.Stretch(entry.Second), 2)).ToArray();

    private Evaluation Evaluate(double[] coordinates)
    {
        if (IsExhausted)
        {
            return new Evaluation(coordinates, null, null);
        }

        // The number of evaluations is not known ahead, so the share done only approaches 1.
        evaluations++;
        options.Progress?.Report(new InferenceProgress(
            "learning", evaluations, evaluations / (evaluations + HalfwayEvaluations + coordinates.Length)));
        try
        {
            Trial trial = model.At(Values(coordinates), cancellationToken);
            GaussianPart part = trial.Problem.Part;
            SiteProblem problem = (parts > 1 ? FractionalFactor.Split(trial.Problem, parts) : null) ?? trial.Problem;
            FixedPoint point = ExpectationPropagation.Solve(
                problem,
                searching with { MaxSweeps = Math.Min(options.MaxSweeps, MostSweeps) },
                Start?.About(part.Origin),
                cancellationToken);
            hardSweeps += point.Sweeps > HardSweeps && point.Problem != problem ? point.Sweeps : 0;
            Sweeps += point.Sweeps;
            Work += model.TrialOperations
                + (point.Sweeps + 2) * (part.SweepOperations + Iterate.TiltOperations * part.Size);
            bool found = point.Converged && double.IsFinite(point.LogZ);
            Start = found ? new WarmStart(point.Sites, part.Origin) : Start;
            return new Evaluation(coordinates, trial, found ? point : null);
        }
        catch (WickException)
        {
            // Values far from the data's may be beyond a factor. If all are, the final solve says why.
            return new Evaluation(coordinates, null, null);
        }
    }

    private sealed record Evaluation(double[] Coordinates, Trial? Trial, FixedPoint? Point);
}
