using Wick.Numeric.Gaussians;
using Wick.Numeric.Propagation;
using Wick.Numeric.Sampling;

namespace Wick.Numeric.Inference;

// In long data an outlier's own mode differs from the main one only nearby. So each is tried in its neighbourhood, and
// only those that have mass there cost a run on the whole.
internal sealed partial class OtherModes
{
    /// <summary>Such runs are cheap, so more of them may be in vain before the rest are left.</summary>
    private const int LocalRunsInVain = 24;

    /// <summary>Modes that are not followed have no correction, so their mass counts this many times.</summary>
    private const double MarginOfUnfollowed = 2;

    /// <summary>What modes that were seen only in their neighbourhoods may add to log Z.</summary>
    public double Unfollowed { get; private set; }

    /// <summary>False, with nothing changed, unless the problem is long and its other modes must be local.</summary>
    private bool TrySearchLocally()
    {
        if (problem.Size <= ParticleSampler.LargestSize || !Main.Converged || problem.Part.PriorVariance is null
            || !starts.OverrulesOnlyOutliers(Main) || LocalModes(out bool exhausted) is not { } modes)
        {
            return false;
        }

        // The modes that are better than the main one are taken together, and leave what they replace as the others.
        FixedPoint first = Main;
        LocalMode[] better = [.. modes.Where(mode => mode.LogRatio > Better)];
        if (better.Length > 0 && allowed > 0)
        {
            Follow(first, better);
        }

        Unfollowed = Math.Max(0, better.Sum(mode => mode.LogRatio) - (Main.LogZ - first.LogZ));
        List<LocalMode> left =
            [.. modes.Select(mode => mode.LogRatio > Better ? mode.Reversed() : mode)];
        List<LocalMode> notable = left.FindAll(mode => Math.Exp(mode.LogRatio) > ModeMixture.Notable);
        FixedPoint best = Main;
        found.RemoveAll(point => !ReferenceEquals(point, best));
        foreach (LocalMode mode in notable.Count <= Math.Min(allowed, FewestRuns) ? notable : [])
        {
            left.RemoveAll(other => other == mode && Follow(best, [mode]));
        }

        Unfollowed += MarginOfUnfollowed * left.Sum(mode => Math.Log(1 + Math.Exp(mode.LogRatio)));
        IsComplete = exhausted;
        return true;
    }

    /// <summary>Null if a neighbourhood cannot stand alone.</summary>
    private List<LocalMode>? LocalModes(out bool exhausted)
    {
        List<ModeStarts.Wish> overruled = starts.OverruledBy(Main);
        List<LocalMode> modes = [];
        (int all, int inVain, exhausted) = (overruled.Count, 0, false);
        for (; overruled.Count > 0 && inVain < LocalRunsInVain; inVain++)
        {
            ModeStarts.Wish wish = overruled[0];
            overruled.RemoveAt(0);
            options.Progress?.Report(new("other modes", all - overruled.Count, 1 - (double)overruled.Count / all));
            if (Neighbourhood.Of(Main, wish.Variable, cancellationToken) is not { } near
                || Converge(near.Restrict(Main.Problem), near.Sites) is not { } own)
            {
                return null;
            }

            var local = new OtherModes(near.Restrict(problem), own, quiet, cancellationToken);
            ModeStarts.Wish Here(ModeStarts.Wish one) => one with { Variable = near.PlaceOf(one.Variable) };
            if (local.Try(local.starts.Granting(Here(wish), own)) is { } other)
            {
                modes.Add(new LocalMode(near, own.Sites, other.Sites, other.LogZ - own.LogZ));
                overruled.RemoveAll(one => Here(one).Variable >= 0 && local.starts.IsMet(Here(one), other));
                inVain = -1;
            }
        }

        exhausted = inVain >= LocalRunsInVain || all < ModeStarts.MostRanked;
        return modes;
    }

    private bool Follow(FixedPoint from, LocalMode[] modes)
    {
        Sites sites = from.Sites.Clone();
        Array.ForEach(modes, mode => mode.Place.Insert(mode.To, sites));
        return Keep(Converge(from.Problem, sites));
    }

    /// <summary>The sites of a neighbourhood in two modes, and the log of the second's mass over the first's.</summary>
    private sealed record LocalMode(Neighbourhood Place, Sites From, Sites To, double LogRatio)
    {
        public LocalMode Reversed() => new(Place, To, From, -LogRatio);
    }
}
