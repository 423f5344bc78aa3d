using Wick.Numeric.Special;

namespace Wick.Numeric.Sampling;

/// <summary>
/// Gives a draw a few weighted candidates for one step's z, whose weights sum to an unbiased estimate of the step's
/// normalizer. A list of values gives one candidate for each. Otherwise they are stratified, from q's conditional and
/// from the cavity, which keeps the weights bounded where a factor's tails are heavier than its site's.
/// </summary>
/// <remarks>
/// A particle has fewer, and may also have one for each Gaussian of a mixture, or some from Cauchy densities on the
/// factors' own peaks, so that a narrow one is found however far it lies from the cavity.
/// </remarks>
internal sealed class StepCandidates
{
    private const int OfParticle = 5;

    /// <summary>A whole draw is never resampled, so it needs more.</summary>
    private const int OfDrawFromGuide = 12, OfDrawFromCavity = 4;

    /// <summary>
    /// One of a particle's comes from a Gaussian this much wider than the cavity, for paths that the future pulls.
    /// </summary>
    private const double Wider = 3;

    /// <summary>With less than this share of q's precision, a cavity gives way to a Gaussian wider than q.</summary>
    private const double FlatCavity = 1e-6;

    private readonly Guide.Site[] sites;
    private readonly double[] loading;
    private readonly bool[] takesVectors;
    private readonly double leastPrecision = FlatCavity;

    /// <summary>The precision of z without the sites that the step settles.</summary>
    private readonly double precision = 1;

    /// <summary>The first variable's factor as Gaussians, of variance 0 for a value and +∞ for a constant.</summary>
    private readonly GaussianComponent[]? components;

    /// <summary>The peaks, each with the index of its site, less that site's mean.</summary>
    private readonly (int Site, double Offset, double Width)[] peaks = [];
    private readonly (int Peaks, int Cavity, int Wide, int Guide) from = (0, OfDrawFromCavity, 0, OfDrawFromGuide);

    /// <summary>The candidates of a particle, given each variable's peaks; without those, of a whole draw.</summary>
    public StepCandidates(Guide guide, int step, Func<int, (double Location, double Width)[]>? peaksOf)
    {
        int first = guide.StepStart[step];
        sites = guide.Sites[first..guide.StepStart[step + 1]];
        loading = guide.Loading.Column(step).Slice(first, sites.Length).ToArray();
        takesVectors = Array.ConvertAll(sites, site => site.Factor.TakesVectors());
        precision -= sites.Zip(loading, (site, l) => site.Precision * l * l).Sum();
        components = (peaksOf is not null || sites[0].Factor.Values is not null)
            && Densities.TermsOf(sites[0].Factor, sites[0].Power) is { } terms
            && Array.TrueForAll(terms, term => precision + loading[0] * loading[0] / term.Variance > 0) ? terms : null;
        if (peaksOf is null)
        {
            // Beside negative sites a weak cavity is a poor extrapolation, and would lead the draws far from any mass.
            leastPrecision = guide.HasNegativeSites ? 1 / (Wider * Wider) : FlatCavity;
        }
        else if (components is null)
        {
            peaks = [.. sites.SelectMany((site, s) => peaksOf(guide.Variables[first + s])
                .Select(peak => (Site: s, Offset: peak.Location - site.Mean, Width: peak.Width / Math.Abs(loading[s])))
                .Where(peak => peak.Width * peak.Width * precision < 1))];
            bool isFlat = sites.All(site => Math.Abs(site.Precision * loading[0] * loading[0]) < FlatCavity);
            int guided = isFlat ? 0 : 2, left = OfParticle - 1 - guided, peaked = peaks.Length > 0 ? left / 2 : 0;
            from = (peaked, left - peaked, 1, guided);
        }
    }

    public int Count => components?.Length ?? from.Peaks + from.Cavity + from.Wide + from.Guide;

    /// <summary>Whether every point mass is drawn as such. Any other would be missed.</summary>
    public bool IsSound => !sites.Skip(components is null ? 0 : 1).Any(site => Densities.HasPointMass(site.Factor));

    /// <summary>Writes the candidates given the deviations from the step's first on, and one uniform number.</summary>
    public void Propose(ReadOnlySpan<double> known, double uniform, Span<double> points, Span<double> logWeights)
    {
        // Without its factors, z has the density exp(constant + linear z − precision z² / 2).
        double constant = -Normal.LogSqrtTau, linear = 0;
        for (int s = 0; s < sites.Length; s++)
        {
            linear += loading[s] * (sites[s].Precision * known[s] - sites[s].Slope);
            constant += known[s] * (sites[s].Precision * known[s] / 2 - sites[s].Slope);
        }

        if (components is null)
        {
            FromMixedProposal(known, linear, uniform, points, logWeights);
        }
        else
        {
            FromComponents(sites[0].Mean + known[0], linear, NormalDraws.Quantile(uniform), points, logWeights);
        }

        // Whole vectors cost less than a few points alone.
        Span<double> logs = stackalloc double[(points.Length + RealVector.Count - 1) & -RealVector.Count];
        for (int s = components is null ? 0 : 1; s < sites.Length; s++)
        {
            Span<double> x = takesVectors[s] ? logs : logs[..points.Length];
            for (int c = 0; c < x.Length; c++)
            {
                x[c] = sites[s].Mean + known[s] + loading[s] * points[Math.Min(c, points.Length - 1)];
            }

            bool isDone = takesVectors[s] && sites[s].Factor.LogDensities(x, x);
            for (int c = 0; c < points.Length; c++)
            {
                logWeights[c] += sites[s].Power * (isDone ? x[c] : sites[s].Factor.LogMass(x[c], 0));
            }
        }

        for (int c = 0; c < points.Length; c++)
        {
            double log = logWeights[c] + constant + points[c] * (linear - precision * points[c] / 2);
            logWeights[c] = double.IsNaN(log) ? double.NegativeInfinity : log;
        }
    }

    /// <summary>
    /// Draws from each component times the cavity, with that component over the proposal as the weight.
    /// </summary>
    private void FromComponents(
        double known, double linear, double normal, Span<double> points, Span<double> logWeights)
    {
        for (int c = 0; c < points.Length; c++)
        {
            var (logWeight, mean, variance) = components![c];
            double gap = mean - known, l = loading[0];
            if (variance == 0)
            {
                (points[c], logWeights[c]) = (gap / l, logWeight - Math.Log(Math.Abs(l)));
                continue;
            }

            double total = precision + l * l / variance;
            points[c] = (linear + l * gap / variance) / total + normal / Math.Sqrt(total);
            double miss = gap - l * points[c];
            logWeights[c] = logWeight + (normal * normal - Math.Log(total)) / 2 + (double.IsFinite(variance)
                ? -(miss * miss / variance + Math.Log(variance)) / 2
                : Normal.LogSqrtTau);
        }
    }

    /// <summary>
    /// Stratified draws from each source, weighted by one over the density of all the sources together.
    /// </summary>
    private void FromMixedProposal(
        ReadOnlySpan<double> known, double linear, double uniform, Span<double> points, Span<double> logWeights)
    {
        var (centre, scale) = precision > leastPrecision ? (linear / precision, 1 / Math.Sqrt(precision)) : (0, Wider);
        ReadOnlySpan<(int Count, double Centre, double Scale)> gaussians =
            [(from.Cavity, centre, scale), (from.Wide, centre, Wider * scale), (from.Guide, 0, 1)];
        int c = 0;
        for (; c < from.Peaks; c++)
        {
            double place = (c + uniform) / from.Peaks * peaks.Length;
            var (s, offset, width) = peaks[Math.Min((int)place, peaks.Length - 1)];
            points[c] = (offset - known[s]) / loading[s] + width * Math.Tan(Math.PI * (place % 1 - 0.5));
        }

        foreach (var (count, mean, deviation) in gaussians)
        {
            for (int k = 0; k < count; k++)
            {
                points[c++] = mean + deviation * NormalDraws.Quantile((k + uniform) / count);
            }
        }

        for (c = 0; c < points.Length; c++)
        {
            double density = 0;
            foreach (var (count, mean, deviation) in gaussians)
            {
                density += count > 0 ? count / deviation * Normal.Pdf((points[c] - mean) / deviation) : 0;
            }

            foreach (var (s, offset, width) in peaks)
            {
                double miss = points[c] - (offset - known[s]) / loading[s];
                density += from.Peaks * width / (Math.PI * peaks.Length * (width * width + miss * miss));
            }

            logWeights[c] = -Math.Log(density);
        }
    }
}
