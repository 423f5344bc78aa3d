using Wick.Numeric.Fitting;
using Wick.Numeric.Gaussians.Projected;
using Wick.Numeric.Learning;
using Wick.Numeric.Sparse;

namespace Wick.Numeric.Terms;

/// <summary>
/// BYM2: each area has sd × (√mixing u + √(1 − mixing) v), where v is white. In each connected part of the map u is the
/// intrinsic field, which sums to zero there and whose variances have a geometric mean of 1. On an island it is white.
/// The weights are every u and then every v, and the unknowns are sd and mixing.
/// </summary>
internal sealed class MapTerm : DesignTerm
{
    private readonly string name;
    private readonly int areas;
    private readonly WeightPrior ties;

    /// <summary>The areas without a neighbour.</summary>
    private readonly int[] islands;

    /// <param name="name">What the term is called, such as bym2(county).</param>
    /// <param name="rows">Each row's area.</param>
    /// <param name="areas">The number of areas, with or without rows.</param>
    /// <param name="borders">Each pair of neighbours, once.</param>
    /// <param name="units">The scale of the linear predictor.</param>
    public MapTerm(string name, TermRows rows, int areas, (int From, int To)[] borders, LatentUnits units)
        : base(rows, units)
    {
        (this.name, this.areas) = (name, areas);
        SparseRows differences = SparseRows.Of(borders.Length, areas, (k, take) =>
        {
            take(borders[k].From, 1);
            take(borders[k].To, -1);
        });
        int[][] all = Parts(borders), parts = Array.FindAll(all, part => part.Length > 1);
        islands = [.. all.Where(part => part.Length == 1).Select(part => part[0])];
        double[] variances = Variances(new WeightPrior(differences, parts)), scales = new double[areas];
        foreach (int[] part in parts)
        {
            double scale = Math.Exp(part.Average(area => Math.Log(variances[area])) / 2);
            Array.ForEach(part, area => scales[area] = scale);
        }

        ties = new WeightPrior(differences.Scaled(scales) with { Width = 2 * areas }, parts);
        Unknowns = [SdOf(name, size: 1), new Unknown($"mixing({name})", 0.5, 0, 1)];
    }

    public override Unknown[] Unknowns { get; }

    public override int Rank => -areas;

    public override Linear At(TermRows rows, double[] values) => Of(rows.Levels!, values);

    public override WeightPrior Ties(double[] values) => ties;

    public override Linear Effects(double[] values) => Of([.. Enumerable.Range(0, areas)], values);

    /// <summary>In the log of the scale of u, or of v, the slope is its mean energy under q less its rank.</summary>
    public override double[] Gradient(double[] values, TermPosterior q)
    {
        double smooth =
            q.Energy(ties.Rows) + islands.Sum(area => q.Product(area, area)) - (areas - ties.ZeroSums.Length);
        double white = Enumerable.Range(areas, areas).Sum(j => q.Product(j, j) - 1);
        return [(smooth + white) / values[0], (smooth / values[1] - white / (1 - values[1])) / 2];
    }

    public override IEnumerable<string> Explain(double[] values, IReadOnlyList<Term> all) => ExplainSd(name, 0, values);

    private static double[] Variances(WeightPrior field)
    {
        SparseRows each = SparseRows.Of(field.Rows.Width, field.Rows.Width, (area, take) => take(area, 1));
        return new ProjectedPrior(new Projection(each, null, field), each.Values, new double[each.Count], field)
            .PriorVariance;
    }

    /// <summary>An area that is not named, −1, has the prior of an island.</summary>
    private Linear Of(int[] own, double[] values)
    {
        SparseRows rows = SparseRows.Of(own.Length, 2 * areas, (i, take) =>
        {
            if (own[i] >= 0)
            {
                take(own[i], values[0] * Math.Sqrt(values[1]));
                take(areas + own[i], values[0] * Math.Sqrt(1 - values[1]));
            }
        });
        return new Linear(rows, null, Array.ConvertAll(own, area => area < 0 ? values[0] * values[0] : 0));
    }

    /// <summary>The areas of each connected part.</summary>
    private int[][] Parts((int From, int To)[] borders)
    {
        int[] parents = [.. Enumerable.Range(0, areas)];
        int Root(int area)
        {
            while (parents[area] != area)
            {
                area = parents[area] = parents[parents[area]];
            }

            return area;
        }

        foreach (var (from, to) in borders)
        {
            int root = Root(from);
            parents[root] = Root(to);
        }

        return [.. Enumerable.Range(0, areas).GroupBy(Root, (_, part) => part.ToArray())];
    }
}
