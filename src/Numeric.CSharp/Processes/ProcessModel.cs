using Wick.Numeric.Dense;
using Wick.Numeric.Fitting;
using Wick.Numeric.Gaussians.LowRank;
using Wick.Numeric.Learning;
using Wick.Numeric.Processes.Search;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Processes;

/// <summary>The model of one process term. Its unknowns are the kernel's, the mean, and then the factors'.</summary>
internal sealed class ProcessModel : LatentModel
{
    /// <summary>An entry of K and of its gradient take about as long as this many operations of a product.</summary>
    private const double EntryOperations = 200;

    /// <summary>The step of a central difference in the mean, in the latent function's spreads.</summary>
    private const double MeanStep = 1e-6;

    private readonly ProcessTerm term;
    private readonly Block<double> points;
    private readonly Block<double>? inducing;
    private readonly double[] offset;
    private readonly KernelUnknowns kernel;
    private readonly KernelStarts starts;
    private readonly Lazy<LatentScale> scale;
    private bool isDense;

    public ProcessModel(Term[] terms, Training training, int seed, CancellationToken cancellationToken)
        : base(terms, training)
    {
        term = terms is [ProcessTerm only] ? only : throw new WickException("A process term must stand alone.");
        (points, offset) = (term.Rows.Numbers, training.Offset ?? new double[term.Rows.Count]);

        // As many inducing points as inputs are the full process.
        if (term.Inducing is { } count && count < points.Rows)
        {
            LowRankPrior.RequireMemory(points.Rows, count);
            inducing = InducingPoints.Choose(term.Kernel, points, count, seed, cancellationToken);
        }

        Factor[] factors = Likelihood.At([.. Likelihood.Unknowns.Select(unknown => unknown.Start)]);
        scale = new(() => training.Classes is not null ? new LatentScale(0, 1)
            : term.LearnsMean ? LatentScale.AboutPriorMean(factors, offset).Centred(factors, offset)
            : LatentScale.AboutPriorMean(factors, offset));
        kernel = new KernelUnknowns(
            term.Kernel, points, () => scale.Value.Spread,
            i => training.Classes?.Labels[i] ?? scale.Value.Tilt(factors[i], offset[i]).Offset);
        Unknown[] mean = term.LearnsMean ? [Unknown.Anywhere("mean", scale.Value.Centre, scale.Value.Spread)] : [];
        Unknowns = [.. kernel.Unknowns, .. mean, .. Likelihood.Unknowns];
        starts = new KernelStarts(
            kernel, Start, AmongAll(Likelihood.ScaleIndex), points.Rows,
            training.Classes is null && term.Inducing is null && MarkovProcess.Suits(term.Kernel, points));
    }

    public override IReadOnlyList<Unknown> Unknowns { get; }

    public override bool IsRugged => starts.IsRugged;

    public override double TrialOperations =>
        (EntryOperations + Unknowns.Count) * points.Rows * (isDense ? points.Rows : EntryOperations);

    /// <summary>The constant that is added to the offset.</summary>
    public double MeanAt(double[] values) => term.LearnsMean ? values[kernel.Unknowns.Length] : 0;

    public override ProcessPrior PriorAt(double[] values, CancellationToken cancellationToken)
    {
        Kernel settled = kernel.At(values);
        double constant = MeanAt(values);
        double[] mean = constant == 0 ? offset : Array.ConvertAll(offset, own => own + constant);
        ProcessPrior prior = Training.Classes is var (labels, count)
            ? new ClassProcess(settled, points, labels, count, cancellationToken)
            : inducing is { } chosen ? LowRankProcess.Sparse(settled, points, mean, chosen, cancellationToken)
            : ProcessPrior.Of(settled, points, mean, cancellationToken);
        return prior.WithConstant(constant);
    }

    public override Trial At(double[] values, CancellationToken cancellationToken)
    {
        ProcessPrior prior = PriorAt(values, cancellationToken);
        SiteProblem problem = ProblemOf(prior, values);
        isDense = prior.Part.SweepOperations > Math.Pow(points.Rows, 2);
        return new Trial(problem, point =>
        [
            .. kernel.Unknowns.Length == 0 ? [] : kernel.Gradient(prior.Gradient(point, cancellationToken), values),
            .. term.LearnsMean ? [MeanSlope(problem, point)] : Array.Empty<double>(),
            .. Likelihood.Gradient(problem, point),
        ]);
    }

    public override IEnumerable<double[]> Starts(Func<double[], double> evidence) => starts.Scan(evidence);

    /// <summary>One kernel with one lengthscale needs no more than the scan, unless the noise is unknown too.</summary>
    public override IEnumerable<IEnumerable<double[]>> Alternatives(Func<double[]> best)
    {
        bool isWide = IsRugged || (Likelihood.ScaleIndex >= 0 && kernel.Unknowns.Length > 0);
        return starts.Rougher(best, AmongAll(Likelihood.ShapeIndex)).Concat(isWide ? starts.Alternatives(best) : []);
    }

    public override string? Explain(double[] values, Func<double[], double> gain) =>
        KernelNotes.Explain(kernel, values, gain) ?? Likelihood.Explain(FactorValues(values));

    /// <summary>The place among all unknowns of one of the factors', or −1 for none.</summary>
    private int AmongAll(int place) => place < 0 ? -1 : Unknowns.Count - Likelihood.Unknowns.Length + place;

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
