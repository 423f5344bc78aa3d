using System.Diagnostics;
using Wick.Numeric.Ising.Annealing;
using Wick.Numeric.Ising.Conditioning;
using Wick.Numeric.Ising.Elimination;
using Wick.Numeric.Ising.Estimates;
using Wick.Numeric.Ising.Sampling;
using Wick.Numeric.Ising.Systems;
using Wick.Numeric.Ising.Trees;

namespace Wick.Numeric.Ising;

/// <summary>Solves each connected part of the free spins as the options ask, and puts the answers together.</summary>
internal sealed class IsingSolver(
    Reduction reduction, IsingOptions method, InferenceOptions options, CancellationToken cancellationToken)
{
    /// <summary>
    /// N × N matrices that a tree solve holds beyond those of a factorized one; the Hessian counts four times.
    /// </summary>
    private const int TreeMatrices = 7;

    /// <summary>The Hessian has twice as many rows, and must fit in one array.</summary>
    private const int MostSpins = 23_000;

    private readonly Partition partition = new(reduction.Free);
    private readonly Random seeds = new(options.Seed);

    public IsingResult Solve()
    {
        RequireMemory();
        ExactSolution? exact = method.Exact
            ? VariableElimination.Solve(reduction.Free, options.Progress, cancellationToken)
            : null;
        ILookup<int, (int, int)>? given = method.Edges is null ? null : partition.Split(method.Edges
            .Select(edge => (First: reduction[edge.Item1].Source, Second: reduction[edge.Item2].Source))
            .Where(edge => edge.First != Reduction.Up && edge.Second != Reduction.Up));

        Part[] parts = [.. partition.Parts.Select((system, k) => SolvePart(system, given?[k]))];
        Estimate estimate = Estimate.Product([.. parts.Select(part => part.Estimate)], partition).Expand(reduction);
        IsingResult result = IsingResults.From(estimate, options) with
        {
            Structure = method.Structure,
            Exact = exact is null ? null : exact with { Mean = reduction.ExpandOdd(exact.Mean).AsReadOnly() },
            Edges = IsingResults.Correlations(estimate, ReportedEdges()),
        };

        if (method.Epsilon)
        {
            result = WithEpsilon(result, parts);
        }

        return options.Samples > 0 ? result.WithSample(Pool([.. parts.Select(part => part.Sampled!)])) : result;
    }

    private void RequireMemory()
    {
        int largest = partition.Parts.Select(part => part.Count).DefaultIfEmpty().Max();
        bool branches = method.Structure == IsingStructure.Auto || options.Samples > 0;
        double solves =
            branches ? Math.Min(BranchSearch.MostSolves(largest, method.Effort), Math.ScaleB(1, largest)) : 1;

        // Two branches are solved at once, and each leaf keeps q's covariance and its population.
        double leaves = solves < 3 ? 0 : TreeMatrices + solves / 2 * (1 + 2.0 * Population.Size / largest);
        Hardware.RequireMemory(largest, options with { Samples = 0 }, TreeMatrices + (int)Math.Min(leaves, 1e9));
        if (largest > MostSpins)
        {
            throw new WickException($"A connected part of {largest} spins is beyond the limit of {MostSpins}.");
        }

        if (options.FullCovariance)
        {
            Hardware.RequireMemory(reduction.Count, options);
        }
    }

    private Part SolvePart(SpinSystem system, IEnumerable<(int, int)>? edges)
    {
        cancellationToken.ThrowIfCancellationRequested();
        (int searchSeed, int samplingSeed) = (seeds.Next(), seeds.Next());
        long started = Stopwatch.GetTimestamp();
        var search = new Lazy<BranchSearch>(
            () => new BranchSearch(system, method.Effort, searchSeed, BranchOptions(), cancellationToken));
        var factorized = new Lazy<FactorizedEP>(() => new FactorizedEP(system, options, cancellationToken));
        Timings Elapsed() => new(Stopwatch.GetElapsedTime(started).TotalSeconds, 0, 0);
        Estimate estimate = method.Structure switch
        {
            IsingStructure.Auto => search.Value.Answer() with { Seconds = Elapsed() },
            IsingStructure.Factorized => Checked(factorized.Value.Estimate(), system, null, searchSeed),
            _ => OnForest(system, edges is null ? DefaultForest(system) : new Forest(system.Count, edges), searchSeed),
        };
        return new Part(
            estimate,
            options.Samples > 0
                ? SpinSampler.Sample(search.Value.Leaves, samplingSeed, options, cancellationToken)
                : null,
            method.Epsilon && factorized.Value.Converged
                ? (factorized.Value.LogZ, factorized.Value.EpsilonSum())
                : null);
    }

    private InferenceOptions BranchOptions() =>
        method.Structure == IsingStructure.Auto ? options : options with { Orders = [3, 4] };

    private Forest DefaultForest(SpinSystem system) =>
        method.Structure == IsingStructure.Pairs ? Forest.Pairs(system) : Forest.Spanning(system);

    private Estimate OnForest(SpinSystem system, Forest forest, int seed)
    {
        var model = new TreeModel(system, forest);
        double[] HeavyState() => new Population(system, seed, options.Progress, cancellationToken).Best();
        TreeFixedPoint point = TreeSolver.Solve(model.Start(), options, HeavyState, cancellationToken);
        return Checked(TreeEstimate.Of(point, guarded: false, options, cancellationToken), system, point.Tree, seed);
    }

    /// <summary>Adds to the error what annealing shows a single fixed point to have missed.</summary>
    private Estimate Checked(Estimate estimate, SpinSystem system, TreeDistribution? tree, int seed)
    {
        if (!options.EstimateError || !estimate.Converged || (tree?.Model.IsExact ?? system.Bonds.Length == 0))
        {
            return estimate;
        }

        long started = Stopwatch.GetTimestamp();
        var population = new Population(system, seed, options.Progress, cancellationToken);
        Estimate judged = ModeCheck.Capped(ModeCheck.Apply(estimate, tree, population), population);
        double seconds = estimate.Seconds.ErrorEstimate + Stopwatch.GetElapsedTime(started).TotalSeconds;
        return judged with { Seconds = estimate.Seconds with { ErrorEstimate = seconds } };
    }

    private IEnumerable<(int, int)> ReportedEdges()
    {
        if (method.Edges is not null || method.Structure == IsingStructure.Factorized)
        {
            return method.Edges ?? [];
        }

        int[] originals = reduction.Originals();
        return DefaultForest(reduction.Free).Edges.Select(edge => (originals[edge.First], originals[edge.Second]))
            .Order();
    }

    private IsingResult WithEpsilon(IsingResult result, Part[] parts)
    {
        double sum = parts.Sum(part => part.Epsilon?.Sum ?? double.NaN);
        double logZ = partition.LogConstant + parts.Sum(part => part.Epsilon?.LogZ ?? 0);
        bool exists = sum > -1 && double.IsFinite(sum);
        string[] notes = !exists
            ? ["There is no ε-expansion: factorized EP did not converge, or it gives no positive R."]
            : method.Structure == IsingStructure.Factorized ? []
            : [FormattableString.Invariant($"The ε-expansion corrects factorized EP, whose log Z is {logZ:G9}.")];
        return result with
        {
            Epsilon = exists ? Special.Elementary.Log1P(sum) : null,
            Notes = [.. result.Notes, .. notes],
        };
    }

    private SampledEstimate Pool(SampledEstimate[] parts)
    {
        double[] mean = Array.ConvertAll(
            reduction.ExpandOdd(partition.Join(k => parts[k].Mean)), value => Math.Clamp(value, -1, 1));
        return new SampledEstimate
        {
            LogZ = partition.LogConstant + parts.Sum(part => part.LogZ),
            StandardError = Math.Sqrt(parts.Sum(part => part.StandardError * part.StandardError)),
            Mean = mean.AsReadOnly(),
            Variance = Array.ConvertAll(mean, Spin.Variance).AsReadOnly(),
        };
    }

    /// <summary>
    /// All that is computed for one connected part. For the ε-expansion, that is factorized EP's log Z and R − 1.
    /// </summary>
    private sealed record Part(Estimate Estimate, SampledEstimate? Sampled, (double LogZ, double Sum)? Epsilon);
}
