using Wick.Numeric.Gaussians;
using Wick.Numeric.Special;

namespace Wick.Numeric.Propagation;

/// <summary>
/// A row's factor on two predictors, times its cavity, in the variables (r, s) that q makes standard. Given s the
/// factor tilts x by itself, so only s needs quadrature. Rows that are equal have the same tilted distribution.
/// </summary>
/// <param name="Factor">The factor, whose own value of the linked parameter is not used.</param>
/// <param name="Link">The link.</param>
/// <param name="Mean">q's mean.</param>
/// <param name="Root">The root of q's covariance.</param>
/// <param name="Slope">The slope of the log cavity at q's mean.</param>
/// <param name="Precision">The cavity's precision.</param>
internal sealed record PairTilt(
    Factor Factor, ParameterLink Link, (double X, double Z) Mean, PairRoot Root, (double R, double S) Slope,
    (double RR, double RS, double SS) Precision)
{
    /// <summary>The rule is moved to the tilted distribution at most this often. At a fixed point it stays.</summary>
    private const int MostMoves = 12;

    /// <summary>It is moved if the mean is this many of its sds away, or the sds differ by this factor.</summary>
    private const double FarMean = 1;
    private const double FarSd = 1.5;

    /// <summary>Whether x has a proper cavity at each s. Along s the factor itself may be what confines it.</summary>
    public bool IsProper => Precision.RR > 0;

    public static PairTilt Of(SiteProblem problem, Sites sites, Marginals q, int row)
    {
        ParameterLink link = problem.Link!;
        int second = row + problem.Size / ParameterLink.Variables, sum = 2 * second - row;
        PairRoot root = link.Root(q.Variance[row], q.Variance[second], q.Variance[sum]);
        double slopeR = 0, slopeS = 0, rr = 1, rs = 0, ss = 1;
        foreach (var (i, r, s) in (ReadOnlySpan<(int, double, double)>)
            [(row, root.Own, root.Shared), (second, 0, root.Second),
                (sum, root.Own, root.Shared + link.Unit * root.Second)])
        {
            double precision = sites.Precision[i];
            (slopeR, slopeS) = (slopeR + r * q.CavitySlope[i], slopeS + s * q.CavitySlope[i]);
            (rr, rs, ss) = (rr - precision * r * r, rs - precision * r * s, ss - precision * s * s);
        }

        double[] origin = problem.Part.Origin;
        return new PairTilt(
            problem.Factors[row], link, (origin[row] + q.Offset[row], origin[second] + q.Offset[second]), root,
            (slopeR, slopeS), (rr, rs, ss));
    }

    /// <summary>Something of each row, which is worked out once for rows that are equal.</summary>
    public static T[] OfEach<T>(SiteProblem problem, Sites sites, Marginals q, Func<PairTilt, T> ask)
    {
        const int RowsInTask = 16;
        OrderedDictionary<PairTilt, int> distinct = [];
        var places = new int[problem.Size / ParameterLink.Variables];
        for (int row = 0; row < places.Length; row++)
        {
            PairTilt tilt = Of(problem, sites, q, row);
            places[row] = distinct.TryAdd(tilt, distinct.Count) ? distinct.Count - 1 : distinct[tilt];
        }

        var found = new T[distinct.Count];
        Dense.Workers.ForRanges(found.Length, RowsInTask, 10 * Iterate.TiltOperations * found.Length, (from, to) =>
        {
            for (int k = from; k < to; k++)
            {
                found[k] = ask(distinct.GetAt(k).Key);
            }
        });
        return Array.ConvertAll(places, place => found[place]);
    }

    /// <summary>log ∫ t × cavity dr ds / 2π, and the cumulants by order l, in which [k] is κ(l − k, k).</summary>
    /// <exception cref="WickException">The factor cannot be tilted.</exception>
    public (double LogMass, double[][] Kappa) Cumulants(int order)
    {
        var (logMass, nodes) = Nodes(order);
        var moments = new double[order + 1, order + 1];
        Span<double> given = stackalloc double[order + 1];
        foreach (Node node in nodes)
        {
            given[0] = 1;
            for (int i = 1; i <= order; i++)
            {
                given[i] = 0;
                for (int p = 0; p < i; p++)
                {
                    given[i] += Choose(i - 1, p) * node.Cumulants[p] * given[i - 1 - p];
                }
            }

            double power = Math.Exp(node.LogMass - logMass);
            for (int j = 0; j <= order; j++, power *= node.S)
            {
                for (int i = 0; i + j <= order; i++)
                {
                    moments[i, j] += power * given[i];
                }
            }
        }

        return (logMass, CumulantsOf(moments, order));
    }

    /// <summary>∂ log Z / ∂ each parameter of the factor.</summary>
    public double[] ParameterGradient()
    {
        var (logMass, nodes) = Nodes(2);
        int count = Factor.GetKind()!.Parameters.Count;
        double[] total = new double[count], own = new double[count];
        foreach (Node node in nodes)
        {
            double variance = Root.Own * Root.Own / Precision.RR;
            node.Factor.ParameterGradient(node.X, variance > 0 ? variance : 1e-18 * (1 + node.X * node.X), own);
            Dense.Vectors.AddScaled(total, Math.Exp(node.LogMass - logMass), own);
        }

        return total;
    }

    private static double Choose(int n, int k) => k == 0 ? 1 : Choose(n - 1, k - 1) * n / k;

    /// <summary>Solves the recursion that ∂M = M ∂K gives, along r, or along s where r has no power.</summary>
    private static double[][] CumulantsOf(double[,] moments, int order)
    {
        double[][] kappa = [.. Enumerable.Range(0, order + 1).Select(l => new double[l + 1])];
        for (int l = 1; l <= order; l++)
        {
            for (int j = 0; j <= l; j++)
            {
                int i = l - j, alongR = i > 0 ? 1 : 0, alongS = 1 - alongR;
                double value = moments[i, j];
                for (int p = alongR; p <= i; p++)
                {
                    for (int q = alongS; q <= j && p + q < l; q++)
                    {
                        value -= Choose(i - alongR, p - alongR) * Choose(j - alongS, q - alongS)
                            * kappa[p + q][q] * moments[i - p, j - q];
                    }
                }

                kappa[l][j] = value;
            }
        }

        return kappa;
    }

    private (double LogMass, List<Node> Nodes) Nodes(int order)
    {
        NormalRule rule = NormalRule.For(Root.Second, isFiner: order > 2);
        double centre = 0, sd = 1;
        for (int moves = 0; ; moves++)
        {
            List<Node> nodes = NodesAt(rule, centre, sd, order);
            double top = nodes.Count > 0 ? nodes.Max(node => node.LogMass) : throw new WickException(
                $"A row's factor is zero at every likely value of {Link.Parameter.Name}.");
            double mass = 0, mean = 0, square = 0;
            foreach (Node node in nodes)
            {
                double weight = Math.Exp(node.LogMass - top), gap = node.S - centre;
                (mass, mean, square) = (mass + weight, mean + weight * gap, square + weight * gap * gap);
            }

            mean /= mass;
            double ratio = Math.Sqrt(Math.Max(0, square / mass - mean * mean)) / sd;
            bool isFar = Math.Abs(mean) > FarMean * sd;
            if (moves == MostMoves || (!isFar && ratio is < FarSd and > 1 / FarSd))
            {
                return (top + Math.Log(mass), nodes);
            }

            // Mass at the rule's end looks narrow, however wide it is.
            (centre, sd) = (centre + mean, sd * Math.Max(ratio, isFar ? 1 : 0.3));
        }
    }

    private List<Node> NodesAt(NormalRule rule, double centre, double sd, int order)
    {
        FactorKind kind = Factor.GetKind()!;
        double[] values = Factor.ParameterValues();
        int place = kind.IndexOf(Link.Parameter.Name);
        List<Node> nodes = new(rule.Nodes.Length);
        for (int k = 0; k < rule.Nodes.Length; k++)
        {
            double u = rule.Nodes[k], s = centre + sd * u;
            values[place] = Link.Value(Mean.Z + Root.Second * s);
            if (kind.TryCreate(values) is not { } factor)
            {
                continue;
            }

            double r = (Slope.R - Precision.RS * s) / Precision.RR, line = Mean.X + Root.Shared * s;
            double x = line + Root.Own * r, logMass;
            var cumulants = new double[order];
            if (Root.Own > 0)
            {
                logMass = factor.Tilt(x, Root.Own * Root.Own / Precision.RR, cumulants);
                cumulants[0] -= line;
                double scale = 1;
                for (int l = 0; l < order; l++)
                {
                    cumulants[l] *= scale /= Root.Own;
                }
            }
            else
            {
                (logMass, cumulants[0], cumulants[1]) = (factor.LogMass(x, 0), r, 1 / Precision.RR);
            }

            logMass += (r * r * Precision.RR - Math.Log(Precision.RR)) / 2 + s * (Slope.S - Precision.SS * s / 2)
                + rule.LogWeights[k] + u * u / 2 + Math.Log(sd);
            if (!double.IsNegativeInfinity(logMass))
            {
                nodes.Add(new Node(s, logMass, cumulants, factor, x));
            }
        }

        return nodes;
    }

    /// <summary>A value of s, with the cumulants of r there, the factor, and the mean of x in the cavity.</summary>
    private readonly record struct Node(double S, double LogMass, double[] Cumulants, Factor Factor, double X);
}
