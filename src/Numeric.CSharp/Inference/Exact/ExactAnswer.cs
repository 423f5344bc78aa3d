using Wick.Numeric.Dense;
using Wick.Numeric.Propagation;
using Wick.Numeric.Sampling;

namespace Wick.Numeric.Inference.Exact;

/// <summary>
/// The answer for a model whose independent groups of variables each have few states, or a rank of at most two.
/// </summary>
/// <param name="Moments">log Z and the moments.</param>
/// <param name="Error">What the rules and rounding may leave in log Z.</param>
internal sealed record ExactAnswer(Moments Moments, double Error)
{
    // What the methods cost, in nanoseconds: a state, and a variable on a line and in the plane.
    private const double StateCost = 100;
    private const double LineCost = 2e4;
    private const double PlaneCost = 5e6;

    /// <summary>Variables that are correlated by less than this are independent.</summary>
    private const double Independent = 1e-14;

    /// <summary>The relative rounding error of one sum of logs.</summary>
    private const double Rounding = 2.2e-16;

    /// <summary>A quadrature's error is at most this many times its last change.</summary>
    private const double QuadratureMargin = 3;

    /// <summary>What halving the outer panels cannot show: the errors of densities and inner integrals.</summary>
    private const double UnseenOnLine = 1e-11;
    private const double UnseenInPlane = 5e-10;

    /// <summary>The size up to which a prior is searched for independent groups.</summary>
    private const int LargestSplit = 2000;

    /// <summary>Null unless every group can be solved within the budget of nanoseconds.</summary>
    public static ExactAnswer? Find(
        SiteProblem problem, FixedPoint point, bool isLogConcave, double budget, InferenceOptions options,
        CancellationToken cancellationToken)
    {
        Block<double>? root = problem.Part.Root(2, cancellationToken), matrix = problem.Part.NaturalForm?.Couplings;
        if (problem.Size <= LargestSplit && (root is null || problem.Size <= 2))
        {
            matrix ??= problem.Part.Covariance();
        }

        List<int[]> groups = matrix is { } ties ? Groups(ties)
            : root is null ? [] : [[.. Enumerable.Range(0, problem.Size)]];
        List<Func<ExactAnswer?>> plans = [];
        foreach (int[] variables in groups)
        {
            bool isWhole = groups.Count == 1;
            if (isWhole && root is null && variables.Length > 2 && TermsOf(problem, variables) is null)
            {
                return null;
            }

            var group = new Group(problem, point, variables)
            {
                IsLogConcave = isLogConcave,
                FullCovariance = options.FullCovariance,
            };
            Block<double>? own =
                isWhole ? matrix : matrix!.Value.SelectRows(variables).Transposed.SelectRows(variables);
            if (Plan(problem, point, group, own, isWhole ? root : null, cancellationToken) is not var (cost, solve)
                || (budget -= cost) < 0)
            {
                return null;
            }

            plans.Add(solve);
        }

        List<(int[] Variables, Moments Moments)> parts = [];
        double error = point.RoundingOfPrior;
        foreach (Func<ExactAnswer?> solve in plans)
        {
            options.Progress?.Report(new("exact answer", parts.Count, (double)parts.Count / plans.Count));
            if (solve() is not { Moments.LogMass: > double.NegativeInfinity } answer)
            {
                return null;
            }

            parts.Add((groups[parts.Count], answer.Moments));
            error += answer.Error;
        }

        return parts.Count > 0 ? new ExactAnswer(Moments.Product(parts), error) : null;
    }

    /// <summary>The way to solve a group and its cost, given its couplings or covariance, or a root of that.</summary>
    private static (double Cost, Func<ExactAnswer?> Solve)? Plan(
        SiteProblem problem, FixedPoint point, Group group, Block<double>? matrix, Block<double>? root,
        CancellationToken cancellationToken)
    {
        double[]? fields =
            problem.Part.NaturalForm?.Fields is { } all ? Array.ConvertAll(group.Variables, i => all[i]) : null;
        root = fields is not null ? (group.Size <= 2 ? Identity(group.Size, 1) : null)
            : root ?? PivotedCholesky.Factor(matrix!.Value, 2, cancellationToken);
        if (matrix is { } whole && !(root?.Columns < group.Size) && TermsOf(problem, group.Variables) is { } terms)
        {
            double states = terms.Aggregate(1.0, (product, choices) => product * choices.Length);
            return (StateCost * states + Math.Pow(group.Size, 3),
                () => Enumerate(group, whole, fields, terms, cancellationToken));
        }

        if (root is not { } loadings || !group.Variables.All(i => Densities.Has(problem.Factors[i], point, i)))
        {
            return null;
        }

        // Peaks need panels of their own, and each line that is tried as an end evaluates every factor.
        double peaks = group.IsLogConcave ? 1 : 2 + group.Size / 100.0;
        return ((loadings.Columns < 2 ? LineCost : PlaneCost) * peaks * group.Size,
            () => Integrate(group, loadings, fields is null ? null : matrix, fields, cancellationToken));
    }

    /// <summary>The connected parts of the graph of a symmetric matrix.</summary>
    private static List<int[]> Groups(Block<double> ties)
    {
        List<int[]> groups = [];
        var placed = new bool[ties.Rows];
        for (int first = 0, count = 0; count < placed.Length; first++)
        {
            List<int> group = placed[first] ? [] : [first];
            placed[first] = true;
            for (int k = 0; k < group.Count && count + group.Count < placed.Length; k++)
            {
                for (int i = first + 1, j = group[k]; i < placed.Length; i++)
                {
                    if (!placed[i] && Math.Abs(ties[i, j]) > Independent * Math.Sqrt(Math.Abs(ties[i, i] * ties[j, j])))
                    {
                        placed[i] = true;
                        group.Add(i);
                    }
                }
            }

            count += group.Count;
            group.Sort();
            groups.AddRange(group.Count > 0 ? [group.ToArray()] : []);
        }

        return groups;
    }

    private static GaussianComponent[][]? TermsOf(SiteProblem problem, int[] variables)
    {
        var terms = new GaussianComponent[variables.Length][];
        for (int k = 0; k < terms.Length; k++)
        {
            if (Densities.TermsOf(problem.Factors[variables[k]], problem.Power(variables[k])) is not { } own)
            {
                return null;
            }

            terms[k] = own;
        }

        return terms;
    }

    private static Block<double> Identity(int size, double entry)
    {
        var identity = Block<double>.Create(size, size);
        for (int i = 0; i < size; i++)
        {
            identity[i, i] = entry;
        }

        return identity;
    }

    private static ExactAnswer? Integrate(
        Group group, Block<double> root, Block<double>? couplings, double[]? fields,
        CancellationToken cancellationToken)
    {
        // Variables that the prior fixes are given a z on which they do not depend.
        root = root.Columns > 0 ? root : Block<double>.Create(root.Rows, 1);
        int rank = root.Columns;
        Block<double> quadratic = couplings ?? Identity(rank, -1);
        if (PlaneIntegral.Of(group, root, quadratic, fields ?? new double[rank], cancellationToken)
            is not var (moments, error))
        {
            return null;
        }

        double logMass = moments.LogMass - (couplings is null ? rank * Math.Log(Math.Tau) / 2 : 0);
        return new ExactAnswer(
            moments with { LogMass = logMass },
            QuadratureMargin * error + (rank < 2 ? UnseenOnLine : UnseenInPlane) + Rounding * Math.Abs(logMass));
    }

    /// <summary>Sums over the states, given the group's couplings and fields, or else its prior covariance.</summary>
    private static ExactAnswer? Enumerate(
        Group group, Block<double> matrix, double[]? fields, GaussianComponent[][] terms,
        CancellationToken cancellationToken)
    {
        double logScale = 0, conditioning = 0;
        if (fields is null)
        {
            Block<double> lower = matrix.Clone(), inverse = Block<double>.Create(group.Size, group.Size);
            if (!Cholesky.TryFactor(lower, cancellationToken))
            {
                return null;
            }

            logScale = -Cholesky.HalfLogDeterminant(lower) - group.Size * Math.Log(Math.Tau) / 2;
            Triangular.Invert(lower, cancellationToken: cancellationToken);
            Product.Multiply(inverse, lower.Transposed, lower, -1, shape: Shape.LowerC | Shape.UpperA | Shape.LowerB);
            conditioning = -Vectors.Dot(inverse.Diagonal(), matrix.Diagonal());
            (matrix, fields) = (inverse, new double[group.Size]);
        }

        GaussianComponent[][] centred =
            [.. terms.Select(
                (own, i) => Array.ConvertAll(own, term => term with { Mean = term.Mean - group.Origin[i] }))];
        if (Enumeration.Sum(matrix, fields, centred, cancellationToken)
            is not var (logMass, mean, variance, covariance))
        {
            return null;
        }

        // The exponent is a sum of terms that may be far larger than itself.
        double size = conditioning + Math.Abs(logMass) + group.Size
            + mean.Select((x, i) => Math.Abs(matrix[i, i]) * (x * x + variance[i])).Sum();
        Vectors.AddScaled(mean, 1, group.Origin);
        return new ExactAnswer(
            new Moments(logMass + logScale, mean, variance, group.FullCovariance ? covariance : null),
            Rounding * size);
    }
}
