namespace Wick.Numeric.Factors.Quadrature;

/// <summary>
/// The part of ∂ log Z / ∂θ that comes from limits and jumps which θ moves: for each, the fall of the tilted density
/// across it, times its speed.
/// </summary>
internal static class MovingEdges
{
    /// <summary>t is read this far from an edge, relative to x and the cavity: just clear of rounding.</summary>
    private const double Clearance = 1e-13;

    /// <summary>At a pole or a zero, log t changes by more than <see cref="Level"/> this much further out.</summary>
    private const double Further = 100, Level = 1e-3;

    /// <summary>
    /// The log of a tilted density, times the cavity's deviation, that counts as none: a zero of second order is this
    /// low at the clearance, and its score is smooth enough to integrate.
    /// </summary>
    private const double Vanished = -55;

    /// <summary>False if t has a pole or a zero at a moving edge, or two that move apart coincide at a jump.</summary>
    /// <param name="factor">The density.</param>
    /// <param name="cavity">The cavity.</param>
    /// <param name="logZ">The log of the tilted mass.</param>
    /// <param name="edges">For each edge, its place and then its derivative in each parameter.</param>
    /// <param name="gradient">What the terms are added to.</param>
    public static bool TryAdd(IFormulas factor, in Cavity cavity, double logZ, double[][] edges, Span<double> gradient)
    {
        for (int e = 0; e < edges.Length; e++)
        {
            double x = edges[e][0], gap = Clearance * (Math.Abs(x) + Math.Sqrt(cavity.Variance));
            ReadOnlySpan<double> speeds = edges[e].AsSpan(1);
            if (!double.IsFinite(x) || !speeds.ContainsAnyExcept(0))
            {
                continue;
            }

            double logShare = cavity.Log(x) - logZ, none = Vanished - logShare - 0.5 * Math.Log(cavity.Variance);
            double before = Limit(factor, x, -gap, none), after = Limit(factor, x, gap, none);
            int twin = Array.FindIndex(edges, other => Math.Abs(other[0] - x) <= gap);
            foreach (double[] other in edges)
            {
                bool movesApart = Math.Abs(other[0] - x) <= gap && !speeds.SequenceEqual(other.AsSpan(1));
                if (double.IsNaN(before) || double.IsNaN(after) || (movesApart && Math.Abs(before - after) > Level))
                {
                    return false;
                }
            }

            for (int i = 0; twin == e && i < gradient.Length; i++)
            {
                gradient[i] += (Math.Exp(before + logShare) - Math.Exp(after + logShare)) * speeds[i];
            }
        }

        return true;
    }

    /// <summary>The limit of log t from one side, or NaN if it has none.</summary>
    private static double Limit(IFormulas factor, double x, double gap, double none)
    {
        double near = factor.LogDensity(x + gap) ?? 0, far = factor.LogDensity(x + Further * gap) ?? 0;
        return near == far || Math.Abs(near - far) < Level ? near
            : near < far && near < none ? double.NegativeInfinity
            : double.NaN;
    }
}
