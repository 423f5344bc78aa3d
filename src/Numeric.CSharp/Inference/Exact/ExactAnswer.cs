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
    private const double Rounding = 4e-16;

    /// <summary>A quadrature's error is at most this many times its last change.</summary>
    private const double QuadratureMargin = 3;

    /// <summary>The relative accuracy of a density, and of the margins that panels leave at their ends.</summary>
    private const double QuadratureRounding = 1e-12;

    /// <summary>The size up to which a prior is searched for independent groups.</summary>
    private const int LargestSplit = 2000;

    /// <summary>Null unless every group can be solved within the budget of nanoseconds.</summary>
    public static ExactAnswer? Find(
        SiteProblem problem, FixedPoint point, bool isLogConcave, double budget, InferenceOptions options,
        CancellationToken cancellationToken)
    {
        Block<double>? root = problem.Part.Root(2, cancellationToken);
        Block<double>? matrix = problem.Part.NaturalForm?.Couplings
            ?? (problem.Size <= LargestSplit && (root is null || problem.Size <= 2) ? problem.Part.Covariance() : null);
        List<(int[] Variables, Func<ExactAnswer?> Solve)> plans = [];
        foreach (int[] variables in matrix is { } ties ? Groups(ties) : root is null ? [] : [[.. Enumerable.Range(0, problem.Size)]])
        {
            Group Group() =>
                new(problem, point, variables) { IsLogConcave = isLogConcave, FullCovariance = options.FullCovariance };
            bool isWhole = variables.Length == problem.Size;
            Block<double>? Own() => isWhole ? matrix : matrix?.SelectRows(variables).Transposed.SelectRows(variables);
            double[]? fields = problem.Part.NaturalForm?.Fields is { } all ? Array.ConvertAll(variables, i => all[i]) : null;
            if (matrix is not null && TermsOf(problem, variables) is { } terms)
            {
                budget -= StateCost * terms.Aggregate(1.0, (states, choices) => states * choices.Length)
                    + Math.Pow(variables.Length, 3);
                plans.Add((variables, () => Enumerate(Group(), Own()!.Value, fields, terms, cancellationToken)));
            }
            else if (Plane(fields is null && !isWhole ? PivotedCholesky.Factor(Own()!.Value, 2, cancellationToken) : root, fields)
                is { } loadings && variables.All(i => Densities.Has(problem.Factors[i], point, i)))
            {
                // Every line that is tried on a panel's end costs a further evaluation of every factor.
                double lines = isLogConcave ? 1 : 3 + variables.Length / 100.0;
                budget -= (loadings.Columns < 2 ? LineCost : PlaneCost) * lines * variables.Length;
                plans.Add((variables, () => Integrate(Group(), loadings, fields is null ? null : Own(), fields, cancellationToken)));
            }
            else
            {
                return null;
            }
        }

        if (budget < 0 || plans.Count == 0)
        {
            return null;
        }

        options.Progress?.Report(new InferenceProgress("exact answer", 0, 0));
        ExactAnswer[] answers = [.. plans.Select(plan => plan.Solve()).TakeWhile(answer => answer is not null)!];
        return answers.Length < plans.Count || !answers.All(answer => double.IsFinite(answer.Moments.LogMass)) ? null
            : new ExactAnswer(
                Moments.Product([.. plans.Zip(answers, (plan, answer) => (plan.Variables, answer.Moments))]),
                answers.Sum(answer => answer.Error) + point.RoundingOfPrior);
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

    /// <summary>F for a prior of low rank, or the identity for couplings of one or two variables.</summary>
    private static Block<double>? Plane(Block<double>? root, double[]? fields) =>
        fields is null ? root : fields.Length <= 2 ? Identity(fields.Length, 1) : null;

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
        Group group, Block<double> root, Block<double>? couplings, double[]? fields, CancellationToken cancellationToken)
    {
        // Variables that the prior fixes are given a z on which they do not depend.
        root = root.Columns > 0 ? root : Block<double>.Create(root.Rows, 1);
        int rank = root.Columns;
        if (PlaneIntegral.Of(group, root, couplings ?? Identity(rank, -1), fields ?? new double[rank], cancellationToken)
            is not var (moments, error))
        {
            return null;
        }

        double logMass = moments.LogMass - (couplings is null ? rank * Math.Log(Math.Tau) / 2 : 0);
        return new ExactAnswer(moments with { LogMass = logMass }, QuadratureMargin * error + QuadratureRounding + Rounding * Math.Abs(logMass));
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
            [.. terms.Select((own, i) => Array.ConvertAll(own, term => term with { Mean = term.Mean - group.Origin[i] }))];
        if (Enumeration.Sum(matrix, fields, centred, cancellationToken) is not var (logMass, mean, variance, covariance))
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
