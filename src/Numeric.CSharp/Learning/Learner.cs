using Wick.Numeric.Gaussians;

namespace Wick.Numeric.Learning;

/// <summary>What a search found.</summary>
/// <param name="Values">The value of each unknown.</param>
/// <param name="Sites">The sites from which EP is to start at those values.</param>
/// <param name="Sweeps">The sweeps spent.</param>
/// <param name="Notes">What the user should know of the search.</param>
/// <param name="Summary">Null if nothing was learned.</param>
internal sealed record Learned(double[] Values, Sites? Sites, int Sweeps, string[] Notes, SearchSummary? Summary)
{
    /// <summary>The place of a noise that went to zero, and was held where rounding allows.</summary>
    public int? Held { get; init; }

    /// <summary>The coordinates of the other maxima.</summary>
    public double[][] Rivals { get; init; } = [];

    /// <summary>The values that an earlier search found.</summary>
    /// <exception cref="WickException">They are not those of this model.</exception>
    public static Learned Given(double[] values, Learnable model) => values.Length == model.Unknowns.Count
        && model.Unknowns.Zip(values)
        .All(entry => entry.Second >= entry.First.Lower && entry.Second <= entry.First.Upper)
        ? new Learned(values, null, 0, [], null)
        : throw new WickException("The values of the hyperparameters do not suit the model.");

    /// <summary>The result that followed this search, with the search's sweeps, seconds and notes added.</summary>
    public InferenceResult Before(InferenceResult result, double seconds, string? note) => result with
    {
        Sweeps = Sweeps + result.Sweeps,
        Seconds = result.Seconds with { Fit = seconds + result.Seconds.Fit },
        Notes = [.. Notes.Append(note).OfType<string>(), .. result.Notes],
    };
}

/// <summary>Maximizes the evidence of any <see cref="Learnable"/> model, from several starts.</summary>
internal sealed class Learner
{
    /// <summary>A change in the evidence that counts as none.</summary>
    public const double Flat = 0.01;

    public const string StillRising = "The search for hyperparameters stopped while the evidence was still rising.";

    /// <summary>The operations that any search may spend on further starts: several seconds.</summary>
    private const double SpareWork = 4e11;

    /// <summary>Two climbs that end this close in evidence have found the same thing.</summary>
    private const double SameHeight = 0.5;

    /// <summary>With fewer climbs than this, a maximum that only one has reached is no cause for doubt.</summary>
    private const int ClimbsForDoubt = 3;

    /// <summary>Factors in this many parts have a fixed point almost anywhere, and one that moves smoothly.</summary>
    private const int EasyParts = 8;

    /// <summary>A value is tried at its lower end only if it has fallen below this share of its start.</summary>
    private const double Small = 0.5;

    /// <summary>It stays there if that loses less evidence than this, which is what a climb can resolve.</summary>
    private const double NoLoss = 2e-3;

    private readonly Learnable model;
    private readonly Evidence evidence;
    private readonly List<Maximum> maxima = [];
    private Maximum? best;

    private Learner(Learnable model, Evidence evidence) => (this.model, this.evidence) = (model, evidence);

    /// <summary>Learns a model's unknowns.</summary>
    /// <param name="model">The model.</param>
    /// <param name="corrected">Whether to go on to the corrected evidence, where that can be trusted.</param>
    /// <param name="options">The options of the fit that is to follow.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static Learned Learn(
        Learnable model, bool corrected, InferenceOptions options, CancellationToken cancellationToken)
    {
        if (model.Unknowns.Count == 0)
        {
            return new Learned([], null, 0, [], null);
        }

        var evidence = new Evidence(model, options, cancellationToken);
        var learner = new Learner(model, evidence);
        if (learner.Search() is not { } top)
        {
            const string Failure =
                "The hyperparameters were not learned, because EP found no fixed point to start from.";
            return new Learned(model.Start, null, evidence.Sweeps, [Failure], null);
        }

        (top, int? held) = learner.HoldNoise(top) is { } quiet ? (quiet, model.NoisePlace) : (top, (int?)null);
        int agreeing = Math.Max(1, learner.maxima.Count(other => other.LogZ > top.LogZ - SameHeight));
        bool[] vanished = learner.Vanished(top);
        double[] ValuesAt(Maximum end) =>
            [.. evidence.Values(end.Coordinates).Select((value, k) => vanished[k] ? model.Unknowns[k].Lower : value)];
        top = top with { Coordinates = [.. top.Coordinates.Select((z, k) => vanished[k] ? evidence.Lowest[k] : z)] };
        string[] notes = [.. learner.Notes(top, ValuesAt(top), agreeing).OfType<string>()];
        Maximum? better = corrected && options.Orders.Count > 0
            ? new CorrectedClimb(evidence, options, cancellationToken).From(top)
            : null;
        top = better ?? top;
        return new Learned(
            ValuesAt(top), top.Start?.Sites, evidence.Sweeps, notes,
            new SearchSummary(learner.maxima.Count, agreeing, better is not null))
        {
            Held = held,
            Rivals = [.. learner.maxima.Select(other => other.Coordinates)
                .Where(other => other.Zip(top.Coordinates).Any(pair => Math.Abs(pair.First - pair.Second) > 1))],
        };
    }

    private Maximum? Search()
    {
        ClimbFromStarts();
        if (evidence.IsExhausted)
        {
            SearchByFractions();
        }

        ClimbFromAlternatives();
        if (best is not null && maxima.Count > 1 && model.IsRugged)
        {
            // With many unknowns a climb stalls on gentle slopes, which a fresh one takes in long steps.
            evidence.Start = best.Start;
            best = evidence.TryClimb(best.Coordinates) is { } again && again.LogZ > best.LogZ
                ? again with { Settled = again.Settled || best.Settled }
                : best;
        }

        return best;
    }

    private void ClimbFromStarts()
    {
        foreach (double[] start in model.Starts(EvidenceOf))
        {
            ClimbFrom(evidence.Inside(evidence.Coordinates(start)));
        }
    }

    private void ClimbFromAlternatives()
    {
        double allowed = evidence.Work + Math.Max(SpareWork, model.IsRugged ? evidence.Work : 0);

        // A climb from a start that was picked from a group is about half as long as the first ones, with their scan.
        double oneClimb = maxima.Count > 0 ? evidence.Work / maxima.Count / 2 : 0;

        // A guess at which EP struggles is a bad one, and not worth EP's fallbacks.
        int usual = evidence.MostSweeps;
        evidence.MostSweeps = Evidence.HardSweeps;
        foreach (var group in model.Alternatives(() => best is null ? model.Start : evidence.Values(best.Coordinates)))
        {
            double[]? chosen = group
                .TakeWhile(_ => evidence.Work + oneClimb < allowed)
                .Select(start => evidence.Inside(evidence.Coordinates(start)))
                .MaxBy(evidence.At);
            if (chosen is not null)
            {
                ClimbFrom(chosen);
            }
        }

        evidence.MostSweeps = usual;
    }

    /// <summary>
    /// Where heavy tails conflict, EP is slow and its evidence ragged. Fractional EP finds the region of the maximum,
    /// and EP goes on from there as far as it can.
    /// </summary>
    private void SearchByFractions()
    {
        var easier = new Learner(model, evidence);
        evidence.Restart(EasyParts);
        easier.ClimbFromStarts();
        evidence.Restart(1);
        if (easier.best is { } found)
        {
            evidence.Start = found.Start;
            ClimbFrom(found.Coordinates);
        }
    }

    private void ClimbFrom(double[] start)
    {
        if (evidence.TryClimb(start, known: best) is { } top)
        {
            maxima.Add(top with { Start = null });
            best = best?.LogZ >= top.LogZ ? best : top;
        }
    }

    private double EvidenceOf(double[] values) => evidence.At(evidence.Coordinates(values));

    /// <summary>
    /// Where the evidence rises for ever as the noise falls, that slope drowns all others. So the noise is held a
    /// little above where rounding or its range stopped it, and the rest are climbed again. Null if it did not fall so.
    /// </summary>
    private Maximum? HoldNoise(Maximum top)
    {
        const double Above = 2, FarBelowStart = 7;
        if (model.NoisePlace is not (>= 0 and int noise)
            || top.Coordinates[noise] > evidence.Coordinates(model.Start)[noise] - FarBelowStart)
        {
            return null;
        }

        evidence.Start = top.Start;
        double[] louder = [.. top.Coordinates.Select((z, k) => k == noise ? z + Above : z)];
        if (!(evidence.GradientAt(louder)?[noise] < -0.5) || (top.Settled && !top.IsStoppedByRounding
            && top.Coordinates[noise] > evidence.Lowest[noise] + Above
            && evidence.GradientAt(top.Coordinates)?[noise] > -0.5))
        {
            return null;
        }

        evidence.Lowest[noise] = evidence.Highest[noise] = louder[noise];
        return evidence.TryClimb(louder) is { } again ? again with { IsStoppedByRounding = true } : null;
    }

    /// <summary>A climb in logs only approaches an end, so each small value is tried there.</summary>
    private bool[] Vanished(Maximum top)
    {
        evidence.Start = top.Start;
        return [.. model.Unknowns.Select((unknown, k) =>
            unknown.MayVanish && unknown.Value(top.Coordinates[k]) < Small * unknown.Start
            && evidence.At(
                [.. top.Coordinates.Select((z, j) => j == k ? evidence.Lowest[k] : z)]) > top.LogZ - NoLoss)];
    }

    private IEnumerable<string?> Notes(Maximum top, double[] ended, int agreeing)
    {
        evidence.Start = top.Start;
        yield return evidence.IsExhausted
            ? "The search is in doubt: it stopped early, since EP needs hundreds of sweeps at values near these. That "
                + "happens when heavy-tailed noise has far too small a scale; `Learn = all` learns it."
            : top.IsStoppedByRounding
                ? "The search stopped where rounding begins to blur the evidence, "
                    + "as happens when the data have no noise."
            : model.Explain(ended, values => EvidenceOf(values) - top.LogZ)
                ?? (top.Settled ? null : StillRising);
        if (agreeing == 1 && !top.IsStoppedByRounding && maxima.Count >= ClimbsForDoubt)
        {
            double next = maxima.Select(other => other.LogZ).OrderDescending().ElementAt(1);
            yield return $"The search is in doubt: only one of {maxima.Count} climbs reached this maximum of the "
                + FormattableString.Invariant($"evidence (the next ended {top.LogZ - next:G3} lower), so a higher ")
                + "one may exist. Holding some hyperparameters fixed narrows the search.";
        }
    }
}
