using Wick.Numeric.Propagation;

namespace Wick.Numeric.Inference.Exact;

/// <summary>Some variables that are independent of the rest, with their factors and what EP knows of them.</summary>
internal sealed class Group(SiteProblem problem, FixedPoint point, int[] variables)
{
    public int[] Variables => variables;

    public int Size => variables.Length;

    public required bool IsLogConcave { get; init; }

    public required bool FullCovariance { get; init; }

    public Factor[] Factors { get; } = Array.ConvertAll(variables, i => problem.Factors[i]);

    public double[] Powers { get; } = Array.ConvertAll(variables, problem.Power);

    public double[] Origin { get; } = Array.ConvertAll(variables, i => problem.Part.Origin[i]);

    public double[] SitePrecision { get; } = Array.ConvertAll(variables, i => point.Sites.Precision[i]);

    public double[] SiteShift { get; } = Array.ConvertAll(variables, i => point.Sites.Shift[i]);

    /// <summary>q's mean less the origin.</summary>
    public double[] Centre { get; } = Array.ConvertAll(variables, i => point.Marginals.Offset[i]);

    /// <summary>The scale on which each variable may lie from there.</summary>
    public double[] Range { get; } = Array.ConvertAll(variables, point.Range);
}
