namespace Wick.Numeric.Factors.Quadrature;

/// <summary>
/// Tilts a factor that is known by its density. It finds the modes, lays panels that widen away from each until nothing
/// is left, cuts them at the landmarks and the limits of the support, and splits them until the result is settled.
/// </summary>
internal static class DensityQuadrature
{
    /// <summary>The log of a share of the mass that is too small to matter.</summary>
    private const double Negligible = -34;

    /// <summary>How often the panels are laid anew, each time around a higher mode that the last ones met.</summary>
    private const int MostAttempts = 4;

    /// <summary>Stops a noisy density from being split without end. A periodic one needs room for each peak.</summary>
    private const int MostPanels = 1024, PanelsPerMode = 32;

    /// <summary>
    /// The first panel's length in widths of its mode, then the growth of the next two and of the rest.
    /// </summary>
    private const double FirstPanel = 4, NearGrowth = 2.5, FarGrowth = 4;

    /// <summary>Returns log Z, or +∞ if the integral diverges under a cavity that has no variance.</summary>
    public static double Tilt(IFormulas factor, in Cavity cavity, Span<double> cumulants) =>
        TryTilt(factor, cavity, cumulants) ?? throw new AccuracyException(
            $"The density of {factor} cannot be integrated accurately for a cavity with {cavity}. " +
            "It is too rough, or loses too many digits there; rescale x, or give a normalizer.");

    /// <summary>
    /// As <see cref="Tilt"/>, but null if the result would not be accurate. Unless the gradient is empty, the tilted
    /// mean of ∂ log t / ∂θ is added to it.
    /// </summary>
    public static double? TryTilt(
        IFormulas factor, in Cavity cavity, Span<double> cumulants, Span<double> gradient = default)
    {
        List<double> cuts = Cuts(factor, cavity);
        List<Mode> modes = [];
        var search = new ModeSearch(factor, cavity, modes);
        for (int i = 1; i < cuts.Count; i++)
        {
            if (!search.Search(cuts[i - 1], cuts[i]))
            {
                return Diverges(factor, cavity);
            }
        }

        if (modes.Count == 0)
        {
            return WithoutModes(factor, cavity, cuts, cumulants);
        }

        for (int attempt = 0; attempt < MostAttempts; attempt++)
        {
            Mode origin = Heaviest(modes, cavity);
            int capacity = Math.Max(MostPanels, PanelsPerMode * modes.Count);
            using var panels = new Panels(factor, cavity, origin, cumulants.Length, capacity);
            if ((cavity.Precision <= 0 && RisesAgain(factor, cavity, origin))
                || Edges(panels, origin, modes, cuts, cumulants.Length) is not { } edges)
            {
                return Diverges(factor, cavity);
            }

            bool fits = true;
            for (int i = 1; i < edges.Count; i++)
            {
                fits &= edges[i] == edges[i - 1] || panels.Add(edges[i - 1], edges[i]);
            }

            if (fits && panels.Refine())
            {
                double logZ = panels.Describe(cumulants);
                return gradient.IsEmpty || panels.TryAddMeanScore(gradient) ? logZ : null;
            }

            if (panels.MissedPeak is not { } start || !search.Climb(start, factor.Lower, factor.Upper))
            {
                break;
            }
        }

        return null;
    }

    public static WickException Undefined(IFormulas factor, double x) => new(
        $"The density of {factor} is negative or undefined at x = {Tilting.Format(x)}. " +
        "Check the formula and the parameters, or limit x with 'support = LOW .. HIGH'.");

    /// <summary>The limits of the support and the landmarks between them, in rising order.</summary>
    private static List<double> Cuts(IFormulas factor, in Cavity cavity)
    {
        if (!(factor.Lower <= factor.Upper))
        {
            throw new WickException($"{factor} needs a support whose lower end is not above its upper end.");
        }

        List<double> cuts = [factor.Lower, factor.Upper];
        double[] known = factor.Landmarks();
        double[] landmarks = factor.Features(0).Length == 0 ? known : [.. known, .. ZeroScan.Zeros(factor, cavity)];
        foreach (double landmark in landmarks)
        {
            if (landmark > factor.Lower && landmark < factor.Upper && Math.Abs(landmark) < ModeSearch.Horizon)
            {
                cuts.Add(landmark);
            }
        }

        cuts.Sort();
        return cuts;
    }

    private static Mode Heaviest(List<Mode> modes, in Cavity cavity)
    {
        Mode best = modes[0];
        foreach (Mode mode in modes)
        {
            double gain =
                mode.LogT - best.LogT + cavity.Rise(best.X, mode.X - best.X) + Math.Log(mode.Width / best.Width);
            best = gain > 0 ? mode : best;
        }

        return best;
    }

    /// <summary>
    /// Whether the density is higher very far out than at its main mode, which is then only a local one.
    /// </summary>
    private static bool RisesAgain(IFormulas factor, in Cavity cavity, Mode origin)
    {
        const double Far = 1e75;
        return factor.LogDensity(Far) + cavity.Rise(origin.X, Far) > origin.LogT
            || factor.LogDensity(-Far) + cavity.Rise(origin.X, -Far) > origin.LogT;
    }

    /// <summary>The ends of the first panels, as offsets in rising order; null if the tails never die out.</summary>
    private static List<double>? Edges(Panels panels, Mode origin, List<Mode> modes, List<double> cuts, int order)
    {
        double Offset(double x) => (x - origin.X) / origin.Width;

        // What a stretch of this length adds to the mass or to the highest moment, as a log.
        bool Matters(double offset, double length) =>
            panels.LogHeight(offset) + Math.Log(length)
                + Math.Max(2, order) * Math.Log(1 + Math.Abs(offset)) is not < Negligible;

        modes.Sort((a, b) => a.X.CompareTo(b.X));
        List<Mode> weighty = modes.FindAll(mode => Matters(Offset(mode.X), mode.Width / origin.Width));
        List<double> edges = new(32);
        for (int i = 0; i < weighty.Count; i++)
        {
            double center = Offset(weighty[i].X);
            edges.Add(center);
            for (int direction = -1; direction <= 1; direction += 2)
            {
                bool isOutermost = i + direction < 0 || i + direction == weighty.Count;
                double end = Offset(!isOutermost ? weighty[i + direction].X : direction < 0 ? cuts[0] : cuts[^1]);
                double step = FirstPanel * weighty[i].Width / origin.Width;
                for (int count = 0; ; count++, step *= count < 3 ? NearGrowth : FarGrowth)
                {
                    double edge = center + direction * step;
                    if (direction * (edge - end) >= 0)
                    {
                        edges.Add(end);
                        break;
                    }

                    if (step * origin.Width > ModeSearch.Horizon)
                    {
                        return null;
                    }

                    edges.Add(edge);
                    if (!Matters(edge, step) || double.IsNaN(panels.LogHeight(edge)))
                    {
                        break;
                    }
                }
            }
        }

        edges.Sort();
        double first = edges[0], last = edges[^1];
        foreach (double cut in cuts)
        {
            // A mode at a cut was found just beside it, and gives way to it.
            double offset = Offset(cut), clearance = 2 * ModeSearch.Clearance(cut) / origin.Width;
            if (edges.RemoveAll(edge => Math.Abs(edge - offset) <= clearance) > 0 || (offset > first && offset < last))
            {
                edges.Add(offset);
            }
        }

        edges.Sort();
        return edges;
    }

    /// <summary>No start had a finite log density, so the factor is either zero everywhere or undefined.</summary>
    private static double WithoutModes(IFormulas factor, in Cavity cavity, List<double> cuts, Span<double> cumulants)
    {
        double x = Math.Clamp(cavity.Precision > 0 ? cavity.Peak : 0, cuts[0], cuts[^1]);
        return cuts[0] == cuts[^1] || factor.LogDensity(x) is double.NegativeInfinity
            ? Tilting.NoMass(cumulants)
            : throw Undefined(factor, x);
    }

    private static double Diverges(IFormulas factor, in Cavity cavity) => double.IsNaN(cavity.Variance)
        ? double.PositiveInfinity
        : throw new WickException(
            $"The density of {factor} grows too fast to be integrated for a cavity with {cavity}.");
}
