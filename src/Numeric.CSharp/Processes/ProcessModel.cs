using System.Diagnostics;
using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Inference;
using Wick.Numeric.Learning;
using Wick.Numeric.Processes.Search;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Processes;

/// <summary>A process with every value set, and solved.</summary>
/// <param name="Data">The data, with the learned factors and mean.</param>
/// <param name="Prior">The prior.</param>
/// <param name="Solution">The solution.</param>
/// <param name="Parameters">The factors' parameters that were learned.</param>
/// <param name="Search">Null if nothing was learned.</param>
/// <param name="StartingSites">The sites that the solve started from, if any.</param>
internal sealed record SolvedProcess(
    TrainingSet Data, ProcessPrior Prior, Solution Solution, IReadOnlyDictionary<string, double> Parameters,
    SearchSummary? Search, double[] StartingSites);

/// <summary>A process as the learner sees it. Its unknowns are the kernel's, the factors', and then the mean.</summary>
internal sealed class ProcessModel : Learnable
{
    /// <summary>An entry of K and of its gradient take about as long as this many operations of a product.</summary>
    private const double EntryOperations = 200;

    /// <summary>The step of a central difference in the mean, in the latent function's spreads.</summary>
    private const double MeanStep = 1e-6;

    private readonly TrainingSet data;
    private readonly KernelUnknowns kernel;
    private readonly KernelStarts starts;
    private readonly Lazy<LatentScale> scale;
    private bool isDense;

    private ProcessModel(TrainingSet data, Kernel kernel)
    {
        this.data = data;
        Likelihood likelihood = data.Likelihood;
        Factor[] factors = likelihood.At([.. likelihood.Unknowns.Select(unknown => unknown.Start)]);
        scale = new(() => data.Classes is not null ? new LatentScale(0, 1)
            : data.LearnsMean ? LatentScale.AboutPriorMean(factors, data.Mean).Centred(factors, data.Mean)
            : LatentScale.AboutPriorMean(factors, data.Mean));
        this.kernel = new KernelUnknowns(
            kernel, data.Points, () => scale.Value.Spread,
            i => data.Classes?.Labels[i] ?? scale.Value.Tilt(factors[i], data.Mean[i]).Offset);
        Unknown[] mean = data.LearnsMean ? [Unknown.Anywhere("mean", scale.Value.Centre, scale.Value.Spread)] : [];
        Unknowns = [.. this.kernel.Unknowns, .. likelihood.Unknowns, .. mean];
        int noise = likelihood.ScaleIndex < 0 ? -1 : this.kernel.Unknowns.Length + likelihood.ScaleIndex;
        starts = new KernelStarts(
            this.kernel, Start, noise, data.Points.Rows,
            data is { Classes: null, Inducing: null } && MarkovProcess.Suits(kernel, data.Points));
    }

    public override IReadOnlyList<Unknown> Unknowns { get; }

    public override bool IsRugged => starts.IsRugged;

    public override double TrialOperations =>
        (EntryOperations + Unknowns.Count) * data.Points.Rows * (isDense ? data.Points.Rows : EntryOperations);

    /// <summary>Learns whatever has no value, and solves the model that results.</summary>
    public static SolvedProcess Solve(
        TrainingSet data, Kernel kernel, InferenceOptions options, CancellationToken cancellationToken)
    {
        long started = Stopwatch.GetTimestamp();
        var model = new ProcessModel(data.Placed(kernel, options.Seed, cancellationToken), kernel);
        Learned learned = Learner.Learn(model, data.LearnsCorrected, options, cancellationToken);
        TrainingSet settled = model.DataAt(learned.Values);
        ProcessPrior prior = settled.PriorOf(model.kernel.At(learned.Values), cancellationToken);
        double preparing = Stopwatch.GetElapsedTime(started).TotalSeconds;

        Sites? start = learned.Sites ?? data.Start;
        Solution solution = Solver.Solve(settled.ProblemOf(prior), options, start, cancellationToken);
        return new SolvedProcess(
            settled, prior, learned.Before(solution, preparing, prior.Note),
            data.Likelihood.Describe(model.FactorValues(learned.Values)), learned.Summary, start?.Parameters ?? []);
    }

    public override Trial At(double[] values, CancellationToken cancellationToken)
    {
        TrainingSet settled = DataAt(values);
        ProcessPrior prior = settled.PriorOf(kernel.At(values), cancellationToken);
        SiteProblem problem = settled.ProblemOf(prior);
        isDense = prior.Part.SweepOperations > Math.Pow(data.Points.Rows, 2);
        return new Trial(problem, point =>
        [
            .. kernel.Unknowns.Length == 0 ? [] : kernel.Gradient(prior.Gradient(point, cancellationToken), values),
            .. data.Likelihood.Gradient(problem, point),
            .. data.LearnsMean ? [MeanSlope(problem, point)] : Array.Empty<double>(),
        ]);
    }

    public override IEnumerable<double[]> Starts(Func<double[], double> evidence) => starts.Scan(evidence);

    /// <summary>One kernel with one lengthscale needs no more than the scan, unless the noise is unknown too.</summary>
    public override IEnumerable<IEnumerable<double[]>> Alternatives(Func<double[]> best)
    {
        int shape = data.Likelihood.ShapeIndex < 0 ? -1 : kernel.Unknowns.Length + data.Likelihood.ShapeIndex;
        bool isWide = IsRugged || (data.Likelihood.ScaleIndex >= 0 && kernel.Unknowns.Length > 0);
        return starts.Rougher(best, shape).Concat(isWide ? starts.Alternatives(best) : []);
    }

    public override string? Explain(double[] values, Func<double[], double> gain) =>
        KernelNotes.Explain(kernel, values, gain) ?? data.Likelihood.Explain(FactorValues(values));

    private double[] FactorValues(double[] values) =>
        values.AsSpan(kernel.Unknowns.Length, data.Likelihood.Unknowns.Length).ToArray();

    private TrainingSet DataAt(double[] values) => data with
    {
        Likelihood = new Likelihood(data.Likelihood.At(FactorValues(values))),
        Offset = data.LearnsMean ? values[^1] : 0,
    };

    /// <summary>
    /// Σ α, and the slope of the factor itself wherever the prior fixes a variable and so has no site.
    /// </summary>
    private double MeanSlope(SiteProblem problem, FixedPoint point)
    {
        double slope = -Vectors.Sum(point.Marginals.CavitySlope), step = MeanStep * scale.Value.Spread;
        foreach (int i in Enumerable.Range(0, point.Size).Where(i => point.Variance[i] == 0))
        {
            Factor factor = problem.Factors[i];
            slope += problem.Power(i) / (2 * step)
                * (factor.LogMass(point.Mean[i] + step, 0) - factor.LogMass(point.Mean[i] - step, 0));
        }

        return slope;
    }
}
