using Wick.Numeric.Dense;
using Wick.Numeric.Inference;
using Wick.Numeric.Ising.Annealing;
using Wick.Numeric.Ising.Conditioning;
using Wick.Numeric.Ising.Elimination;
using Wick.Numeric.Ising.Estimates;
using Wick.Numeric.Ising.Systems;
using Wick.Numeric.Sampling;

namespace Wick.Numeric.Ising;

/// <summary>Solves each connected part of the free spins as the options ask, and puts the answers together.</summary>
internal sealed class IsingSolver(
    Reduction reduction, IsingOptions method, InferenceOptions options, CancellationToken cancellationToken)
{
    /// <summary>N × N matrices that a tree solve holds beyond a factorized one's. The Hessian counts as four.</summary>
    private const int TreeMatrices = 7;

    /// <summary>The Hessian has twice as many rows, and must fit in one array.</summary>
    private const int MostSpins = 23_000;

    /// <summary>A few units in the last place of each coupling and field, whose sum can be far above log Z.</summary>
    private const double RoundingOfTerms = 1e-15;

    private readonly Partition partition = new(reduction.Free);

    public static ExactSolution SolveExactly(
        Reduction reduction, IProgress<InferenceProgress>? progress, CancellationToken cancellationToken)
    {
        ExactMoments free = ExactMoments.Of(reduction.Free, progress, cancellationToken);
        return new ExactSolution { LogZ = free.LogZ, Mean = reduction.ExpandOdd(free.Mean).AsReadOnly() };
    }

    public IsingResult Solve()
    {
        PartPlan[] plans = Plan();
        RequireMemory(plans);
        ExactSolution? exact = method.Exact ? SolveExactly(reduction, options.Progress, cancellationToken) : null;
        Part[] parts = SolveParts(plans);
        Estimate whole = Estimate.Product([.. parts.Select(part => part.Estimate)], partition).Expand(reduction);
        double terms = reduction.Free.Bonds.Sum(bond => Math.Abs(bond.Coupling)) + reduction.Free.Fields.Sum(Math.Abs);
        whole = whole with
        {
            Error = whole.Error + RoundingOfTerms * terms,
            Method = parts.Length == 0 && method.MayEliminate ? EstimateMethod.Exact : whole.Method,
        };
        IsingResult result = IsingResults.From(whole, options) with
        {
            Structure = method.Structure,
            Exact = exact,
            Edges = IsingResults.Correlations(whole, ReportedEdges()),
        };
        result = method.Epsilon ? WithEpsilon(result, parts) : result;
        result = options.Samples > 0 ? WithSample(result, [.. parts.Select(part => part.Sampled!)]) : result;
        return result.Noted(result.ErrorEstimate > options.Accuracy ? AccuracyMissed(whole) : null);
    }

    private PartPlan[] Plan()
    {
        ILookup<int, (int, int)>? given = method.Edges is null ? null : partition.Split(method.Edges
            .Select(edge => (First: reduction[edge.Item1].Source, Second: reduction[edge.Item2].Source))
            .Where(edge => edge.First != Reduction.Up && edge.Second != Reduction.Up));
        double spins = partition.Parts.Where(part => !part.IsTree).Sum(part => part.Count);
        return [.. partition.Parts.Select((part, k) =>
            new PartPlan(part, part.Count / spins, given?[k], method, options, cancellationToken))];
    }

    /// <summary>Each approximate part gets a share, by its spins, of the work and of the error that is left.</summary>
    private Part[] SolveParts(PartPlan[] plans)
    {
        var seeds = new Random(options.Seed);
        var parts = new Part[plans.Length];
        int Approximated(int k) => plans[k].IsDense && !plans[k].EliminatesAtOnce ? partition.Parts[k].Count : 0;
        int spins = Enumerable.Range(0, plans.Length).Sum(Approximated), spinsLeft = spins;
        double? errorLeft = options.Accuracy;
        for (int k = 0; k < parts.Length; k++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var solver = new PartSolver(partition.Parts[k], method, options, seeds, cancellationToken);
            double own = Approximated(k);
            double? goal = own > 0 ? errorLeft * own / spinsLeft : null;
            Estimate estimate = solver.Solve(plans[k], goal, PartSolver.MostWork * own / Math.Max(spins, 1));
            errorLeft -= Math.Min(estimate.Error, goal ?? 0);
            spinsLeft -= (int)own;
            parts[k] = new Part(
                estimate, options.Samples > 0 ? solver.Sample() : null, method.Epsilon ? solver.Epsilon() : null);
        }

        return parts;
    }

    private void RequireMemory(PartPlan[] plans)
    {
        SpinSystem? part = partition.Parts.Where((_, k) => plans[k].IsDense).MaxBy(part => part.Count);
        int largest = part?.Count ?? 0;
        bool branches = method.Structure == IsingStructure.Auto || options.Samples > 0 || options.Accuracy is not null;
        double solves =
            branches ? Math.Min(BranchSearch.MostSolves(largest, method.Effort), Math.ScaleB(1, largest)) : 1;

        // Two branches are solved at once, and each leaf keeps q's covariance and its population.
        double leaves = solves < 3 ? 0 : TreeMatrices + solves / 2 * (1 + (double)Population.Size / largest);
        try
        {
            Hardware.RequireMemory(largest, options with { Samples = 0 }, TreeMatrices + (int)Math.Min(leaves, 1e9));
            if (largest > MostSpins)
            {
                throw new WickException($"A connected part of {largest} spins is beyond the limit of {MostSpins}.");
            }
        }
        catch (WickException refusal) when (part!.IsTree && !options.FullCovariance)
        {
            throw new WickException(
                $"{refusal.Message} These spins form a tree, which `Structure = tree` solves exactly with no such "
                + "matrices, unless `Epsilon` or `Edges` is given.",
                refusal);
        }

        if (options.FullCovariance)
        {
            Hardware.RequireMemory(reduction.Count, options);
        }
    }

    private string AccuracyMissed(Estimate whole) => FormattableString.Invariant(
        $"The accuracy of {options.Accuracy:G3} was not reached: ") + (whole.Method == EstimateMethod.Exact
        || whole.Error <= options.Accuracy
            ? "rounding and EP's tolerance allow no less."
            : FormattableString.Invariant(
            $"no way to it fits in the cap of {PartSolver.MostWork:0e0} operations or {Refiner.MostSeconds} seconds."));

    private IEnumerable<(int, int)> ReportedEdges()
    {
        if (method.Edges is not null || method.Structure == IsingStructure.Factorized)
        {
            return method.Edges ?? [];
        }

        int[] originals = reduction.Originals();
        return PartPlan.DefaultForest(reduction.Free, method.Structure).Edges
            .Select(edge => (originals[edge.First], originals[edge.Second])).Order();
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

    /// <summary>The sample becomes the best estimate if it is the more precise, or proves the other wrong.</summary>
    private IsingResult WithSample(IsingResult result, RandomEstimate[] parts)
    {
        double[] mean = Array.ConvertAll(
            reduction.ExpandOdd(partition.Join(k => parts[k].Mean)), value => Math.Clamp(value, -1, 1));
        double[] variance = Array.ConvertAll(mean, Spin.Variance);
        double logZ = partition.LogConstant + parts.Sum(part => part.LogZ), own = result.ErrorOrCorrection();
        double noise = Math.Sqrt(parts.Sum(part => part.StandardError * part.StandardError));
        double margin = Refiner.StandardErrorsInEstimate * noise;
        if (result.Method != EstimateMethod.Exact && (margin < own || Refiner.Refutes(logZ - result.LogZ, noise, own)))
        {
            Block<double>? covariance = result.Covariance is { } rows ? BestMoments.BlockOf(rows) : null;
            result = result.ReplacedBy(new(logZ, mean, variance, covariance), margin, EstimateMethod.Sampling);
        }

        var sampled = new SampledEstimate { LogZ = logZ, StandardError = noise, Mean = mean.AsReadOnly() };
        return result with { Sampled = sampled with { Variance = variance.AsReadOnly() } };
    }

    /// <summary>
    /// All that is computed for one connected part. For the ε-expansion, that is factorized EP's log Z and R − 1.
    /// </summary>
    private sealed record Part(Estimate Estimate, RandomEstimate? Sampled, (double LogZ, double Sum)? Epsilon);
}
