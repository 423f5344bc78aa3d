namespace Wick.Numeric.Propagation;

/// <summary>Writes factors as powers of their roots.</summary>
internal static class FractionalFactor
{
    /// <summary>
    /// The same model with each continuous factor t written as (t^(1/root))^root, or null if none has a density. A
    /// cavity then lacks only that fraction of its site, and stays proper where the whole site was all that held it.
    /// Limits keep their closed form, since their sites are never negative.
    /// </summary>
    public static SiteProblem? Split(SiteProblem problem, int root)
    {
        if (problem.Link is not null)
        {
            return null;
        }

        Factor[] factors = [.. problem.Factors];
        var powers = new double[problem.Size];
        bool any = false;
        for (int i = 0; i < powers.Length; i++)
        {
            powers[i] = problem.Power(i);
            if (factors[i].AsLimits() is null && factors[i].Root(root) is { } fraction)
            {
                (factors[i], powers[i], any) = (fraction, powers[i] * root, true);
            }
        }

        return any ? new SiteProblem(problem.Part, factors, powers) : null;
    }
}
